// The simply typed lambda calculus with exceptions that carry a number.
// An uncaught exception is a result of every type.

name x, y
nat n

syntax e ::= x
           | v
           | e e                        @left 9
           | succ e                     @right 8
           | raise e                    @right 8
           | try e1 catch x. e2         @right 0 @bind x in e2
syntax v ::= n
           | \x. e                      @right 0 @bind x in e
syntax r ::= v
           | raised n
syntax T ::= Nat
           | T -> T                     @right 1
map G : x -> T

judgment e => r                         @result r

------ val
v => v

e1 => \x. e
e2 => v
e[v/x] => r
----------- app
e1 e2 => r

e1 => raised n
----------------- app-raise-function
e1 e2 => raised n

e1 => \x. e
e2 => raised n
----------------- app-raise-argument
e1 e2 => raised n

e => n
where n' = n + 1
---------------- succ
succ e => n'

e => raised n
------------------ succ-raise
succ e => raised n

e => n
------------------- raise
raise e => raised n

e => raised n
------------------- raise-raise
raise e => raised n

e1 => v
----------------------- try
try e1 catch x. e2 => v

e1 => raised n
e2[n/x] => r
----------------------- catch
try e1 catch x. e2 => r

judgment G |- e : T

G(x) = T
---------- t-var
G |- x : T

------------ t-const
G |- n : Nat

G[x := T1] |- e : T2
--------------------- t-abs
G |- \x. e : T1 -> T2

G |- e1 : T1 -> T2
G |- e2 : T1
--------------- t-app
G |- e1 e2 : T2

G |- e : Nat
----------------- t-succ
G |- succ e : Nat

G |- e : Nat
---------------- t-raise
G |- raise e : T

G |- e1 : T
G[x := Nat] |- e2 : T
--------------------------- t-try
G |- try e1 catch x. e2 : T

judgment |- r : T

{} |- v : T
----------- t-value
|- v : T

--------------- t-raised
|- raised n : T

soundness
  index T
  configuration {} |- e : T
  result |- r : T

bound size 8
bound lemma 5

lemma
G[x := T'] |- e : T
G |- v : T'
--------------- substitution
G |- e[v/x] : T

lemma
e => r1
e => r2
------- determinism
r1 = r2

lemma
------------------------------------- handler-gets-the-number
try succ raise 1 catch x. succ x => 2
