// A type and effect system. A result holds the set of operations that were performed.
name x, y
name p, q
set F : p
syntax e ::= x | v | e e  @left 9 | do p | mask p in e  @right 0
syntax v ::= unit | \x:T. e  @right 0 @bind x in e
syntax T ::= Unit | Fun(T, F, T)
map G : x -> T

judgment e => v ! F  @result v, F

---------- val
v => v ! ∅

e1 => \x:T. e ! F1    e2 => v2 ! F2    [v2/x]e => v ! F3
-------------------------------------------------------- app
e1 e2 => v ! F1 ∪ F2 ∪ F3

------------------ do
do p => unit ! {p}

e => v ! F
-------------------------- mask
mask p in e => v ! F ∖ {p}

judgment G |- e : T ! F

x: T ∈ G
-------------- t-var
G |- x : T ! ∅

-------------------- t-unit
G |- unit : Unit ! ∅

G, x: T1 |- e : T2 ! F
---------------------------------- t-abs
G |- \x:T1. e : Fun(T1, F, T2) ! ∅

G |- e1 : Fun(T1, F, T2) ! F1    G |- e2 : T1 ! F2
-------------------------------------------------- t-app
G |- e1 e2 : T2 ! F1 ∪ F2 ∪ F

---------------------- t-do
G |- do p : Unit ! {p}

G |- e : T ! F
------------------------------ t-mask
G |- mask p in e : T ! F ∖ {p}

soundness
  index T, F1
  configuration ∅ |- e : T ! F1
  result ∅ |- v : T ! ∅
  result F ⊆ F1

bound size 5
