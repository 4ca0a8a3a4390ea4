// Types are intervals of integers.
int z
syntax e ::= z | e + e @left 5 | e / e @left 6
syntax T ::= [z, z]
judgment e => z @result z

------ num
z => z

e1 => z1
e2 => z2
where z = z1 + z2
----------------- add
e1 + e2 => z

e1 => z1
e2 => z2
where z = z1 / z2
----------------- div
e1 / e2 => z

judgment |- e : T

where z1 <= z and z <= z2
------------------------- t-num
|- z : [z1, z2]

|- e1 : [z1, z2]
|- e2 : [z3, z4]
where z5 <= z1 + z3 and z2 + z4 <= z6
------------------------------------- t-add
|- e1 + e2 : [z5, z6]

|- e1 : [z1, z2]
|- e2 : [z3, z4]
where z1 >= 0 and z3 > 0
------------------------ t-div
|- e1 / e2 : [0, z2]

soundness
  index T
  configuration |- e : T
  result |- z : T

bound size 5
