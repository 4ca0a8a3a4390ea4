// Judgments that open, make and compare binders. The tests ask queries of them.

name x, y
name a, b
syntax e ::= x | unit
           | \x. e  @right 0 @bind x in e
           | fix x y. e  @right 0 @bind x, y in e
           | both(x, ...)(y, ...) e1 e2 end  @bind x in e1 @bind y in e2
syntax v ::= <x, e>
syntax T ::= a | T -> T  @right 1 | all(a, ...). T  @right 0 @bind a in T

judgment e closes to v

--- close
\x. e closes to <x, e>

judgment e uses y twice

--- twice
both(x_1, ..., x_k)(x_1, ..., x_k) e e end uses y twice

judgment T ~ T

--- same-name
a ~ a

T1 ~ T3
T2 ~ T4
--- same-arrow
T1 -> T2 ~ T3 -> T4

T1 ~ T2
--- same-all
all(a_1, ..., a_k). T1 ~ all(a_1, ..., a_k). T2

judgment e has two names

x != y
--- two
fix x y. e has two names
