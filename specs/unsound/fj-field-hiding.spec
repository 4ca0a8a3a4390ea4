// Unsound: a class may declare a field that it also inherits, and an access may read either.

import "../fj-lambda.spec"
drop ok-class
drop examples
drop lemmas

CT(C) = class extends _ implements (_) fields (T_1 f_1, ..., T_n f_n) methods (md_1, ..., md_k)
C != Object
fields(C) = (_)
distinct(f_1, ..., f_n)
for i in 1..k: md_i ok in C
not C clashes
------------- ok-class
C ok

bound size 5
bound given 6

expect local-preservation fails at field-access
