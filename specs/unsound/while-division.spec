// Unsound: the types do not rule out a division by zero, and no rule evaluates one.

import "../while.spec"
drop lemmas

syntax e += e div e     @left 7

(M, e1) => (M, z1)
(M, e2) => (M, z2)
where z2 != 0 and z = z1 / z2
----------------------------- div
(M, e1 div e2) => (M, z)

G |- e1 : Int
G |- e2 : Int
-------------------- t-div
G |- e1 div e2 : Int

bound size 3

expect forall-progress fails at div
expect may-progress fails
