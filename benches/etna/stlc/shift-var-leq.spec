// Shifting leaves out the index at the cutoff.
// Counterexample to both lemmas (size 11): \Bool. (\Bool. \(Bool -> Bool). #1) #0

import "base.spec"
drop shift-bound shift-free

where i <= c
-------------------- shift-bound
shift(d, c, #i) = #i

where i > c and j = i + d
------------------------- shift-free
shift(d, c, #i) = #j

expect lemma fails at single-step
expect lemma fails at multi-step
