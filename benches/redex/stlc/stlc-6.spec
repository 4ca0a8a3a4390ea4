// hd expects a cons that has only its first argument.
// Smallest counterexample: @

import "base.spec"
drop hd

---------------------- hd
hd on cons v1 gives v1
