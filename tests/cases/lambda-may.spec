// The left branch can get stuck, the right one never does: sound in the may sense only.
// (\x. x) <+> (\x. x) is no counterexample, since choice-right has the same first premise.
import "../../specs/lambda.spec"
drop lemmas
drop choice-left

e1 => n
-------------- choice-left
e1 <+> e2 => n

bound size 7
