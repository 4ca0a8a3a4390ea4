// Substitution in a term lowers the smaller indexes instead of the larger.
// Counterexample to both lemmas (size 7): \Top. (\Top. #1) #0

import "base.spec"
drop subst-smaller subst-larger

where i < j and i' = i - 1
-------------------------- subst-smaller
subst(j, e, #i) = #i'

where i > j
-------------------- subst-larger
subst(j, e, #i) = #i

expect lemma fails at single-step
expect lemma fails at multi-step
