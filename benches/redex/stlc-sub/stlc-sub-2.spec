// Substitution renames a parameter the wrong way round, so its uses keep the old name.
// Smallest counterexample (size 7): (\x:int. \y:int. y) 0

import "equivalence.spec"
drop subst-abs

y != x
z fresh
rename(e1, z, y) = e2
subst(e2, x, e) = e3
-------------------------------- subst-abs
subst(\y:T. e1, x, e) = \z:T. e3

expect lemma fails at contraction
