// Substitution in a term's types does not shift the replacement under Λ.
// Counterexample to both lemmas (size 11): /\Top. (/\Top. /\Top. \^1. #0) [^0]

import "base.spec"
drop subst-types-tabs

where j' = j + 1
-------------------------------------------------------------------- subst-types-tabs
subst-types(j, S, /\T. e) = /\tsubst(j, S, T). subst-types(j', S, e)

expect lemma fails at single-step
expect lemma fails at multi-step
