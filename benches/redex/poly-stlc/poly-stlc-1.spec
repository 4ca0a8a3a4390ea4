// Application checks the argument against the function's result type.
// Smallest counterexample (size 4): hd[int] 0

import "base.spec"
drop t-app

G |- e1 : T1 -> T2
G |- e2 : T2
------------------ t-app
G |- e1 e2 : T2

expect forall-progress fails
expect local-preservation fails
expect may-progress fails
