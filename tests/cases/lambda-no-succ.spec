// A typed construct with no evaluation rule.
import "../../specs/lambda.spec"
drop lemmas
drop succ
bound size 6
