// Functions with declarative subtyping, transitivity included.
name x, y
syntax e ::= x | v | e e @left 9 | neg e @right 8
syntax v ::= true | unit | \x:T. e @right 0 @bind x in e
syntax T ::= Bool | Top | T -> T @right 1
map G : x -> T
judgment e => v @result v

------ val
v => v

e => true
------------- not
neg e => true

e1 => \x:T. e
e2 => v2
e[v2/x] => v
------------- app
e1 e2 => v

judgment T <: T

------ s-refl
T <: T

-------- s-top
T <: Top

T1 <: T2
T2 <: T3
-------- s-trans
T1 <: T3

T1' <: T1
T2 <: T2'
---------------------- s-arrow
T1 -> T2 <: T1' -> T2'

judgment G |- e : T

G(x) = T
---------- t-var
G |- x : T

---------------- t-true
G |- true : Bool

--------------- t-unit
G |- unit : Top

G |- e : Bool
----------------- t-not
G |- neg e : Bool

G[x := T1] |- e : T2
------------------------ t-abs
G |- \x:T1. e : T1 -> T2

G |- e1 : T1 -> T2
G |- e2 : T1
------------------ t-app
G |- e1 e2 : T2

G |- e : T1
T1 <: T2
----------- t-sub
G |- e : T2

soundness
  index T
  configuration {} |- e : T
  result {} |- v : T

bound size 6
