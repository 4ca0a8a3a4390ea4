// tl returns the head.
// Smallest counterexample (size 7): tl (cons 0 nil)

import "base.spec"
drop tl

------------------------- tl
tl on cons v1 v2 gives v1

expect local-preservation fails at primitive
expect forall-progress fails
expect may-progress fails
