// With literal names, the `let` in p1 overwrites a variable of the program.

name x
name p
syntax e ::= v | let(x = e1. e2) @bind x in e2 | call(p)
syntax v ::= true | unit
syntax T ::= Bool | Unit
syntax K ::= proc(e)
map G : x -> T
map M : x -> v
map P : p -> K
given P
example P = {p1: proc(let(x = true. unit))}
judgment <M, e> => <M', v> @result M', v
judgment |- e : T

--- val
<M, v> => <M, v>

P(p) = proc(let(x = v1. v))
--- call
<M, call(p)> => <M[x := v1], v>

--- t-true
|- true : Bool

--- t-unit
|- unit : Unit

p in dom(P)
--- t-call
|- call(p) : Unit

soundness
  index G, T
  configuration dom(M) = dom(G)
  configuration for x in dom(M): |- M(x) : G(x)
  configuration |- e : T
  result for x in dom(G): |- M'(x) : G(x)
  result |- v : T
bound size 2
