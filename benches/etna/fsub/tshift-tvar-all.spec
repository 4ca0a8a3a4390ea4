// Shifting a type raises bound indexes too.
// Counterexample to both lemmas (size 11): /\Top. \(all Top. ^0). (/\Top. #0) [^0]

import "base.spec"
drop tshift-bound tshift-free

where j = i + 1
------------------ tshift-var
tshift(c, ^i) = ^j

expect lemma fails at single-step
expect lemma fails at multi-step
