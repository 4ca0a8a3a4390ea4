// The unifier has no occurs check.
// Counterexample: <empty, (\x. x x) hd>

import "base.spec"
drop u-same u-variable

for j in 1..k: eliminate(a, T, q_j) = q'_j
[q'_1, ..., q'_k] solves to s
---------------------------------------------------- u-variable
[a ~ T, q_1, ..., q_k] solves to a to apply(s, T); s

expect local-preservation fails
