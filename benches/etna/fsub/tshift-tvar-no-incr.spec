// Shifting a type raises no index.
// Counterexample to both lemmas (size 9): (/\Top. \^0. /\Top. #0) [Top]

import "base.spec"
drop tshift-bound tshift-free

------------------ tshift-var
tshift(c, ^i) = ^i

expect lemma fails at single-step
expect lemma fails at multi-step
