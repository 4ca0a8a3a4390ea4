// Two uses of t-new may pick the same name or different ones. `differ` needs different ones.

name a
syntax e ::= new | wrap e  @right 8 | differ(e, e)
syntax T ::= Key a | Unit
judgment |- e : T

a fresh
--- t-new
|- new : Key a

|- e : T
--- t-wrap
|- wrap e : T

|- e : T
--- t-again
|- e : T

|- e1 : Key a1
|- e2 : Key a2
a1 != a2
--- t-differ
|- differ(e1, e2) : Unit
