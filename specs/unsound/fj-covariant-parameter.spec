// Unsound: an override may narrow its parameter types, and a caller that knows only the
// supertype passes it too wide an argument.

import "../fj-lambda.spec"
drop clash-override
drop examples
drop lemmas

judgment T overrides m of s

mtype(T, m) = (T'_1, ..., T'_n) -> T''
for i in 1..n: T'_i <: T_i
--------------------------------------- override
T overrides m of (T_1, ..., T_n) -> T''

T extends T'
mtype(T', m) = s
not T overrides m of s
---------------------- clash-override
T clashes

// Two classes with one method each.
bound size 3
bound given 12
bound parts 4

expect local-preservation fails at invk
