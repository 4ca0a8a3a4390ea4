// What stlc, poly-stlc and stlc-sub share: variables, application, curried addition,
// and an error that ends the run. Each model adds its own functions and lists.

name x, y, z
int n

syntax c ::= n | +
syntax e ::= x | c | e e        @left 9
syntax v within e ::= c | + v
syntax r ::= v | error
syntax T ::= int | T -> T       @right 1
syntax G ::= empty | G, x : T

judgment e => r                 @result r
judgment v1 on v2 runs e        // a call that goes on with e
judgment v1 on v2 gives r       // a call that is done at once

------ constant
c => c

e1 => v1
e2 => v2
v1 on v2 runs e
e => r
--------------- call
e1 e2 => r

e1 => v1
e2 => v2
v1 on v2 gives r
---------------- primitive
e1 e2 => r

e1 => error
-------------- error-left
e1 e2 => error

e1 => v1
e2 => error
-------------- error-right
e1 e2 => error

---------------- plus-1
+ on v gives + v

where n = n1 + n2
------------------ plus-2
+ n1 on n2 gives n

judgment G has x : T
judgment c :: T
judgment G |- e : T
judgment r fits T

------------------ lookup-here
G, x : T has x : T

x != y
G has x : T
------------------- lookup-there
G, y : T' has x : T

-------- t-int
n :: int

---------------------- t-plus
+ :: int -> int -> int

G has x : T
----------- t-var
G |- x : T

c :: T
---------- t-constant
G |- c : T

G |- e1 : T1 -> T2
G |- e2 : T1
------------------ t-app
G |- e1 e2 : T2

empty |- v : T
-------------- t-value
v fits T

------------ t-error
error fits T
