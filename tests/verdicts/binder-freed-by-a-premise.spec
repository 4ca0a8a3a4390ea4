// `unfold` forgets to substitute, so the binder that the premise `U = mu X. T` opens is free in the type.

name X
syntax e ::= v | unfold e  @right 8
syntax v ::= box[T]
syntax T, U ::= X | Unit | mu X. T  @right 0 @bind X in T

judgment e => v  @result v
judgment |- e : T

------ val
v => v

e => v
------------- unfold
unfold e => v

------------- t-box
|- box[T] : T

|- e : U
U = mu X. T
--------------- t-unfold
|- unfold e : T

soundness
  index T
  configuration |- e : T
  result |- v : T

lemma
------------------------------- any-name
|- unfold box[mu X1. X1] : X2

bound size 4

expect local-preservation fails at unfold
