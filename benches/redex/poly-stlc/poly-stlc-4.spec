// The type of cons says that it returns an element.
// Smallest counterexample: @

import "base.spec"
drop t-cons

--------------------------- t-cons
cons[T] :: T -> list T -> T
