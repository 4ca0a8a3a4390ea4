// The procedures of a case-lam are not verified.
// Counterexample: case-lam([lam([], [0], void)])

import "base.spec"
drop v-case-lam

for i in 1..n: l_i by-value
--------------------------------------------- v-case-lam
k, b, f |- case-lam([l_1, ..., l_n]) : A -> A

expect lemma fails at safety
