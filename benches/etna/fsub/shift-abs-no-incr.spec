// Shifting a term does not raise the cutoff under λ.

import "base.spec"
drop shift-abs

--------------------------------- shift-abs
shift(c, \T. e) = \T. shift(c, e)

expect lemma fails at single-step
expect lemma fails at multi-step
