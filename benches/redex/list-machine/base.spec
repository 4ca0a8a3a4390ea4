// A register machine over cons cells, whose types tell empty lists from non-empty ones.
// Each block of a program declares the types that it expects of the registers.

name x, y
name l

syntax a ::= nil | pair(a, a)
syntax R ::= empty | R, x = a
syntax i ::= halt
           | jump l
           | if-nil x l
           | head x y           // y gets the head of x
           | tail x y
           | cons x1 x2 y
           | i; i               @right 1
syntax T ::= Nil | List T | Cons T
map G : x -> T
syntax b ::= block(G, i)
map P : l -> b

judgment R holds x = a
judgment R with x = a is R'

-------------------- read-here
R, x = a holds x = a

x != y
R holds x = a
--------------------- read-there
R, y = a' holds x = a

-------------------------------- write-here
R, x = a' with x = a is R, x = a

x != y
R with x = a is R'
---------------------------------- write-there
R, y = a' with x = a is R', y = a'

-------------------------------- write-new
empty with x = a is empty, x = a

judgment <P, R, i> => R'        @result R'

----------------- halt
<P, R, halt> => R

P(l) = block(G, i)
<P, R, i> => R'
-------------------- jump
<P, R, jump l> => R'

<P, R, i1; (i2; i3)> => R'
-------------------------- sequence
<P, R, (i1; i2); i3> => R'

R holds x = nil
P(l) = block(G, i')
<P, R, i'> => R'
--------------------------- branch-taken
<P, R, if-nil x l; i> => R'

R holds x = pair(a1, a2)
<P, R, i> => R'
--------------------------- branch-not-taken
<P, R, if-nil x l; i> => R'

R holds x = pair(a1, a2)
R with y = a1 is R1
<P, R1, i> => R'
------------------------- head
<P, R, head x y; i> => R'

R holds x = pair(a1, a2)
R with y = a2 is R1
<P, R1, i> => R'
------------------------- tail
<P, R, tail x y; i> => R'

R holds x1 = a1
R holds x2 = a2
R with y = pair(a1, a2) is R1
<P, R1, i> => R'
----------------------------- cons
<P, R, cons x1 x2 y; i> => R'

judgment T1 <: T2

---------- sub-nils
Nil <: Nil

------------- sub-nil
Nil <: List T

T1 <: T2
------------------ sub-list
List T1 <: List T2

T1 <: T2
------------------ sub-cons-list
Cons T1 <: List T2

T1 <: T2
------------------ sub-cons
Cons T1 <: Cons T2

judgment T1 join T2 is T3

------------------- join-nils
Nil join Nil is Nil

------------------------- join-list-nil
List T join Nil is List T

------------------------- join-nil-list
Nil join List T is List T

------------------------- join-cons-nil
Cons T join Nil is List T

------------------------- join-nil-cons
Nil join Cons T is List T

T1 join T2 is T
------------------------------ join-lists
List T1 join List T2 is List T

T1 join T2 is T
------------------------------ join-list-cons
List T1 join Cons T2 is List T

T1 join T2 is T
------------------------------ join-cons-list
Cons T1 join List T2 is List T

T1 join T2 is T
------------------------------ join-conses
Cons T1 join Cons T2 is Cons T

judgment T narrows to T'        // the type after a test for nil has failed

------------------ narrow-nil
Nil narrows to Nil

------------------------ narrow-list
List T narrows to Cons T

------------------------ narrow-cons
Cons T narrows to Cons T

judgment P / G may enter l
judgment P / G |- i leaves G'
judgment P / G |- i ends

P(l) = block(G', i)
for x in dom(G'): G(x) <: G'(x)
------------------------------- t-label
P / G may enter l

P / G |- i1 leaves G1
P / G1 |- i2 leaves G2
------------------------- t-sequence
P / G |- i1; i2 leaves G2

G(x) = T
P / G[x := Nil] may enter l
T narrows to T'
------------------------------------- t-branch
P / G |- if-nil x l leaves G[x := T']

G(x) = Cons T
---------------------------------- t-head
P / G |- head x y leaves G[y := T]

G(x) = Cons T
--------------------------------------- t-tail
P / G |- tail x y leaves G[y := List T]

G(x1) = T1
G(x2) = T2
List T1 join T2 is List T
------------------------------------------- t-cons
P / G |- cons x1 x2 y leaves G[y := Cons T]

------------------ t-halt
P / G |- halt ends

P / G may enter l
-------------------- t-jump
P / G |- jump l ends

P / G |- i1 leaves G1
P / G1 |- i2 ends
--------------------- t-then
P / G |- i1; i2 ends

judgment P |- b ok
judgment |- a : T
judgment |- R : G

P / G |- i ends
------------------- t-block
P |- block(G, i) ok

------------ t-nil
|- nil : Nil

--------------- t-nil-list
|- nil : List T

|- a1 : T
|- a2 : List T
------------------------ t-pair
|- pair(a1, a2) : Cons T

|- a1 : T
|- a2 : List T
------------------------ t-pair-list
|- pair(a1, a2) : List T

------------- t-no-registers
|- empty : {}

|- R : G
|- a : T
----------------------- t-register
|- R, x = a : G[x := T]

soundness
  configuration for l in dom(P): P |- P(l) ok
  configuration |- R : G
  configuration P / G |- i ends
  result |- R' : G'
