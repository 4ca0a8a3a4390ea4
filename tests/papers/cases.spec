// Cases over nested patterns. A closed program stays closed.
name x
name K includes Nil, Cons
syntax p ::= x | any | K(p, ...)
syntax br ::= p -> e @right 1 @bind x of p in e
syntax e ::= x | K(e, ...) | case e of {br; ...}
syntax v within e ::= K(v, ...)
syntax r ::= v | nomatch
map E : x -> v
set V : x
free fv : x

function match(p, v) = E
  match(x, v) = {x: v}
  match(any, v) = ∅
  match(K(), K()) = ∅
  match(K(p, p_1, ..., p_n), K(v, v_1, ..., v_n)) = match(p, v) ⊎ match(K(p_1, ..., p_n), K(v_1, ..., v_n))

judgment e => r @result r
propagate nomatch

for i in 1..n: e_i => v_i
--- con
K(e_1, ..., e_n) => K(v_1, ..., v_n)

e => v    i in 1..n    for j in 1..i-1: not match(p_j, v) = _
match(p_i, v) = {x_1: v_1, ..., x_k: v_k}    [v_1/x_1, ..., v_k/x_k]e_i => r
--- case
case e of {p_1 -> e_1; ...; p_n -> e_n} => r

e => v    for j in 1..n: not match(p_j, v) = _
--- none
case e of {p_1 -> e_1; ...; p_n -> e_n} => nomatch

soundness
  configuration fv(e) = ∅
  result r = nomatch or fv(r) ⊆ {}

bound size 4
