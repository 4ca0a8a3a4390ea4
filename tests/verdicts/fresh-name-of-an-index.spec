// The type of `let(x = sym(s). gensym)` is never Key(s), since `s` is in the context.

syntax T ::= Key(s)
syntax e ::= v
  | x
  | let(x = e1. e2) @bind x in e2
  | gensym
syntax v ::= sym(s)
name x
map G : x -> T
name s
judgment e => v @result v
judgment G |- e : T
soundness
  index T
  configuration {} |- e : T
  result {} |- v : T
bound size 3

e1 => v1
e2[v1/x] => v
--- let
let(x = e1. e2) => v

G |- e1 : T1
G[x := T1] |- e2 : T
--- t-let
G |- let(x = e1. e2) : T

--- t-sym
G |- sym(s) : Key(s)

s fresh
--- gensym
gensym => sym(s)

s fresh
--- t-gensym
G |- gensym : Key(s)
expect local-preservation fails at gensym
