// One arm of a branch may box a slot that lies outside the branch.
// Counterexample: let-one(void, branch(false, boxenv(0, void), loc-box(0)))

import "base.spec"
drop v-boxenv

slot(n, s) = imm
k, b, f |- e : <write(n, box, s), C, D> -> A
-------------------------------------------- v-boxenv
k, b, f |- boxenv(n, e) : <s, C, D> -> A

expect lemma fails at safety
