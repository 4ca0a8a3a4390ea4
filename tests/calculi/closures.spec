// Environments and closures.
name x, y
syntax e ::= x
           | unit
           | \x. e @right 0 @bind x in e
           | e e @left 9
           | let x = e1 in e2 @right 0 @bind x in e2
syntax v ::= unit | clo(E, x, e) @bind x in e
syntax T ::= Unit | T -> T @right 1
map E : x -> v
map G : x -> T
judgment E |- e => v @result v

E(x) = v
----------- var
E |- x => v

----------------- unit
E |- unit => unit

-------------------------- lam
E |- \x. e => clo(E, x, e)

E |- e1 => clo(E', x, e)
E |- e2 => v2
E'[x := v2] |- e => v
------------------------ app
E |- e1 e2 => v

E |- e1 => v1
E[x := v1] |- e2 => v
-------------------------- let
E |- let x = e1 in e2 => v

judgment G |- e : T

G(x) = T
---------- t-var
G |- x : T

---------------- t-unit
G |- unit : Unit

G[x := T1] |- e : T2
--------------------- t-abs
G |- \x. e : T1 -> T2

G |- e1 : T1 -> T2
G |- e2 : T1
------------------ t-app
G |- e1 e2 : T2

G |- e1 : T1
G[x := T1] |- e2 : T2
-------------------------- t-let
G |- let x = e1 in e2 : T2

judgment v has T
judgment E matches G

------------- v-unit
unit has Unit

E matches G
G[x := T1] |- e : T2
------------------------- v-clo
clo(E, x, e) has T1 -> T2

dom(E) = dom(G)
for x in dom(E): E(x) has G(x)
------------------------------ env
E matches G

soundness
  index T
  configuration E matches G
  configuration G |- e : T
  result v has T

bound size 6
