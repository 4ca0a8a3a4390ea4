// Shifting a term does not raise the cutoff under λ.
// Counterexample to both lemmas (size 13): /\Top. (\(^0 -> ^0). \Top. #1) (\^0. #0)

import "base.spec"
drop shift-abs

--------------------------------- shift-abs
shift(c, \T. e) = \T. shift(c, e)

expect lemma fails at single-step
expect lemma fails at multi-step
