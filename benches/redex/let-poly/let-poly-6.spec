// The occurs check does not look inside function types.
// Counterexample: <empty, (\x. x x) +>

import "base.spec"
drop avoids-function

----------------- avoids-function
a avoids T1 -> T2

expect local-preservation fails
