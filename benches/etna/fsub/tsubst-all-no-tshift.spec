// Substitution in a type does not shift the replacement under ∀.
// Counterexample to both lemmas (size 11): /\Top. (/\Top. /\Top. \^1. #0) [^0]

import "base.spec"
drop tsubst-all

where j' = j + 1
------------------------------------------------------------------ tsubst-all
tsubst(j, S, all T1. T2) = all tsubst(j, S, T1). tsubst(j', S, T2)

expect lemma fails at single-step
expect lemma fails at multi-step
