// While loops, where the types say which variables are surely assigned.
name x, y
int z
syntax a ::= z | x | a - a @left 6
syntax c ::= skip | x := a | c; c @right 1 | while a do c @right 2
map M : x -> z
judgment M |- a ~> z
judgment <c, M> => M' @result M'

----------- num
M |- z ~> z

M(x) = z
----------- var
M |- x ~> z

M |- a1 ~> z1
M |- a2 ~> z2
where z = z1 - z2
----------------- minus
M |- a1 - a2 ~> z

-------------- skip
<skip, M> => M

M |- a ~> z
------------------------ assign
<x := a, M> => M[x := z]

<c1, M> => M1
<c2, M1> => M2
----------------- seq
<c1; c2, M> => M2

M |- a ~> z
where z <= 0
---------------------- while-false
<while a do c, M> => M

M |- a ~> z
where z > 0
<c, M> => M1
<while a do c, M1> => M2
------------------------ while-true
<while a do c, M> => M2

syntax U ::= def
map D : x -> U
judgment D |- a ok
judgment D |- c -| D

--------- ok-num
D |- z ok

x in dom(D)
----------- ok-var
D |- x ok

D |- a1 ok
D |- a2 ok
--------------- ok-minus
D |- a1 - a2 ok

-------------- ok-skip
D |- skip -| D

D |- a ok
-------------------------- ok-assign
D |- x := a -| D[x := def]

D |- c1 -| D1
D1 |- c2 -| D2
----------------- ok-seq
D |- c1; c2 -| D2

D |- a ok
D |- c -| D1
---------------------- ok-while
D |- while a do c -| D

soundness
  index D'
  configuration dom(D) = dom(M)
  configuration D |- c -| D'
  result for x in dom(D'): x in dom(M')

bound size 5
