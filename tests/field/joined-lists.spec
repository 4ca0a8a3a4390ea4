// Lists that are matched and built by joining ranges.

nat n
syntax e ::= v | list(e, ...) | e ++ e  @left 5 | head e else e  @right 2 | tail e  @right 8
syntax v ::= n | true | [v, ...]
syntax T ::= Nat | Bool | List T  @right 5

judgment e => v  @result v

------ val
v => v

for i in 1..k: e_i => v_i
-------------------------------------- list
list(e_1, ..., e_k) => [v_1, ..., v_k]

e1 => [v_1, ..., v_k]
e2 => [v'_1, ..., v'_p]
-------------------------------------------- append
e1 ++ e2 => [v_1, ..., v_k, v'_1, ..., v'_p]

e1 => [v_0, ..., v_k]
---------------------- head
head e1 else e2 => v_0

e1 => []
e2 => v
-------------------- head-empty
head e1 else e2 => v

e => [v, v_1, ..., v_k]
------------------------- tail
tail e => [v_1, ..., v_k]

e => []
------------ tail-empty
tail e => []

judgment |- e : T

---------- t-num
|- n : Nat

-------------- t-true
|- true : Bool

for i in 1..k: |- v_i : T
--------------------------- t-values
|- [v_1, ..., v_k] : List T

for i in 1..k: |- e_i : T
------------------------------- t-list
|- list(e_1, ..., e_k) : List T

|- e1 : List T
|- e2 : List T
-------------------- t-append
|- e1 ++ e2 : List T

|- e1 : List T
|- e2 : T
---------------------- t-head
|- head e1 else e2 : T

|- e : List T
------------------ t-tail
|- tail e : List T

soundness
  index T
  configuration |- e : T
  result |- v : T
