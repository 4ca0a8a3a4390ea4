// Shifting changes bound indexes too.
// Counterexample to both lemmas (size 7): (\Bool. \Bool. #0) true

import "base.spec"
drop shift-bound shift-free

where j = i + d
-------------------- shift-var
shift(d, c, #i) = #j

expect lemma fails at single-step
expect lemma fails at multi-step
