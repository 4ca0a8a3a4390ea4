// Damas-Milner typing, directed by syntax.
name x, y
name a, b
syntax e ::= x | v | e e  @left 9 | let x = e1 in e2  @right 0 @bind x in e2
syntax v ::= unit | \x. e  @right 0 @bind x in e
syntax T ::= a | Unit | T -> T  @right 1
syntax s ::= forall (a, ...) T  @right 0 @bind a in T
map G : x -> s
free ftv : a

function gen(G, T) = s
  gen(G, T) = forall (a_1, ..., a_n) T   if {a_1, ..., a_n} = ftv(T) ∖ ftv(G)

judgment e => v  @result v

------ val
v => v

e1 => \x. e    e2 => v2    [v2/x]e => v
--------------------------------------- app
e1 e2 => v

e1 => v1    [v1/x]e2 => v
------------------------- let
let x = e1 in e2 => v

judgment G |- e : T

x: forall (a_1, ..., a_n) T ∈ G
--------------------------------- t-var
G |- x : [T_1/a_1, ..., T_n/a_n]T

---------------- t-unit
G |- unit : Unit

G, x: forall () T1 |- e : T2
---------------------------- t-abs
G |- \x. e : T1 -> T2

G |- e1 : T1 -> T2    G |- e2 : T1
---------------------------------- t-app
G |- e1 e2 : T2

G |- e1 : T1    G, x: gen(G, T1) |- e2 : T
------------------------------------------ t-let
G |- let x = e1 in e2 : T

soundness
  index T
  configuration ∅ |- e : T
  result ∅ |- v : T

bound size 5
