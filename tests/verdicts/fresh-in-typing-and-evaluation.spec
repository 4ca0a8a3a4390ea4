// Typing and evaluation each pick a name, and the two need not agree.

name s
syntax e ::= v | gensym
syntax v ::= sym(s)
syntax T ::= Key(s)
judgment e => v @result v
judgment |- e : T

--- val
v => v

s fresh
--- gensym
gensym => sym(s)

--- t-sym
|- sym(s) : Key(s)

s fresh
--- t-gensym
|- gensym : Key(s)

lemma
|- e : T
e => v
--- preservation
|- v : T

soundness
  index T
  configuration |- e : T
  result |- v : T
bound size 1
expect local-preservation fails at gensym
expect lemma fails at preservation
