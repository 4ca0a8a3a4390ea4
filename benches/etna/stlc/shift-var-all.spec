// Shifting changes bound indexes too.

import "base.spec"
drop shift-bound shift-free

where j = i + d
-------------------- shift-var
shift(d, c, #i) = #j

expect lemma fails at single-step
expect lemma fails at multi-step
