// Types with variables, and their unification by rewriting a list of equations.

nat i

syntax a, b ::= #i
syntax T ::= int | a
           | T -> T                 @right 1
           | list T                 @right 5
           | ref T                  @right 5
syntax q ::= T ~ T
syntax Q ::= [q, ...]
syntax s ::= identity | a to T; s

function replace(a, T, T) = T
  replace(a, T, a) = T
  replace(a, T, b) = b
  replace(a, T, int) = int
  replace(a, T, T1 -> T2) = replace(a, T, T1) -> replace(a, T, T2)
  replace(a, T, list T1) = list replace(a, T, T1)
  replace(a, T, ref T1) = ref replace(a, T, T1)

function eliminate(a, T, q) = q
  eliminate(a, T, T1 ~ T2) = replace(a, T, T1) ~ replace(a, T, T2)

function apply(s, T) = T
  apply(identity, T) = T
  apply(a to T1; s, T) = apply(s, replace(a, T1, T))

judgment a avoids T

a != b
---------- avoids-variable
a avoids b

------------ avoids-int
a avoids int

a avoids T1
a avoids T2
----------------- avoids-function
a avoids T1 -> T2

a avoids T
--------------- avoids-list
a avoids list T

a avoids T
-------------- avoids-ref
a avoids ref T

judgment Q solves to s

--------------------- u-done
[] solves to identity

[q_1, ..., q_k] solves to s
---------------------------------- u-same
[a ~ a, q_1, ..., q_k] solves to s

[q_1, ..., q_k] solves to s
-------------------------------------- u-int
[int ~ int, q_1, ..., q_k] solves to s

[T1 ~ T1', T2 ~ T2', q_1, ..., q_k] solves to s
-------------------------------------------------- u-function
[T1 -> T2 ~ T1' -> T2', q_1, ..., q_k] solves to s

[T ~ T', q_1, ..., q_k] solves to s
--------------------------------------------- u-list
[list T ~ list T', q_1, ..., q_k] solves to s

[T ~ T', q_1, ..., q_k] solves to s
------------------------------------------- u-ref
[ref T ~ ref T', q_1, ..., q_k] solves to s

T is not a
[a ~ T, q_1, ..., q_k] solves to s
---------------------------------- u-orient
[T ~ a, q_1, ..., q_k] solves to s

a avoids T
for j in 1..k: eliminate(a, T, q_j) = q'_j
[q'_1, ..., q'_k] solves to s
---------------------------------------------------- u-variable
[a ~ T, q_1, ..., q_k] solves to a to apply(s, T); s

// The second type is an instance of the first.
syntax I ::= unbound | I, a is T
judgment T1 generalises T2
judgment I |- T1 matches T2 with I'

function image(I, a) = T
  image((I, a is T), a) = T
  image((I, b is T), a) = image(I, a)

unbound |- T1 matches T2 with _
------------------------------- instance
T1 generalises T2

not (image(I, a) = _)
------------------------------- match-new
I |- a matches T with I, a is T

image(I, a) = T
----------------------- match-again
I |- a matches T with I

--------------------------- match-int
I |- int matches int with I

I |- T1 matches T1' with I1
I1 |- T2 matches T2' with I2
---------------------------------------- match-function
I |- T1 -> T2 matches T1' -> T2' with I2

I |- T matches T' with I'
----------------------------------- match-list
I |- list T matches list T' with I'

I |- T matches T' with I'
--------------------------------- match-ref
I |- ref T matches ref T' with I'
