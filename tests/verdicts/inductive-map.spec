// The memory is typed by induction on the map, and t-assign does not compare the two types.

name x, y
syntax e ::= x | v | x := y
syntax v ::= zero | true
syntax T ::= Nat | Bool
map M : x -> v
map G : x -> T

judgment M |- e => M', v  @result M', v

---- val
M |- v => M, v

---- var
M |- x => M, M(x)

----- assign
M |- x := y => M[x := M(y)], M(y)

judgment G |- e : T

--- t-zero
G |- zero : Nat

--- t-true
G |- true : Bool

--- t-var
G |- x : G(x)

x in dom(G)
--- t-assign
G |- x := y : G(y)

judgment M :: G

---- m-nil
{} :: {}

M :: G
{} |- v : T
x not in dom(M)
---- m-cons
M[x := v] :: G[x := T]

soundness
  index G, T
  configuration M :: G
  configuration G |- e : T
  result M' :: G
  result {} |- v : T

bound size 4
expect local-preservation fails at assign
