// Records as lists, with width, depth and transitive subtyping.
name l
syntax f ::= l = e
syntax e ::= unit | {f, ...} | e.l @left 9
syntax g within f ::= l = v
syntax v within e ::= unit | {g, ...}
syntax d ::= l : T
syntax T ::= Unit | Top | [d, ...]
judgment e => v @result v

------------ unit
unit => unit

for i in 1..n: e_i => v_i
---------------------------------------------------------- rec
{l_1 = e_1, ..., l_n = e_n} => {l_1 = v_1, ..., l_n = v_n}

e => {l_1 = v_1, ..., l_n = v_n}
i in 1..n
-------------------------------- proj
e.l_i => v_i

judgment T <: T

------ s-refl
T <: T

-------- s-top
T <: Top

T1 <: T2
T2 <: T3
-------- s-trans
T1 <: T3

where k <= n
---------------------------------------------------------- s-width
[l_1 : T_1, ..., l_n : T_n] <: [l_1 : T_1, ..., l_k : T_k]

for i in 1..n: T_i <: T'_i
------------------------------------------------------------ s-depth
[l_1 : T_1, ..., l_n : T_n] <: [l_1 : T'_1, ..., l_n : T'_n]

judgment |- e : T

-------------- t-unit
|- unit : Unit

distinct(l_1, ..., l_n)
for i in 1..n: |- e_i : T_i
------------------------------------------------------------ t-rec
|- {l_1 = e_1, ..., l_n = e_n} : [l_1 : T_1, ..., l_n : T_n]

|- e : [l_1 : T_1, ..., l_n : T_n]
i in 1..n
---------------------------------- t-proj
|- e.l_i : T_i

|- e : T1
T1 <: T2
--------- t-sub
|- e : T2

soundness
  index T
  configuration |- e : T
  result |- v : T

bound size 6
