// hd expects a cons that has only its first argument.
// Smallest counterexample: @

import "base.spec"
drop hd

---------------------------- hd
hd[T] on cons[T] v1 gives v1
