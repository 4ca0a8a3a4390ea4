// Unsound: a class may narrow the type of an inherited field, and an assignment through the
// superclass stores too wide a value.

import "../fj-imperative.spec"
drop fields-class
drop examples
drop lemmas

CT(C) = class extends D fields (T'_1 f'_1, ..., T'_k f'_k) methods (_)
fields(D) = (T_1 f_1, ..., T_n f_n)
distinct(f_1, ..., f_n, f'_1, ..., f'_k)
-------------------------------------------------------------- fields-class
fields(C) = (T_1 f_1, ..., T_n f_n, T'_1 f'_1, ..., T'_k f'_k)

CT(C) = class extends D fields (T' f) methods (_)
fields(D) = (fd_1, ..., fd_k, T f, fd'_1, ..., fd'_n)
T' <: T
------------------------------------------------------ fields-narrowed
fields(C) = (fd_1, ..., fd_k, T' f, fd'_1, ..., fd'_n)

// A method that allocates in a loop is costly to follow, and none is needed here.
bound size 5
bound given 6
bound parts 4
bound fuel 4

expect local-preservation fails at fld-up
