// A while language with integer and boolean variables. Expressions and statements are both
// phrases, so that one judgment evaluates them; a statement ends in `done`.

name x, y
int z

syntax b ::= true | false
syntax v ::= z | b
syntax e ::= x
           | v
           | e + e                  @left 6
           | e < e                  @left 5
           | !e                     @right 7
syntax s ::= skip
           | x := e                 @right 3
           | s; s                   @right 1
           | if e then s else s     @right 2
           | while e do s           @right 2
syntax p ::= e | s
syntax r ::= v | done
syntax T ::= Int | Bool
syntax U ::= T | Stmt
map M : x -> v
map G : x -> T

judgment (M, p) => (M', r)          @result M', r

---------------- val
(M, v) => (M, v)

M(x) = v
---------------- var
(M, x) => (M, v)

(M, e1) => (M, z1)
(M, e2) => (M, z2)
where z = z1 + z2
---------------------- plus
(M, e1 + e2) => (M, z)

(M, e1) => (M, z1)
(M, e2) => (M, z2)
where z1 < z2
------------------------- less-true
(M, e1 < e2) => (M, true)

(M, e1) => (M, z1)
(M, e2) => (M, z2)
where z1 >= z2
-------------------------- less-false
(M, e1 < e2) => (M, false)

(M, e) => (M, b)
b' != b
------------------ not
(M, !e) => (M, b')

---------------------- skip
(M, skip) => (M, done)

(M, e) => (M, v)
-------------------------------- assign
(M, x := e) => (M[x := v], done)

(M, s1) => (M1, done)
(M1, s2) => (M2, done)
------------------------- seq
(M, s1; s2) => (M2, done)

(M, e) => (M, true)
(M, s1) => (M', done)
--------------------------------------- if-true
(M, if e then s1 else s2) => (M', done)

(M, e) => (M, false)
(M, s2) => (M', done)
--------------------------------------- if-false
(M, if e then s1 else s2) => (M', done)

(M, e) => (M, true)
(M, s) => (M1, done)
(M1, while e do s) => (M2, done)
-------------------------------- while-true
(M, while e do s) => (M2, done)

(M, e) => (M, false)
------------------------------ while-false
(M, while e do s) => (M, done)

judgment G |- p : U

------------ t-int
G |- z : Int

------------- t-bool
G |- b : Bool

G(x) = T
---------- t-var
G |- x : T

G |- e1 : Int
G |- e2 : Int
------------------ t-plus
G |- e1 + e2 : Int

G |- e1 : Int
G |- e2 : Int
------------------- t-less
G |- e1 < e2 : Bool

G |- e : Bool
-------------- t-not
G |- !e : Bool

---------------- t-skip
G |- skip : Stmt

G(x) = T
G |- e : T
------------------ t-assign
G |- x := e : Stmt

G |- s1 : Stmt
G |- s2 : Stmt
------------------ t-seq
G |- s1; s2 : Stmt

G |- e : Bool
G |- s1 : Stmt
G |- s2 : Stmt
-------------------------------- t-if
G |- if e then s1 else s2 : Stmt

G |- e : Bool
G |- s : Stmt
------------------------ t-while
G |- while e do s : Stmt

judgment M matches G

dom(G) = dom(M)
for x in dom(M): {} |- M(x) : G(x)
---------------------------------- t-memory
M matches G

judgment r has type U

{} |- v : T
------------ t-value
v has type T

------------------ t-done
done has type Stmt

soundness
  index G, U
  configuration M matches G
  configuration G |- p : U
  result M' matches G
  result r has type U

bound size 6
bound lemma 4

lemma
(M, p) => (M1, r1)
(M, p) => (M2, r2)
------------------ determinism
M1 = M2

lemma
(M, e) => (M', v)
----------------- expressions-are-pure
M' = M

lemma
----------------------------------------------------- count-to-three
({x: 0}, while x < 3 do x := x + 1) => ({x: 3}, done)
