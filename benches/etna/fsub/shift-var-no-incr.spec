// Shifting a term raises no index.

import "base.spec"
drop shift-bound shift-free

----------------- shift-var
shift(c, #i) = #i

expect lemma fails at single-step
expect lemma fails at multi-step
