// First-order functions, declared in a table with their types and bodies. A body binds its parameter.
name x
name g

syntax T ::= Unit | Box T @right 1
syntax v ::= unit | boxed v @right 5
syntax e ::= x | v | box e @right 5 | open e @right 5 | g(e)
syntax def ::= fun x : T -> T = e @bind x in e
map G : x -> T
map P : g -> def

given P
  require for g in dom(P): g ok

judgment g ok

P(g) = fun x : T1 -> T2 = e
{x: T1} |- e : T2
-------------- ok
g ok

judgment e => v @result v

------ val
v => v

e => v
---------------- box
box e => boxed v

e => boxed v
------------ open
open e => v

P(g) = fun x : _ -> _ = e'
e => v
e'[v/x] => v'
------------- call
g(e) => v'

judgment G |- e : T

G(x) = T
---------- t-var
G |- x : T

---------------- t-unit
G |- unit : Unit

G |- v : T
-------------------- t-boxed
G |- boxed v : Box T

G |- e : T
------------------ t-box
G |- box e : Box T

G |- e : Box T
--------------- t-open
G |- open e : T

P(g) = fun _ : T1 -> T2 = _
G |- e : T1
-------------- t-call
G |- g(e) : T2

soundness
  index T
  configuration {} |- e : T
  result {} |- v : T

bound size 3
