// Shifting a term raises bound indexes too.

import "base.spec"
drop shift-bound shift-free

where j = i + 1
----------------- shift-var
shift(c, #i) = #j

expect lemma fails at single-step
expect lemma fails at multi-step
