// Substitution in a term lowers no index.
// Counterexample to both lemmas (size 7): \Top. (\Top. #1) #0

import "base.spec"
drop subst-larger

where i > j
-------------------- subst-larger
subst(j, e, #i) = #i

expect lemma fails at single-step
expect lemma fails at multi-step
