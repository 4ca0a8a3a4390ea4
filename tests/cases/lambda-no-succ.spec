// A typed construct with no evaluation rule.
import "../../specs/lambda.spec"
drop succ
bound size 6
