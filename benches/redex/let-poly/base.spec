// An ML core: unannotated functions, lists, references, and a let that is polymorphic
// only where it binds a value. Its types are those that an inference algorithm finds.
// A location is a variable that the store binds.

import "unifier.spec"

name x, y
int n

syntax c ::= n | + | nil | cons | hd | tl | new | get | set
syntax e ::= x | c
           | e e                    @left 9
           | \x. e                  @right 0 @bind x in e
           | let x = e1 in e2       @right 0 @bind x in e2
syntax w within e ::= c | x | \x. e
syntax v within e ::= w | + v | cons v | cons v v | set v
syntax r ::= v | error
syntax M ::= empty | M, x = v

judgment <M, e> => <M', r>          @result M', r
judgment <M, v1 on v2> gives <M', r>
judgment M holds x = v
judgment M with x = v is M'

---------------- atom
<M, w> => <M, w>

<M, e1> => <M1, \x. e>
<M1, e2> => <M2, v>
<M2, e[v/x]> => <M3, r>
----------------------- call
<M, e1 e2> => <M3, r>

<M, e1> => <M1, v1>
<M1, e2> => <M2, v2>
<M2, v1 on v2> gives <M3, r>
---------------------------- primitive
<M, e1 e2> => <M3, r>

<M, e1> => <M1, new>
<M1, e2> => <M2, v>
x fresh
------------------------------ new
<M, e1 e2> => <(M2, x = v), x>

<M, e1> => <M1, v>
<M1, e2[v/x]> => <M2, r>
-------------------------------- let
<M, let x = e1 in e2> => <M2, r>

<M, e1> => <M1, error>
------------------------- error-left
<M, e1 e2> => <M1, error>

<M, e1> => <M1, v>
<M1, e2> => <M2, error>
------------------------- error-right
<M, e1 e2> => <M2, error>

<M, e1> => <M1, error>
------------------------------------ error-let
<M, let x = e1 in e2> => <M1, error>

-------------------------- plus-1
<M, + on v> gives <M, + v>

where n = n1 + n2
---------------------------- plus-2
<M, + n1 on n2> gives <M, n>

-------------------------------- cons-1
<M, cons on v> gives <M, cons v>

---------------------------------------- cons-2
<M, cons v1 on v2> gives <M, cons v1 v2>

----------------------------------- hd
<M, hd on cons v1 v2> gives <M, v1>

----------------------------------- tl
<M, tl on cons v1 v2> gives <M, v2>

------------------------------- hd-nil
<M, hd on nil> gives <M, error>

------------------------------- tl-nil
<M, tl on nil> gives <M, error>

M holds x = v
-------------------------- get
<M, get on x> gives <M, v>

------------------------------ set-1
<M, set on v> gives <M, set v>

M holds x = v'
M with x = v is M'
------------------------------ set-2
<M, set x on v> gives <M', v'>

-------------------- read-here
M, x = v holds x = v

x != y
M holds x = v
--------------------- read-there
M, y = v' holds x = v

-------------------------------- write-here
M, x = v' with x = v is M, x = v

x != y
M with x = v is M'
---------------------------------- write-there
M, y = v' with x = v is M', y = v'

// A variable has one type, or stands for an expression that is typed afresh at each use,
// which is the same as substituting it into the body of its let.
syntax B ::= mono T | poly(G, e)
syntax G ::= none | G, x : B

// What inference has still to do. It holds every type that is in use, so each solution
// of the unifier is applied to it.
syntax K ::= done | body(T, K) | operator(G, e, K) | operand(T, K) | cells(G, M, e)

function signature(c, a) = T
  signature(n, a) = int
  signature(+, a) = int -> int -> int
  signature(nil, a) = list a
  signature(cons, a) = a -> list a -> list a
  signature(hd, a) = list a -> a
  signature(tl, a) = list a -> list a
  signature(new, a) = a -> ref a
  signature(get, a) = ref a -> a
  signature(set, a) = ref a -> a -> a

function lookup(G, x) = B
  lookup((G, x : B), x) = B
  lookup((G, y : B), x) = lookup(G, x)

function apply-context(s, G) = G
  apply-context(s, none) = none
  apply-context(s, (G, x : mono T)) = apply-context(s, G), x : mono apply(s, T)
  apply-context(s, (G, x : poly(G', e))) = apply-context(s, G), x : poly(apply-context(s, G'), e)

function apply-rest(s, K) = K
  apply-rest(s, done) = done
  apply-rest(s, body(T, K)) = body(apply(s, T), apply-rest(s, K))
  apply-rest(s, operator(G, e, K)) = operator(apply-context(s, G), e, apply-rest(s, K))
  apply-rest(s, operand(T, K)) = operand(apply(s, T), apply-rest(s, K))
  apply-rest(s, cells(G, M, e)) = cells(apply-context(s, G), M, e)

// The type variables from #i on are unused.
judgment i; G |- e then K : T       // infer e, go on with K, and end with T
judgment i |- T1 into K : T         // go on with K, given the type of its expression

where i' = i + 1
i' |- signature(c, #i) into K : T
--------------------------------- t-constant
i; G |- c then K : T

lookup(G, x) = mono T1
i |- T1 into K : T
---------------------- t-var-mono
i; G |- x then K : T

lookup(G, x) = poly(G', e)
i; G' |- e then K : T
-------------------------- t-var-poly
i; G |- x then K : T

where i' = i + 1
i'; G, x : mono #i |- e then body(#i, K) : T
-------------------------------------------- t-abs
i; G |- \x. e then K : T

i; G |- e1 then operator(G, e2, K) : T
-------------------------------------- t-app
i; G |- e1 e2 then K : T

where i' = i + 1
i'; G, x : poly(G, v) |- e then body(#i, operator(G, v, K)) : T
--------------------------------------------------------------- t-let-poly
i; G |- let x = v in e then K : T

e1 is not v
i; G |- (\x. e2) e1 then K : T
----------------------------------- t-let-mono
i; G |- let x = e1 in e2 then K : T

-------------------- k-done
i |- T into done : T

i |- T1 -> T2 into K : T
---------------------------- k-body
i |- T2 into body(T1, K) : T

i; G |- e then operand(T1, K) : T
---------------------------------- k-operator
i |- T1 into operator(G, e, K) : T

where i' = i + 1
[T1 ~ T2 -> #i] solves to s
i' |- apply(s, #i) into apply-rest(s, K) : T
-------------------------------------------- k-operand
i |- T2 into operand(T1, K) : T

// A store is typed along with its expression: each location starts with an unknown
// type, and each cell is read as an assignment.
judgment M declares G below i
judgment i; G |- M before e : T
judgment |- <M, e> : T
judgment <M, r> fits T

--------------------------- no-locations
empty declares none below 0

M declares G below i
not (lookup(G, x) = _)
where i' = i + 1
--------------------------------------------- location
M, x = v declares G, x : mono ref #i below i'

i; G |- e then done : T
-------------------------- no-cells
i; G |- empty before e : T

i; G |- set x v then cells(G, M, e) : T
--------------------------------------- cell
i; G |- M, x = v before e : T

i; G |- M before e : T
------------------------------- k-cells
i |- T1 into cells(G, M, e) : T

M declares G below i
i; G |- M before e : T
---------------------- t-program
|- <M, e> : T

|- <M, v> : T'
T' generalises T
---------------- t-value
<M, v> fits T

----------------- t-error
<M, error> fits T

soundness
  index T
  configuration |- <M, e> : T
  result <M', r> fits T
