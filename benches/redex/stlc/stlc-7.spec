// The argument of a call is never evaluated: it has to be a value already.
// Smallest counterexample (size 5): + (hd nil)

import "base.spec"
drop call primitive error-right

e1 => v1
v1 on v2 runs e
e => r
--------------- call
e1 v2 => r

e1 => v1
v1 on v2 gives r
---------------- primitive
e1 v2 => r

expect forall-progress fails
expect may-progress fails
