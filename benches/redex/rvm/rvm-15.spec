// The procedures of a case-lam may take references, which no caller knows to pass.
// Counterexample: application(case-lam([lam([ref], [], loc-box(0))]), [void])

import "base.spec"
drop v-case-lam

for i in 1..n: nowhere |- l_i closes s
------------------------------------------------------------- v-case-lam
k, b, f |- case-lam([l_1, ..., l_n]) : <s, C, D> -> <s, C, D>

expect lemma fails at safety
