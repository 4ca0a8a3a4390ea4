// Sound for every small class table, not only the example.
import "../../specs/fj-lambda.spec"
drop lemmas
bound size 5
bound given 6
