// The unknown T1 of t-fun is in the context, so it cannot be the Key(s) of a later `s fresh`.

syntax T ::= Fun(T, T)
  | Key(s)
syntax e ::= v
  | open(s. e) @bind s in e
  | gensym
syntax v ::= fun(x. e) @bind x in e
name x
map G : x -> T
name s includes root
judgment e => v @result v
judgment G |- e : T
soundness
  index T
  configuration {} |- e : T
  result {} |- v : T
bound size 3

--- val
v => v

G[x := T1] |- e : T2
--- t-fun
G |- fun(x. e) : Fun(T1, T2)

G |- e : T
--- t-open
G |- open(s. e) : T

s fresh
--- t-gensym
G |- gensym : Key(s)
expect exists-progress fails
