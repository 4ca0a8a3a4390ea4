// A write may pass over the register that it is meant for, which then keeps its old value.
// Smallest counterexample: @

import "base.spec"
drop write-there

R with x = a is R'
---------------------------------- write-there
R, y = a' with x = a is R', y = a'
