// A store keyed by numerals, each register of a fixed type.
nat n

syntax e ::= v | load n | store n e @right 5 | neg e @right 5
syntax v ::= unit | true | false
syntax T ::= Unit | Bool
map M : n -> v
map S : n -> T

judgment <M, e> => <M', v> @result M', v

---------------- val
<M, v> => <M, v>

M(n) = v
--------------------- load
<M, load n> => <M, v>

<M, e> => <M', v>
--------------------------------- store
<M, store n e> => <M'[n := v], v>

<M, e> => <M', true>
------------------------- neg-true
<M, neg e> => <M', false>

<M, e> => <M', false>
------------------------ neg-false
<M, neg e> => <M', true>

judgment S |- e : T

---------------- t-unit
S |- unit : Unit

---------------- t-true
S |- true : Bool

----------------- t-false
S |- false : Bool

S(n) = T
--------------- t-load
S |- load n : T

S(n) = T
S |- e : T
------------------ t-store
S |- store n e : T

S |- e : Bool
----------------- t-neg
S |- neg e : Bool

judgment S types M

dom(S) = dom(M)
for n in dom(M): S |- M(n) : S(n)
--------------------------------- t-memory
S types M

soundness
  index S, T
  configuration S types M
  configuration S |- e : T
  result S types M'
  result S |- v : T

bound size 5
