// A typing axiom for a term that gets stuck.
import "../../specs/lambda.spec"
drop lemmas

--------------- fool
{} |- 0 0 : Nat

bound size 6
