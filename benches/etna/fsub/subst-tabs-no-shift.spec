// Substitution in a term does not shift the replacement's types under Λ.
// Counterexample to both lemmas (size 13): /\Top. (\(^0 -> Top). /\Top. #0) (\^0. #0)

import "base.spec"
drop subst-tabs

------------------------------------------- subst-tabs
subst(j, e, /\T. e1) = /\T. subst(j, e, e1)

expect lemma fails at single-step
expect lemma fails at multi-step
