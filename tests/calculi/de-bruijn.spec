// De Bruijn indexes, with lists for environments.
nat n
syntax e ::= #n | unit | lam e @right 0 | e e @left 9
syntax v ::= unit | clo(E, e)
syntax E ::= [v, ...]
syntax G ::= <T, ...>
syntax T ::= Unit | T -> T @right 1
judgment E |- e => v @result v

i in 1..k
where i = n + 1
---------------------------- var
[v_1, ..., v_k] |- #n => v_i

----------------- unit
E |- unit => unit

----------------------- lam
E |- lam e => clo(E, e)

E |- e1 => clo([v_1, ..., v_k], e)
E |- e2 => v'
[v', v_1, ..., v_k] |- e => v''
---------------------------------- app
E |- e1 e2 => v''

judgment G |- e : T
judgment v has T
judgment E matches G

i in 1..k
where i = n + 1
--------------------------- t-var
<T_1, ..., T_k> |- #n : T_i

---------------- t-unit
G |- unit : Unit

<T', T_1, ..., T_k> |- e : T''
------------------------------------ t-lam
<T_1, ..., T_k> |- lam e : T' -> T''

G |- e1 : T1 -> T2
G |- e2 : T1
------------------ t-app
G |- e1 e2 : T2

------------- v-unit
unit has Unit

E matches G
G |- lam e : T
--------------- v-clo
clo(E, e) has T

for i in 1..k: v_i has T_i
--------------------------------------- env
[v_1, ..., v_k] matches <T_1, ..., T_k>

soundness
  index T
  configuration E matches G
  configuration G |- e : T
  result v has T

bound size 7
