// Substitution leaves the variable as it is.
// Smallest counterexample (size 5): (\x:int. x) 0

import "equivalence.spec"
drop subst-same subst-other

------------------ subst-variable
subst(y, x, e) = y

expect lemma fails at contraction
