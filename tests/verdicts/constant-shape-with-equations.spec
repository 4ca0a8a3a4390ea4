// Sound. While `force(_)` is still open, an equation could make it the `0` of `d`, but none does.

int n
syntax e ::= true | n | force(e) | short | wrap(e)
syntax v within e ::= true | n
syntax d within e ::= 0 | force(0)
syntax T ::= Nat
equation short = 1

judgment e => v  @result v
judgment |- e : T

------ val
v => v

------------- force
force(d) => 0

e => v
------------ wrap
wrap(e) => v

|- e : T
-------------- t-wrap
|- wrap(e) : T

------------- t-true
|- true : Nat

---------- t-n
|- n : Nat

e is d
----------------- t-force
|- force(e) : Nat

soundness
  index T
  configuration |- e : T
  result |- v : T

bound size 4
