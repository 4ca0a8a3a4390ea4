// hd expects a cons that has only its first argument.
// Smallest counterexample (size 7): hd (cons 0 nil)

import "base.spec"
drop hd

---------------------- hd
hd on cons v1 gives v1

expect forall-progress fails
expect may-progress fails
