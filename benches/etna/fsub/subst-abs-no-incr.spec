// Substitution in a term does not raise the index under λ.
// Counterexample to both lemmas (size 11): \Top. /\Top. (\Top. \^0. #0) #0

import "base.spec"
drop subst-abs

--------------------------------------------------- subst-abs
subst(j, e, \T. e1) = \T. subst(j, shift(0, e), e1)

expect lemma fails at single-step
expect lemma fails at multi-step
