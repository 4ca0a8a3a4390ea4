// Substitution replaces every variable.
// Smallest counterexample: @

import "equivalence.spec"
drop subst-same subst-other

------------------ subst-variable
subst(y, x, e) = e
