// Unsound: a class may leave out a method of an interface that it implements.

import "../fj-lambda.spec"
drop clash-override
drop examples
drop lemmas

T extends T'
mtype(T, m) = s
mtype(T', m) = s'
s != s'
--------- clash-override
T clashes

bound size 2
bound given 5

expect forall-progress fails
expect may-progress fails
