// cons goes on with the registers as they were.
// Smallest counterexample (size 8): <{}, (empty, x = nil), (cons x x x); (head x x); halt>

import "base.spec"
drop cons

R holds x1 = a1
R holds x2 = a2
R with y = pair(a1, a2) is _
<P, R, i> => R'
----------------------------- cons
<P, R, cons x1 x2 y; i> => R'

expect local-preservation fails at cons
