// Shifting a type raises bound indexes too.

import "base.spec"
drop tshift-bound tshift-free

where j = i + 1
------------------ tshift-var
tshift(c, ^i) = ^j

expect lemma fails at single-step
expect lemma fails at multi-step
