// Sum types and an empty type; `case` binds two names.
name x, y
syntax e ::= x
           | unit
           | inl e @right 8
           | inr e @right 8
           | case e of x => e1 or y => e2 @right 0 @bind x in e1 @bind y in e2
           | absurd e @right 8
syntax v within e ::= unit | inl v | inr v
syntax T ::= Unit | Void | T + T @left 3
map G : x -> T
judgment e ⇓ v @result v

----------- unit
unit ⇓ unit

e ⇓ v
------------- inl
inl e ⇓ inl v

e ⇓ v
------------- inr
inr e ⇓ inr v

e ⇓ inl v1
e1[v1/x] ⇓ v
-------------------------------- case-l
case e of x => e1 or y => e2 ⇓ v

e ⇓ inr v1
e2[v1/y] ⇓ v
-------------------------------- case-r
case e of x => e1 or y => e2 ⇓ v

e ⇓ v
------------ absurd
absurd e ⇓ v

judgment G |- e : T

G(x) = T
---------- t-var
G |- x : T

---------------- t-unit
G |- unit : Unit

G |- e : T1
-------------------- t-inl
G |- inl e : T1 + T2

G |- e : T2
-------------------- t-inr
G |- inr e : T1 + T2

G |- e : Void
----------------- t-absurd
G |- absurd e : T

G |- e : T1 + T2
G[x := T1] |- e1 : T
G[y := T2] |- e2 : T
------------------------------------- t-case
G |- case e of x => e1 or y => e2 : T

soundness
  index T
  configuration {} |- e : T
  result {} |- v : T

bound size 8
