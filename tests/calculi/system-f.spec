// System F, with substitution of types in terms.
name x, y
name a, b
syntax e ::= x | v | e e @left 9 | e [T] @left 9
syntax v ::= unit | \x:T. e @right 0 @bind x in e | /\a. e @right 0 @bind a in e
syntax T ::= a | Unit | T -> T @right 1 | all a. T @right 0 @bind a in T
map G : x -> T
judgment e => v @result v

------ val
v => v

e1 => \x:T. e
e2 => v2
e[v2/x] => v
------------- app
e1 e2 => v

e1 => /\a. e
e[T/a] => v
------------ tapp
e1 [T] => v

judgment G |- e : T

G(x) = T
---------- t-var
G |- x : T

---------------- t-unit
G |- unit : Unit

G[x := T1] |- e : T2
------------------------ t-abs
G |- \x:T1. e : T1 -> T2

G |- e1 : T1 -> T2
G |- e2 : T1
------------------ t-app
G |- e1 e2 : T2

G |- e : T
---------------------- t-tabs
G |- /\a. e : all a. T

G |- e : all a. T
--------------------- t-tapp
G |- e [T'] : T[T'/a]

soundness
  index T
  configuration {} |- e : T
  result {} |- v : T

bound size 8
