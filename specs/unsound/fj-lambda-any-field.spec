// Unsound: t-field-access as the paper prints it concludes e.f, not e.f_i, so an object
// that has one field seems to have all.

import "../fj-lambda.spec"
drop t-field-access
drop lemmas

G |- e : C
fields(C) = (T_1 f_1, ..., T_n f_n)
i in 1..n
-------------- t-field-access
G |- e.f : T_i

bound size 3
bound given 0

expect exists-progress fails
expect forall-progress fails at field-access
expect may-progress fails
