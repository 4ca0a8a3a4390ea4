// By the equation, `T` can equal `Lazy(T)`, though it occurs in it.

syntax e ::= v | wake(e)
syntax v ::= unit | any
syntax T ::= Unit | Lazy(T)
equation Lazy(Lazy(T)) = Lazy(T)

judgment e => v  @result v
judgment |- e : T

------ val
v => v

---------- t-any
|- any : T

T = Lazy(T)
|- e : T
-------------- t-wake
|- wake(e) : T

soundness
  index T
  configuration |- e : T
  result |- v : T

bound size 2

expect exists-progress fails
expect may-progress fails
