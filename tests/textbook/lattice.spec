// Unions, intersections and pairs, ordered by "is at least": the larger type stands on the left.

name x
nat n
syntax e ::= x | n | yes | (e, e) | fst e @right 8 | inc e @right 8 | e <+> e @left 3
           | \x:T. e @right 0 @bind x in e | e e @left 9
syntax v within e ::= n | yes | (v, v) | \x:T. e
syntax T, S, U ::= Any | Int | Bool | T * T @left 5 | T & T @left 4 | T + T @left 3 | T -> T @right 1
syntax G ::= nil | G, x:T

judgment e => v  @result v

------ numeral
n => n

---------- yes
yes => yes

------------------ function
\x:T. e => \x:T. e

e1 => v1    e2 => v2
-------------------- pair
(e1, e2) => (v1, v2)

e => (v1, v2)
------------- fst
fst e => v1

e => n    where n' = n + 1
-------------------------- inc
inc e => n'

e1 => v
------------- left
e1 <+> e2 => v

e2 => v
------------- right
e1 <+> e2 => v

e1 => \x:T. e    e2 => v2    e[v2/x] => v
----------------------------------------- call
e1 e2 => v

judgment T :> S

------ same
T :> T

U :> S    T :> U
---------------- chain
T :> S

-------- any
Any :> S

---------- join-left
S + T :> S

---------- join-right
S + T :> T

U :> S    U :> T
---------------- join
U :> S + T

---------- meet-left
S :> S & T

---------- meet-right
T :> S & T

S :> U    T :> U
---------------- meet
S & T :> U

T1 :> S1    T2 :> S2
-------------------- pairs
T1 * T2 :> S1 * S2

S1 :> T1    T2 :> S2
-------------------- arrows
T1 -> T2 :> S1 -> S2

judgment G |- e : T

--------------- here
G, x:T |- x : T

G |- x : T    x != x'
--------------------- there
G, x':S |- x : T

------------ t-numeral
G |- n : Int

--------------- t-yes
G |- yes : Bool

G |- e1 : S    G |- e2 : T
-------------------------- t-pair
G |- (e1, e2) : S * T

G |- e : S * T
-------------- t-fst
G |- fst e : S

G |- e : Int
---------------- t-inc
G |- inc e : Int

G |- e1 : T    G |- e2 : T
-------------------------- t-or
G |- e1 <+> e2 : T

G, x:S |- e : T
--------------------- t-function
G |- \x:S. e : S -> T

G |- e1 : S -> T    G |- e2 : S
------------------------------- t-call
G |- e1 e2 : T

T :> S    G |- e : S
-------------------- loosen
G |- e : T

soundness
  index T
  configuration nil |- e : T
  result nil |- v : T
