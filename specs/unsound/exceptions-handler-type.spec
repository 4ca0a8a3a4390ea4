// Unsound: a handler may have another type than the expression that it guards.

import "../exceptions.spec"
drop t-try
drop lemmas

G |- e1 : T1
G[x := Nat] |- e2 : T2
---------------------------- t-try
G |- try e1 catch x. e2 : T1

bound size 4

expect local-preservation fails at catch
