// Shifting changes no index.
// Counterexample to both lemmas (size 7): \Bool. (\Bool. #1) #0

import "base.spec"
drop shift-bound shift-free

-------------------- shift-var
shift(d, c, #i) = #i

expect lemma fails at single-step
expect lemma fails at multi-step
