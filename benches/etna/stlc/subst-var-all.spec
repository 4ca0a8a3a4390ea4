// Substitution replaces every variable.
// Counterexample to both lemmas (size 9): \(Bool -> Bool). (\Bool. #1) true

import "base.spec"
drop subst-same subst-other

------------------- subst-var
subst(j, e, #i) = e

expect lemma fails at single-step
expect lemma fails at multi-step
