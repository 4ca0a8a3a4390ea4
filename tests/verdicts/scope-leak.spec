// `let` never restores the outer x, which shows only with literal names.

name x
nat n
syntax e ::= x | n | true | succ e @right 8 | e; e @right 2 | let x = e1 in e2 @right 0 @bind x in e2
syntax v ::= n | true
syntax T ::= Nat | Bool
map G : x -> T
map E : x -> v
judgment <E, e> => <E', v> @result E', v

--- val
<E, v> => <E, v>

--- var
<E, x> => <E, E(x)>

<E, e> => <E', n>
--- succ
<E, succ e> => <E', n>

<E, e1> => <E1, v1>
<E1, e2> => <E2, v2>
--- seq
<E, e1; e2> => <E2, v2>

<E, e1> => <E1, v1>
<E1[x := v1], e2> => <E2, v2>
--- let
<E, let x = e1 in e2> => <E2, v2>

judgment G |- e : T

--- t-var
G |- x : G(x)

--- t-num
G |- n : Nat

--- t-true
G |- true : Bool

G |- e : Nat
--- t-succ
G |- succ e : Nat

G |- e1 : T1
G |- e2 : T2
--- t-seq
G |- e1; e2 : T2

G |- e1 : T1
G[x := T1] |- e2 : T
--- t-let
G |- let x = e1 in e2 : T

judgment E : G

dom(E) = dom(G)
for x in dom(E): {} |- E(x) : G(x)
--- env
E : G

soundness
  index T
  configuration E : G
  configuration G |- e : T
  result {} |- v : T

bound size 6
