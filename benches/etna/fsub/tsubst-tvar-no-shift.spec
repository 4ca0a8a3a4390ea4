// Substitution in a type lowers no index.
// Counterexample to both lemmas (size 9): /\Top. \^0. (/\Top. #0) [Top]

import "base.spec"
drop tsubst-larger

where i > j
--------------------- tsubst-larger
tsubst(j, S, ^i) = ^i

expect lemma fails at single-step
expect lemma fails at multi-step
