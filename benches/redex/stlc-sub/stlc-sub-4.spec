// A parameter's new name only has to be absent from the body: it may be the old name, or the
// variable that is being replaced.
// Smallest counterexample (size 7): (\x:int. \y:list int. y) 0

import "equivalence.spec"
drop subst-abs

judgment z absent from e

y != x
y absent from e1
subst(e1, x, e) = e3
-------------------------------- subst-abs-keep
subst(\y:T. e1, x, e) = \y:T. e3

y != x
not (y absent from e1)
z absent from e1
rename(e1, y, z) = e2
subst(e2, x, e) = e3
-------------------------------- subst-abs
subst(\y:T. e1, x, e) = \z:T. e3

z != x
--------------- absent-variable
z absent from x

--------------- absent-constant
z absent from c

z absent from e1
z absent from e2
------------------- absent-app
z absent from e1 e2

z != x
z absent from e
--------------------- absent-abs
z absent from \x:T. e

expect lemma fails at contraction
