// The type of `loop` only goes into a context, and its premise closes a cycle all the same.

syntax T ::= Unit
  | Nat
syntax e ::= v
  | x
  | twice(x1, x2 = e1. e2) @bind x1, x2 in e2
  | loop
syntax v ::= unit
name x
map G : x -> T
judgment e => v @result v
judgment G |- e : T
soundness
  index T
  configuration {} |- e : T
  result {} |- v : T
bound size 1

--- val
v => v

--- t-unit
G |- unit : Unit

--- t-var
G[x := T] |- x : T

G |- e1 : T1
G[x1 := T1, x2 := Unit] |- e2 : T
--- t-twice
G |- twice(x1, x2 = e1. e2) : Unit

{} |- twice(x1, x2 = loop. x1) : T
--- t-loop
G |- loop : T

=== co-loop
G |- loop : Nat
expect exists-progress fails
