// The type of cons says that it returns an element.
// Smallest counterexample (size 11): + 0 (cons[int] 0 nil[int])

import "base.spec"
drop t-cons

--------------------------- t-cons
cons[T] :: T -> list T -> T

expect forall-progress fails
expect may-progress fails
