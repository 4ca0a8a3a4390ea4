// A write may pass over the register that it is meant for, which then keeps its old value.
// Smallest counterexample (size 8): <{}, (empty, x = nil), (cons x x x); (head x x); halt>

import "base.spec"
drop write-there

R with x = a is R'
---------------------------------- write-there
R, y = a' with x = a is R', y = a'

expect local-preservation fails at cons
