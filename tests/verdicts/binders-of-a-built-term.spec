// Sound. The binders of the term that `sugar` builds differ from each other.

name x
syntax e ::= v | x | two(x1, x2 = e1. e2) @bind x1, x2 in e2 | sugar
syntax v ::= true | unit
syntax T ::= Bool | Unit
map G : x -> T
judgment e => v @result v
judgment G |- e : T

--- val
v => v

e1 => v1
e2[v1/x1, unit/x2] => v
--- two
two(x1, x2 = e1. e2) => v

two(x1, x2 = true. x1) => v
--- sugar
sugar => v

--- t-true
G |- true : Bool

--- t-unit
G |- unit : Unit

--- t-var
G |- x : G(x)

G |- e1 : T1
G[x1 := T1, x2 := Unit] |- e2 : T
--- t-two
G |- two(x1, x2 = e1. e2) : T

--- t-sugar
G |- sugar : Bool

soundness
  index T
  configuration {} |- e : T
  result {} |- v : T
bound size 1
