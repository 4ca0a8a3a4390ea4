// Substitution in a type lowers the smaller indexes instead of the larger.
// Counterexample to both lemmas (size 9): /\Top. \^0. (/\Top. #0) [Top]

import "base.spec"
drop tsubst-smaller tsubst-larger

where i < j and i' = i - 1
-------------------------- tsubst-smaller
tsubst(j, S, ^i) = ^i'

where i > j
--------------------- tsubst-larger
tsubst(j, S, ^i) = ^i

expect lemma fails at single-step
expect lemma fails at multi-step
