// Application checks the argument against the function's result type.
// Smallest counterexample: @

import "base.spec"
drop t-app

G |- e1 : T1 -> T2
G |- e2 : T2
------------------ t-app
G |- e1 e2 : T2
