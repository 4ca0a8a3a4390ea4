// Sound, but the lists have every length, and only the short ones are tried.

nat n
syntax e ::= n | [e, ...] | zeros e @right 8
syntax v within e ::= n | [v, ...]
syntax T ::= Nat | List
judgment e => v @result v

--- val
v => v

e => n
for i in 1..n: v_i = 0
--- zeros
zeros e => [v_1, ..., v_n]

judgment |- e : T

--- t-num
|- n : Nat

for i in 1..n: |- v_i : Nat
--- t-list
|- [v_1, ..., v_n] : List

|- e : Nat
--- t-zeros
|- zeros e : List

soundness
  index T
  configuration |- e : T
  result |- v : T

bound size 3
