// tl returns the head.
// Smallest counterexample: @

import "base.spec"
drop tl

------------------------- tl
tl on cons v1 v2 gives v1
