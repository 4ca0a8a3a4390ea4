// Shifting does not raise the cutoff under λ.
// Counterexample to both lemmas (size 7): (\Bool. \Bool. #0) true

import "base.spec"
drop shift-abs

--------------------------------------- shift-abs
shift(d, c, \T. e) = \T. shift(d, c, e)

expect lemma fails at single-step
expect lemma fails at multi-step
