// Unsound: an assignment does not compare the type of the variable with that of the value.

import "../while.spec"
drop t-assign
drop lemmas

G(x) = T1
G |- e : T2
------------------ t-assign
G |- x := e : Stmt

bound size 3

expect local-preservation fails at assign
