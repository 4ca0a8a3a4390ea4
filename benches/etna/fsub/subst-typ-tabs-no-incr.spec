// Substitution in a term's types does not raise the index under Λ.
// Counterexample to both lemmas (size 9): (/\Top. /\Top. \^0. #0) [Top]

import "base.spec"
drop subst-types-tabs

------------------------------------------------------------------------------ subst-types-tabs
subst-types(j, S, /\T. e) = /\tsubst(j, S, T). subst-types(j, tshift(0, S), e)

expect lemma fails at single-step
expect lemma fails at multi-step
