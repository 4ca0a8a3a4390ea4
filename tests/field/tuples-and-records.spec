// The simply typed lambda calculus with records, tagged terms, tuples and general recursion.

name x, y
name l
nat m

syntax t ::= x | unit | true | false | m
           | \x:T. t              @right 0 @bind x in t
           | t t                  @left 8
           | fix t                @right 7
           | if t then t else t   @right 1
           | let x = t1 in t2     @right 0 @bind x in t2
           | {fld, ...}
           | t.l                  @left 9
           | <l = t> as T         @left 2
           | tup[t, ...]
           | t # m                @left 9
syntax fld ::= l = t
syntax v within t ::= unit | true | false | m | \x:T. t | {vf, ...} | <l = v> as T | tup[v, ...]
syntax vf within fld ::= l = v
syntax T ::= Unit | Bool | Nat
           | T -> T               @right 1
           | {ft, ...}
           | <ft, ...>
           | tup[T, ...]
syntax ft ::= l : T
map G : x -> T

judgment t => v  @result v

------ val
v => v

t1 => \x:T. t
t2 => v2
t[v2/x] => v
------------ app
t1 t2 => v

t1 => \x:T. t
t[fix (\x:T. t)/x] => v
----------------------- fix
fix t1 => v

t1 => true
t2 => v
-------------------------- if-true
if t1 then t2 else t3 => v

t1 => false
t3 => v
-------------------------- if-false
if t1 then t2 else t3 => v

t1 => v1
t2[v1/x] => v
--------------------- let
let x = t1 in t2 => v

for i in 1..n: t_i => v_i
---------------------------------------------------------- rcd
{l_1 = t_1, ..., l_n = t_n} => {l_1 = v_1, ..., l_n = v_n}

t => {l_1 = v_1, ..., l_n = v_n}
j in 1..n
------------ proj
t.l_j => v_j

t => v
---------------------------- tag
<l = t> as T => <l = v> as T

for i in 1..n: t_i => v_i
------------------------------------------ tuple
tup[t_1, ..., t_n] => tup[v_1, ..., v_n]

t => tup[v_1, ..., v_n]
j in 1..n
where m = j
------------ select
t # m => v_j

judgment G |- t : T

G(x) = T
---------- t-var
G |- x : T

---------------- t-unit
G |- unit : Unit

---------------- t-true
G |- true : Bool

----------------- t-false
G |- false : Bool

------------ t-nat
G |- m : Nat

G[x := T1] |- t : T2
------------------------ t-abs
G |- \x:T1. t : T1 -> T2

G |- t1 : T1 -> T2
G |- t2 : T1
--------------- t-app
G |- t1 t2 : T2

G |- t : T -> T
-------------- t-fix
G |- fix t : T

G |- t1 : Bool
G |- t2 : T
G |- t3 : T
------------------------------ t-if
G |- if t1 then t2 else t3 : T

G |- t1 : T1
G[x := T1] |- t2 : T2
-------------------------- t-let
G |- let x = t1 in t2 : T2

distinct(l_1, ..., l_n)
for i in 1..n: G |- t_i : T_i
------------------------------------------------------------ t-rcd
G |- {l_1 = t_1, ..., l_n = t_n} : {l_1: T_1, ..., l_n: T_n}

G |- t : {l_1: T_1, ..., l_n: T_n}
j in 1..n
---------------- t-proj
G |- t.l_j : T_j

distinct(l_1, ..., l_n)
j in 1..n
G |- t : T_j
-------------------------------------------------------------------------- t-tag
G |- <l_j = t> as <l_1: T_1, ..., l_n: T_n> : <l_1: T_1, ..., l_n: T_n>

for i in 1..n: G |- t_i : T_i
---------------------------------------------- t-tuple
G |- tup[t_1, ..., t_n] : tup[T_1, ..., T_n]

G |- t : tup[T_1, ..., T_n]
j in 1..n
where m = j
---------------- t-select
G |- t # m : T_j

soundness
  index T
  configuration {} |- t : T
  result {} |- v : T
