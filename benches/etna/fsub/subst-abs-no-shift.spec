// Substitution in a term does not shift the replacement under λ.
// Counterexample to both lemmas (size 11): /\Top. \^0. (\^0. \Top. #1) #0

import "base.spec"
drop subst-abs

where j' = j + 1
------------------------------------------ subst-abs
subst(j, e, \T. e1) = \T. subst(j', e, e1)

expect lemma fails at single-step
expect lemma fails at multi-step
