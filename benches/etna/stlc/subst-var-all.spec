// Substitution replaces every variable.

import "base.spec"
drop subst-same subst-other

------------------- subst-var
subst(j, e, #i) = e

expect lemma fails at single-step
expect lemma fails at multi-step
