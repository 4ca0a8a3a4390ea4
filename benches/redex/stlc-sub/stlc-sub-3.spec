// Substitution swaps a function and its argument.
// Smallest counterexample: @

import "equivalence.spec"
drop subst-app

subst(e1, x, e) = e1'
subst(e2, x, e) = e2'
---------------------------- subst-app
subst(e1 e2, x, e) = e2' e1'
