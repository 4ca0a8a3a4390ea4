// gen lacks its side condition, so `(\x. x) unit` has every type.

name x, y
name a, b
syntax e ::= x | v | e e  @left 9
syntax v ::= unit | \x. e  @right 0 @bind x in e
syntax T ::= a | Unit | T -> T  @right 1
syntax s ::= T | forall a. s  @right 0 @bind a in s
map G : x -> s

judgment e => v  @result v

------ val
v => v

e1 => \x. e
e2 => v2
e[v2/x] => v
------------ app
e1 e2 => v

judgment G |- e : s

------------- taut
G |- x : G(x)

---------------- con
G |- unit : Unit

G |- e : forall a. s
--------------- inst
G |- e : s[T/a]

G |- e : s
-------------------- gen
G |- e : forall a. s

G[x := T1] |- e : T2
--------------------- abs
G |- \x. e : T1 -> T2

G |- e1 : T1 -> T2
G |- e2 : T1
--------------- comb
G |- e1 e2 : T2

soundness
  index T
  configuration {} |- e : T
  result {} |- v : T

bound index 4

bound size 4
expect local-preservation fails at app
