// Substitution does not raise the index under λ.
// Counterexample to both lemmas (size 9): (\Bool. \(Bool -> Bool). #0) true

import "base.spec"
drop subst-abs

------------------------------------------------------ subst-abs
subst(j, e, \T. e1) = \T. subst(j, shift(1, 0, e), e1)

expect lemma fails at single-step
expect lemma fails at multi-step
