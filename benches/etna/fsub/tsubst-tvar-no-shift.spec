// Substitution in a type lowers no index.

import "base.spec"
drop tsubst-larger

where i > j
--------------------- tsubst-larger
tsubst(j, S, ^i) = ^i

expect lemma fails at single-step
expect lemma fails at multi-step
