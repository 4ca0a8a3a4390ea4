// Substitution swaps a function and its argument.
// Smallest counterexample (size 7): (\x:int. + x) 0

import "equivalence.spec"
drop subst-app

subst(e1, x, e) = e1'
subst(e2, x, e) = e2'
---------------------------- subst-app
subst(e1 e2, x, e) = e2' e1'

expect lemma fails at contraction
