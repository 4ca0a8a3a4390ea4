// The type of cons says that it returns an element.
// Smallest counterexample (size 9): + 0 (cons 0 nil)

import "base.spec"
drop t-cons

------------------------------ t-cons
cons :: int -> list int -> int

expect forall-progress fails
expect may-progress fails
