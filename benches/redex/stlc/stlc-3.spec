// Application reads the function's type backwards.
// Smallest counterexample (size 3): hd 0

import "base.spec"
drop t-app

G |- e1 : T2 -> T1
G |- e2 : T1
------------------ t-app
G |- e1 e2 : T2

expect forall-progress fails
expect local-preservation fails
expect may-progress fails
