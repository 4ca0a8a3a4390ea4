// Operations, each with the effects that it declares and the operations that it performs in turn.
// A result lists an effect that took place, and a program's index says which effect is forbidden.
name p
name k includes io

syntax v ::= pure | did k
syntax e ::= v | do p | e; e @right 1
syntax row ::= raises (k, ...) calls (p, ...) | builtin
map O : p -> row

given O
  require for p in dom(O): p ok

judgment p has k

O(p) = raises (k_1, ..., k_n) calls (_)
i in 1..n
--------- declared
p has k_i

O(p) = builtin
-------------- primitive
p has io

judgment p calls p

O(p) = raises (_) calls (p_1, ..., p_n)
i in 1..n
----------- calls
p calls p_i

judgment p leaks

p calls p'
p' has k
not p has k
----------- leaks
p leaks

judgment p ok

O(p) = builtin
-------------- ok-builtin
p ok

O(p) = raises (_) calls (p_1, ..., p_n)
for i in 1..n: p_i in dom(O)
not p leaks
----------- ok-row
p ok

judgment e => v @result v

------ val
v => v

p in dom(O)
------------ quiet
do p => pure

p has k
------------- raise
do p => did k

p calls p'
do p' => v
---------- forward
do p => v

e1 => v1
e2 => v2
------------ first
e1; e2 => v1

judgment e avoids k

------------- a-pure
pure avoids k

k != k'
--------------- a-did
did k' avoids k

p in dom(O)
not p has k
------------- a-do
do p avoids k

e1 avoids k
e2 avoids k
--------------- a-seq
e1; e2 avoids k

judgment k matters

p has k
--------- matters
k matters

soundness
  index k
  configuration k matters
  configuration e avoids k
  result v avoids k

bound size 3
