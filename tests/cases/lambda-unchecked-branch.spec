// The right branch is not typed, so it may even be a free variable.
import "../../specs/lambda.spec"
drop lemmas
drop t-choice

G |- e1 : T
------------------ t-choice
G |- e1 <+> e2 : T

bound size 5
