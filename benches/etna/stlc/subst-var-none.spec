// Substitution replaces no variable.
// Counterexample to both lemmas (size 5): (\Bool. #0) true

import "base.spec"
drop subst-same subst-other

-------------------- subst-var
subst(j, e, #i) = #i

expect lemma fails at single-step
expect lemma fails at multi-step
