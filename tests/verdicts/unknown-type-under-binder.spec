// Sound. In `\x. /\a. x`, the unknown type of x must not come to mention a.

name x
name a
syntax e ::= x | v | e[T] @left 9
syntax v ::= \x. e @right 0 @bind x in e | /\a. e @right 0 @bind a in e
syntax T ::= a | T -> T @right 1 | all a. T @right 0 @bind a in T
map G : x -> T
judgment e => v @result v

--- val
v => v

e => /\a. e'
e'[T/a] => v
--- tapp
e[T] => v

judgment G |- e : T

G(x) = T
--- t-var
G |- x : T

G[x := T1] |- e : T2
--- t-abs
G |- \x. e : T1 -> T2

G |- e : T
--- t-tabs
G |- /\a. e : all a. T

G |- e : all a. T
--- t-tapp
G |- e[T'] : T[T'/a]

soundness
  index T
  configuration {} |- e : T
  result {} |- v : T

bound size 5
