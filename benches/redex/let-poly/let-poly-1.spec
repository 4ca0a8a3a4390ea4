// A function's type has its parameter's name where the parameter's type variable belongs.
// Counterexample: <empty, hd ((\x. x) 0)>

import "base.spec"
drop t-abs
syntax a += x

where i' = i + 1
i'; G, x : mono #i |- e then body(x, K) : T
------------------------------------------- t-abs
i; G |- \x. e then K : T

expect local-preservation fails
