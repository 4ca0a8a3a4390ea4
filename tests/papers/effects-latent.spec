// Unsound: a call forgets the effect of the body, as in (\x:Unit. do p) unit.
import "effects.spec"
drop t-app

G |- e1 : Fun(T1, F, T2) ! F1    G |- e2 : T1 ! F2
-------------------------------------------------- t-app
G |- e1 e2 : T2 ! F1 ∪ F2

expect local-preservation fails
