// Values carry a level, and a table says where each level may flow. Subsumption follows any
// number of steps but evaluation only one, so a table that is not transitive is unsound.
name l

syntax e ::= v | send e to l @right 2
syntax v ::= at l
syntax row ::= [l, ...]
map F : l -> row

given F
  require for l in dom(F): l ok

judgment l ok

F(l) = [l_1, ..., l_n]
for i in 1..n: l_i in dom(F)
---------------------------- ok
l ok

judgment l flows l

--------- stays
l flows l

F(l) = [l_1, ..., l_n]
i in 1..n
---------------------- listed
l flows l_i

judgment e => v @result v

------ val
v => v

e => at l1
l1 flows l2
--------------------- send
send e to l2 => at l2

judgment |- e : l

l in dom(F)
----------- t-at
|- at l : l

|- e : l
------------------- t-send
|- send e to l : l

|- e : l1
l1 flows l2
----------- t-sub
|- e : l2

soundness
  index l
  configuration |- e : l
  result |- v : l

bound size 3
