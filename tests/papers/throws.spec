// Checked exceptions. One that no handler names passes through it.
name x
name X includes A, B
set E : X
syntax e ::= x | v | e e @left 9 | throw X | try e1 catch X => e2 @right 0
syntax v ::= unit | \x:T. e @right 0 @bind x in e
syntax r ::= v | thrown X
syntax T ::= Unit | T -> T throws E @right 1
map G : x -> T
judgment e ⇓ r @result r
propagate thrown X

--- val
v ⇓ v

e1 ⇓ \x:T. e    e2 ⇓ v    [v/x]e ⇓ r
--- app
e1 e2 ⇓ r

--- throw
throw X ⇓ thrown X

e1 ⇓ v
--- try
try e1 catch X => e2 ⇓ v

e1 ⇓ thrown X    e2 ⇓ r
--- catch
try e1 catch X => e2 ⇓ r

judgment G |- e : T ! E

x:T ∈ G
--- t-var
G |- x : T ! ∅

--- t-unit
G |- unit : Unit ! {}

G, x:T1 |- e : T2 ! E
--- t-abs
G |- \x:T1. e : T1 -> T2 throws E ! ∅

G |- e1 : T1 -> T2 throws E ! E1    G |- e2 : T1 ! E2
--- t-app
G |- e1 e2 : T2 ! E ∪ E1 ∪ E2

--- t-throw
G |- throw X : T ! {X}

G |- e1 : T ! E1    G |- e2 : T ! E2
--- t-try
G |- try e1 catch X => e2 : T ! E1 ∖ {X} ∪ E2

soundness
  index T, E
  configuration ∅ |- e : T ! E'    E' ⊆ E
  result (r = v and ∅ |- v : T ! ∅) or (exists X in E: r = thrown X)

bound size 4
