// References and functions with Top and declarative subtyping.

name x, y
name l
nat n

syntax e ::= x | v
           | e e          @left 9
           | succ e       @right 8
           | ref e        @right 8
           | !e           @right 10
           | e := e       @right 3
syntax v ::= n | l
           | \x:T. e      @right 0 @bind x in e
syntax T, U ::= Top | Nat
           | Ref T        @right 2
           | T -> T       @right 1
map G : x -> T
map S : l -> T
map M : l -> v

judgment M / e => M' / v  @result M', v

-------------- val
M / v => M / v

M / e1 => M1 / \x:T. e
M1 / e2 => M2 / v2
M2 / e[v2/x] => M3 / v
---------------------- app
M / e1 e2 => M3 / v

M / e => M1 / n
where n' = n + 1
--------------------- succ
M / succ e => M1 / n'

M / e => M1 / v
l not in dom(M1)
--------------------------- ref
M / ref e => M1[l := v] / l

M / e => M1 / l
M1(l) = v
---------------- read
M / !e => M1 / v

M / e1 => M1 / l
M1 / e2 => M2 / v
------------------------------ write
M / e1 := e2 => M2[l := v] / v

judgment T <: U

------ s-refl
T <: T

T1 <: T2
T2 <: T3
-------- s-trans
T1 <: T3

-------- s-top
T <: Top

U1 <: T1
T2 <: U2
-------------------- s-arrow
T1 -> T2 <: U1 -> U2

T <: U
U <: T
-------------- s-ref
Ref T <: Ref U

judgment G; S |- e : T

G(x) = T
------------- t-var
G; S |- x : T

S(l) = T
----------------- t-loc
G; S |- l : Ref T

--------------- t-nat
G; S |- n : Nat

G; S |- e : Nat
-------------------- t-succ
G; S |- succ e : Nat

G[x := T]; S |- e : U
------------------------ t-abs
G; S |- \x:T. e : T -> U

G; S |- e1 : T -> U
G; S |- e2 : T
----------------- t-app
G; S |- e1 e2 : U

G; S |- e : T
--------------------- t-ref
G; S |- ref e : Ref T

G; S |- e : Ref T
-------------- t-read
G; S |- !e : T

G; S |- e1 : Ref T
G; S |- e2 : T
-------------------- t-write
G; S |- e1 := e2 : T

G; S |- e : T
T <: U
------------- t-sub
G; S |- e : U

judgment S types M

dom(S) = dom(M)
for l in dom(M): {}; S |- M(l) : S(l)
------------------------------------- t-store
S types M

soundness
  index S, T
  configuration S subset S'
  configuration S' types M
  configuration {}; S' |- e : T
  result S subset S'
  result S' types M'
  result {}; S' |- v : T
