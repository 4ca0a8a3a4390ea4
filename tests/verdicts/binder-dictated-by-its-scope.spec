// `t-open` has met the scope `T` in the program, so the binder can be a name that is free there.

name a
syntax e ::= v | open(e, T)
syntax v ::= poly | unit
syntax T ::= a | Unit | All(a. T) @bind a in T

judgment e => v  @result v
judgment |- e : T

------ val
v => v

e => unit
------------------ open
open(e, T) => unit

-------------------- t-poly
|- poly : All(a. a)

-------------- t-unit
|- unit : Unit

|- e : All(a. T)
-------------------- t-open
|- open(e, T) : Unit

soundness
  index T
  configuration |- e : T
  result |- v : T

bound size 3

expect forall-progress fails at open
expect may-progress fails
