// tl returns the head.
// Smallest counterexample: @

import "base.spec"
drop tl

------------------------------- tl
tl[T] on cons[T] v1 v2 gives v1
