// Substitution in a type lowers the smaller indexes too.
// Counterexample to both lemmas (size 9): \(all Top. ^0). (/\Top. #0) [Top]

import "base.spec"
drop tsubst-smaller

where i < j and i' = i - 1
-------------------------- tsubst-smaller
tsubst(j, S, ^i) = ^i'

expect lemma fails at single-step
expect lemma fails at multi-step
