// One metavariable stands in two binders, and t-case checks e2 under T1 instead of T2.

name x, y
nat n
syntax e ::= x | n | inl e @right 8 | inr e @right 8 | case e of x. e1 or y. e2 end @bind x in e1 @bind y in e2
syntax v within e ::= n | inl v | inr v
syntax T ::= Nat | T + T @right 3
map G : x -> T
judgment e => v @result v

--- num
n => n

e => v
--- inl
inl e => inl v

e => v
--- inr
inr e => inr v

e => inl v
e1[v/x] => v'
--- case-left
case e of x. e1 or x. e2 end => v'

e => inr v
e2[v/x] => v'
--- case-right
case e of x. e1 or x. e2 end => v'

judgment G |- e : T

--- t-var
G |- x : G(x)

--- t-num
G |- n : Nat

G |- e : T1
--- t-inl
G |- inl e : T1 + T2

G |- e : T2
--- t-inr
G |- inr e : T1 + T2

G |- e : T1 + T2
G[x := T1] |- e1 : T
G[x := T1] |- e2 : T
--- t-case
G |- case e of x. e1 or x. e2 end : T

soundness
  index T
  configuration {} |- e : T
  result {} |- v : T

bound size 6
expect local-preservation fails at case-right
