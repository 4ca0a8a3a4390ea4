// tl returns the head.
// Smallest counterexample (size 10): tl[int] (cons[int] 0 nil[int])

import "base.spec"
drop tl

------------------------------- tl
tl[T] on cons[T] v1 v2 gives v1

expect local-preservation fails at primitive
