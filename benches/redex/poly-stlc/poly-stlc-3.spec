// Application reads the function's type backwards.
// Smallest counterexample: @

import "base.spec"
drop t-app

G |- e1 : T2 -> T1
G |- e2 : T1
------------------ t-app
G |- e1 e2 : T2
