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
syntax M ::= empty | M, l = v
map S : l -> T

judgment <M, e> => <M', r>          @result M', r
judgment <M, v1 on v2> gives <M', r>
judgment M holds l = v
judgment M with l = v is M'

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
------------------------------ new
<M, e1 e2> => <(M2, l = v), l>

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

M holds l = v
-------------------------- get
<M, get on l> gives <M, v>

------------------------------ set-1
<M, set on v> gives <M, set v>

M holds l = v'
M with l = v is M'
------------------------------ set-2
<M, set l on v> gives <M', v'>

-------------------- read-here
M, l = v holds l = v

l != l'
M holds l = v
---------------------- read-there
M, l' = v' holds l = v

-------------------------------- write-here
M, l = v' with l = v is M, l = v

l != l'
M with l = v is M'
------------------------------------ write-there
M, l' = v' with l = v is M', l' = v'

// A variable has one type, or stands for an expression that is typed afresh at each use,
// which is the same as substituting it into the body of its let.
syntax B ::= mono T | poly(G, e)
map G : x -> B

judgment c :: T
judgment S; G |- e : T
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

G(x) = mono T
------------- t-var-mono
S; G |- x : T

G(x) = poly(G', e)
S; G' |- e : T
------------------ t-var-poly
S; G |- x : T

S; G[x := mono T1] |- e : T2
---------------------------- t-abs
S; G |- \x. e : T1 -> T2

S; G |- e1 : T1 -> T2
S; G |- e2 : T1
--------------------- t-app
S; G |- e1 e2 : T2

S; G |- v : T1
S; G[x := poly(G, v)] |- e : T
------------------------------ t-let-poly
S; G |- let x = v in e : T

S; G |- e1 : T1
e1 is not v
S; G[x := mono T1] |- e2 : T
---------------------------- t-let-mono
S; G |- let x = e1 in e2 : T

S; {} |- v : T
-------------- t-value
S |- v fits T

----------------- t-error
S |- error fits T

judgment S |- M has S'

----------------- t-empty
S |- empty has {}

S |- M has S'
l not in dom(S')
S; {} |- v : T
---------------------------- t-cell
S |- M, l = v has S'[l := T]

soundness
  index T
  configuration S |- M has S
  configuration S; {} |- e : T
  result S |- M' has S
  result S |- r fits T

bound size 7
