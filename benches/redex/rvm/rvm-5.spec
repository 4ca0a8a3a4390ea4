// In one arm of a branch, let-rec may fill slots that lie outside the branch.
// Counterexample: let-void(more(zero), branch(false, let-rec([lam([], [0], void)], void), loc(0)))

import "base.spec"
drop v-let-rec

s = push(n, uninit, pop(n, s))
s1 = push(n, imm, pop(n, s))
0 |- lams[l_1, ..., l_n] recursive s1
k, b, f |- e : <s1, C, D> -> A
------------------------------------------------------- v-let-rec
k, b, f |- let-rec([l_1, ..., l_n], e) : <s, C, D> -> A

expect lemma fails at safety
