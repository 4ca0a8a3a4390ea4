// Full F<: with Bot, numerals and a map for each kind of variable.

name x, y
name A, B
nat n
syntax e ::= x | v | e e @left 9 | e [T] @left 9 | pred e @right 8
syntax v ::= n
           | fun x:T. e        @right 0 @bind x in e
           | Fun A<:T. e       @right 0 @bind A in e
syntax T, S, U ::= A | Top | Bot | Num
           | T -> T            @right 1
           | All A<:T1. T2     @right 0 @bind A in T2
map D : A -> T
map G : x -> T

judgment e => v  @result v

------ value
v => v

e1 => fun x:T. e    e2 => v2    e[v2/x] => v
-------------------------------------------- call
e1 e2 => v

e1 => Fun A<:U. e    e[T/A] => v
-------------------------------- instantiate
e1 [T] => v

e => n    where n' = max(n - 1, 0)
---------------------------------- pred
pred e => n'

judgment D |- S <: T

D |- S <: U    D |- U <: T
-------------------------- trans
D |- S <: T

D |- T1 <: S1    D[A := T1] |- S2 <: T2
--------------------------------------- all
D |- All A<:S1. S2 <: All A<:T1. T2

D |- T1 <: S1    D |- S2 <: T2
------------------------------ arrow
D |- S1 -> S2 <: T1 -> T2

-------------- bound
D |- A <: D(A)

------------- top
D |- S <: Top

------------- bot
D |- Bot <: T

----------- refl
D |- S <: S

judgment D; G |- e : T

D; G |- e : S    D |- S <: T
---------------------------- subsume
D; G |- e : T

---------------- var
D; G |- x : G(x)

--------------- num
D; G |- n : Num

D; G |- e : Num
-------------------- t-pred
D; G |- pred e : Num

D; G[x := S] |- e : T
--------------------------- t-fun
D; G |- fun x:S. e : S -> T

D; G |- e1 : S -> T    D; G |- e2 : S
------------------------------------- t-call
D; G |- e1 e2 : T

D[A := S]; G |- e : T
---------------------------------- t-Fun
D; G |- Fun A<:S. e : All A<:S. T

D; G |- e : All A<:U. T    D |- S <: U
-------------------------------------- t-instantiate
D; G |- e [S] : T[S/A]

soundness
  index T
  configuration {}; {} |- e : T
  result {}; {} |- v : T
