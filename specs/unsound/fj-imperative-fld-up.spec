// Unsound: fld-up as the paper prints it looks the receiver up in the initial memory,
// which lacks an object that evaluating the receiver creates.

import "../fj-imperative.spec"
drop fld-up
drop lemmas

<M, e> => <M', o>
<M', e'> => <M'', o'>
M(o) = new C(o_1, ..., o_n)
fields(C) = (C_1 f_1, ..., C_n f_n)
i in 1..n
M''(o) = new C(o'_1, ..., o'_n)
-------------------------------------------------------------------------------- fld-up
<M, e.f_i = e'> => <M''[o := new C(o'_1, ..., o'_{i-1}, o', o'_{i+1}, ..., o'_n)], o'>

bound size 4
bound given 0

expect exists-progress fails
expect may-progress fails
