// An ML core: unannotated functions, lists, references, and a let that is polymorphic
// only where it binds a value.

name x, y
name l
int n

syntax c ::= n | + | nil | cons | hd | tl | new | get | set
syntax e ::= x | c | l
           | e e                    @left 9
           | \x. e                  @right 0 @bind x in e
           | let x = e1 in e2       @right 0 @bind x in e2
syntax w within e ::= c | l | \x. e
syntax v within e ::= w | + v | cons v | cons v v | set v
syntax r ::= v | error
syntax T ::= int
           | T -> T                 @right 1
           | list T                 @right 5
           | ref T                  @right 5
map M : l -> v
map S : l -> T

judgment <M, e> => <M', r>          @result M', r
judgment <M, v1 on v2> gives <M', r>

---------------- atom
<M, w> => <M, w>

<M, e1> => <M1, \x. e>
<M1, e2> => <M2, v>
<M2, e[v/x]> => <M3, r>
----------------------- call
<M, e1 e2> => <M3, r>

<M, e1> => <M1, v1>
<M1, e2> => <M2, v2>
<M2, v1 on v2> gives <M3, r>
---------------------------- primitive
<M, e1 e2> => <M3, r>

<M, e1> => <M1, new>
<M1, e2> => <M2, v>
l fresh
----------------------------- new
<M, e1 e2> => <M2[l := v], l>

<M, e1> => <M1, v>
<M1, e2[v/x]> => <M2, r>
-------------------------------- let
<M, let x = e1 in e2> => <M2, r>

<M, e1> => <M1, error>
------------------------- error-left
<M, e1 e2> => <M1, error>

<M, e1> => <M1, v>
<M1, e2> => <M2, error>
------------------------- error-right
<M, e1 e2> => <M2, error>

<M, e1> => <M1, error>
------------------------------------ error-let
<M, let x = e1 in e2> => <M1, error>

-------------------------- plus-1
<M, + on v> gives <M, + v>

where n = n1 + n2
---------------------------- plus-2
<M, + n1 on n2> gives <M, n>

-------------------------------- cons-1
<M, cons on v> gives <M, cons v>

---------------------------------------- cons-2
<M, cons v1 on v2> gives <M, cons v1 v2>

----------------------------------- hd
<M, hd on cons v1 v2> gives <M, v1>

----------------------------------- tl
<M, tl on cons v1 v2> gives <M, v2>

------------------------------- hd-nil
<M, hd on nil> gives <M, error>

------------------------------- tl-nil
<M, tl on nil> gives <M, error>

M(l) = v
-------------------------- get
<M, get on l> gives <M, v>

------------------------------ set-1
<M, set on v> gives <M, set v>

M(l) = v'
------------------------------------- set-2
<M, set l on v> gives <M[l := v], v'>

// A variable has one type, or stands for an expression that is typed afresh at each use,
// which is the same as substituting it into the body of its let.
syntax B ::= mono T | poly(G, e)
map G : x -> B

judgment c :: T
judgment S; G |- e : T
judgment S |- B yields T
judgment S; G |- e binds B
judgment S |- r fits T

-------- t-int
n :: int

---------------------- t-plus
+ :: int -> int -> int

------------- t-nil
nil :: list T

----------------------------- t-cons
cons :: T -> list T -> list T

----------------- t-hd
hd :: list T -> T

---------------------- t-tl
tl :: list T -> list T

----------------- t-new
new :: T -> ref T

----------------- t-get
get :: ref T -> T

---------------------- t-set
set :: ref T -> T -> T

c :: T
------------- t-constant
S; G |- c : T

S(l) = T
----------------- t-location
S; G |- l : ref T

G(x) = B
S |- B yields T
--------------- t-var
S; G |- x : T

S; G[x := mono T1] |- e : T2
---------------------------- t-abs
S; G |- \x. e : T1 -> T2

S; G |- e1 : T1 -> T2
S; G |- e2 : T1
--------------------- t-app
S; G |- e1 e2 : T2

S; G |- e1 binds B
S; G[x := B] |- e2 : T
---------------------------- t-let
S; G |- let x = e1 in e2 : T

S; G |- e : T
e is v
-------------------------- bind-value
S; G |- e binds poly(G, e)

S; G |- e : T
e is not v
---------------------- bind-other
S; G |- e binds mono T

-------------------- use-mono
S |- mono T yields T

S; G |- e : T
------------------------ use-poly
S |- poly(G, e) yields T

S; {} |- v : T
-------------- t-value
S |- v fits T

----------------- t-error
S |- error fits T

judgment S types M

dom(S) = dom(M)
for l in dom(M): S; {} |- M(l) : S(l)
------------------------------------- t-store
S types M

soundness
  index T
  configuration S types M
  configuration S; {} |- e : T
  result S types M'
  result S |- r fits T

bound size 7
