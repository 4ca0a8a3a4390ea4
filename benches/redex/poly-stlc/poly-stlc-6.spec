// hd expects a cons that has only its first argument.
// Smallest counterexample (size 10): hd[int] (cons[int] 0 nil[int])

import "base.spec"
drop hd

---------------------------- hd
hd[T] on cons[T] v1 gives v1

expect forall-progress fails
expect may-progress fails
