// Substitution leaves the variable as it is.
// Smallest counterexample: @

import "equivalence.spec"
drop subst-same subst-other

------------------ subst-variable
subst(y, x, e) = y
