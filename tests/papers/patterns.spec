// Patterns that bind, and an error that passes through every rule that does not handle it.
name x, y
nat n
syntax p ::= x | <p, p>
syntax e ::= x | n | <e, e> | fail
           | succ e               @right 8
           | let p = e1 in e2     @right 0 @bind x of p in e2
           | try e1 else e2       @right 0
syntax v within e ::= n | <v, v>
syntax r ::= v | error
syntax T ::= Nat | T * T  @left 3
map G : x -> T
map E : x -> v

function match(p, v) = E
  match(x, v) = {x: v}
  match(<p1, p2>, <v1, v2>) = match(p1, v1) ⊎ match(p2, v2)

function binds(p, T) = G
  binds(x, T) = {x: T}
  binds(<p1, p2>, T1 * T2) = binds(p1, T1) ⊎ binds(p2, T2)

judgment e => r  @result r
propagate error

------ num
n => n

------------- fail
fail => error

e1 => v1    e2 => v2
-------------------- pair
<e1, e2> => <v1, v2>

e => n    where n' = n + 1
-------------------------- succ
succ e => n'

e1 => v
match(p, v) = {x_1: v_1, ..., x_k: v_k}
[v_1/x_1, ..., v_k/x_k]e2 => r
------------------------------ let
let p = e1 in e2 => r

e1 => v
------------------- try
try e1 else e2 => v

e1 => error    e2 => r
---------------------- catch
try e1 else e2 => r

judgment G |- e : T

x: T ∈ G
---------- t-var
G |- x : T

------------ t-num
G |- n : Nat

------------- t-fail
G |- fail : T

G |- e1 : T1    G |- e2 : T2
---------------------------- t-pair
G |- <e1, e2> : T1 * T2

G |- e : Nat
----------------- t-succ
G |- succ e : Nat

G |- e1 : T1    G, binds(p, T1) |- e2 : T
----------------------------------------- t-let
G |- let p = e1 in e2 : T

G |- e1 : T    G |- e2 : T
-------------------------- t-try
G |- try e1 else e2 : T

soundness
  index T
  configuration ∅ |- e : T
  result r = error or (r = v and ∅ |- v : T)

bound size 5
