// No rule calls a lambda.
import "../../specs/fj-lambda.spec"
drop lambda-invk
bound size 6
