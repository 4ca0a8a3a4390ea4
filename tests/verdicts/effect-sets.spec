// Sound. Effects are sets by equations, and `F + p` is matched while F is unknown.

name p, q
syntax e ::= v | do p | mask p in e  @right 0
syntax v ::= unit
syntax T ::= Unit
syntax F ::= none | p | F + F  @left 5

equation F1 + F2 = F2 + F1
equation (F1 + F2) + F3 = F1 + (F2 + F3)
equation F + F = F
equation F + none = F

judgment e => v  @result v

------ val
v => v

------------ do
do p => unit

e => v
---------------- mask
mask p in e => v

judgment F <= F'

F + F' = F'
----------- included
F <= F'

judgment |- e : T ! F

--------------------- t-unit
|- unit : Unit ! none

------------------ t-do
|- do p : Unit ! p

|- e : T ! F + p
---------------------- t-mask
|- mask p in e : T ! F

|- e : T ! F
F <= F'
------------- t-sub
|- e : T ! F'

soundness
  index T, F
  configuration |- e : T ! F
  result |- v : T ! F

bound size 2
