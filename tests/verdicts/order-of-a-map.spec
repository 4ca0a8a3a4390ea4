// A map has no order, so par may run unlock before lock.

name l
nat n
syntax e ::= n | lock | unlock | par R
map R : l -> e
syntax s ::= free | held
syntax T ::= Nat
judgment <s, e> => <s', n> @result s', n

--- num
<s, n> => <s, n>

--- lock
<s, lock> => <held, 0>

--- unlock
<held, unlock> => <free, 0>

for i in 1..k: <s_i, e_i> => <s_{i+1}, n_i>
--- par
<s_1, par {l_1: e_1, ..., l_k: e_k}> => <s_{k+1}, 0>

judgment s |- e : s'

--- t-num
s |- n : s

--- t-lock
s |- lock : held

--- t-unlock
held |- unlock : free

for i in 1..k: s_i |- e_i : s_{i+1}
--- t-par
s_1 |- par {l_1: e_1, ..., l_k: e_k} : s_{k+1}

soundness
  index s1
  configuration s |- e : s1
  result s' = s1

bound size 5
expect local-preservation fails at par
