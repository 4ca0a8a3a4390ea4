// No rule calls a lambda.
import "../../specs/fj-lambda.spec"
drop lemmas
drop lambda-invk
bound size 6
bound given 0
