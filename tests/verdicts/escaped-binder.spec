// The `s` of `open` gets out, and takes the name that the goal has: a free one, but not `root`.

name s includes root
syntax e ::= v | open(s. e) @bind s in e | same(e, e)
syntax v ::= sym(s) | unit
syntax T ::= Key(s) | Unit
judgment e => v @result v
judgment |- e : T

--- val
v => v

e => v
--- open
open(s. e) => v

e1 => sym(s)
e2 => sym(s)
--- same
same(e1, e2) => unit

--- t-unit
|- unit : Unit

--- t-sym
|- sym(s) : Key(s)

|- e : T
--- t-open
|- open(s. e) : T

|- e1 : Key(s)
|- e2 : Key(s)
--- t-same
|- same(e1, e2) : Unit

soundness
  index T
  configuration |- e : T
  result |- v : T
bound size 4
expect forall-progress fails at same
