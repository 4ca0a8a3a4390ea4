// The argument is checked against the result type.
import "../../specs/lambda.spec"
drop lemmas
drop t-app

G |- e1 : T1 -> T2
G |- e2 : T2
------------------ t-app
G |- e1 e2 : T2

bound size 7
