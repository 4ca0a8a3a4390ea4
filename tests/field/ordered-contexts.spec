// STLC with let and ordered contexts.
name x, y
syntax e ::= x | v | e e @left 9 | let x = e1 in e2 @right 0 @bind x in e2
syntax v ::= unit | \x:A. e @right 0 @bind x in e
syntax A, B ::= Unit | A -> A @right 1
syntax H ::= empty | H, x:A

judgment e => v @result v

--- val
v => v

e1 => \x:A. e
e2 => v2
e[v2/x] => v
--- app
e1 e2 => v

e1 => v1
e2[v1/x] => v
--- let
let x = e1 in e2 => v

judgment x:A in H

--- here
x:A in H, x:A

x:A in H
x != y
--- there
x:A in H, y:B

judgment H |- e : A

x:A in H
--- t-var
H |- x : A

--- t-unit
H |- unit : Unit

H, x:A |- e : B
--- t-abs
H |- \x:A. e : A -> B

H |- e1 : A -> B
H |- e2 : A
--- t-app
H |- e1 e2 : B

H |- e1 : A
H, x:A |- e2 : B
--- t-let
H |- let x = e1 in e2 : B

soundness
  index A
  configuration empty |- e : A
  result empty |- v : A

bound size 4
bound lemma 3

judgment H inside H'

--- inside-empty
empty inside H'

H inside H'
--- inside-var
H, x:A inside H', x:A

judgment H without x:A gives H'

--- without-first
empty, x:A without x:A gives empty

H without x:A gives H'
y != x
--- without-var
H, y:B without x:A gives H', y:B

lemma
x:A in H
H inside H'
--- weaken-var
x:A in H'

lemma
H |- e : A
H inside H'
--- weaken
H' |- e : A

lemma
H without x:A gives H'
x:B in H
--- removed
B = A

lemma
H without x:A gives H'
y:B in H
y != x
--- kept
y:B in H'

lemma
H |- e : B
H without x:A gives H'
empty |- v : A
--- substitution
H' |- e[v/x] : B
