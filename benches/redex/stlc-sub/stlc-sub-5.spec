// Substitution replaces every variable.
// Smallest counterexample (size 7): (\x:int. \y:list int. y) 0

import "equivalence.spec"
drop subst-same subst-other

------------------ subst-variable
subst(y, x, e) = e

expect lemma fails at contraction
