// Algorithmic subtyping, with a join in the conclusion of the conditional.
syntax e ::= v | if e then e else e  @right 0 | neg e  @right 8 | <e, e> | fst e  @right 8
syntax v ::= yes | no | one | pair(v, v)
syntax T ::= Bool | Num | Top | T * T  @left 3

function join(T, T) = T
  join(T, T) = T
  join(T1 * T2, T3 * T4) = join(T1, T3) * join(T2, T4)
  join(T1, T2) = Top    otherwise

function flip(v) = v
  flip(yes) = no
  flip(no) = yes

judgment T <: T'

join(T1, T2) = T2
--- sub
T1 <: T2

judgment e => v  @result v

--- val
v => v

e1 => yes    e2 => v
--- if-yes
if e1 then e2 else e3 => v

e1 => no    e3 => v
--- if-no
if e1 then e2 else e3 => v

e => v
--- neg
neg e => flip(v)

e1 => v1    e2 => v2
--- pair
<e1, e2> => pair(v1, v2)

e => pair(v1, v2)
--- fst
fst e => v1

judgment type(e) = T

v in yes, no
--- t-bool
type(v) = Bool

--- t-one
type(one) = Num

type(e1) = Bool
--- t-if
type(if e1 then e2 else e3) = join(type(e2), type(e3))

type(e) <: Bool
--- t-neg
type(neg e) = Bool

--- t-pair
type(<e1, e2>) = type(e1) * type(e2)

--- t-pair-value
type(pair(v1, v2)) = type(v1) * type(v2)

type(e) = T1 * T2
--- t-fst
type(fst e) = T1

lemma
T = join(T1, T2)
--- upper-bound
T1 <: T and T2 <: T

soundness
  index T
  configuration type(e) <: T
  result type(v) <: T

bound size 5
