// install-value and let-rec may overwrite a slot that is not empty, and a procedure may call
// itself after it has boxed a captured slot.
// Counterexample: application(void, [install-value(0, void, boxenv(0, void))])

import "base.spec"
drop v-install-value v-let-rec

where n < k
k, false, no-self |- e1 : <s, C, D> -> <s1, _, _>
k, b, f |- e2 : <write(n, imm, s1), C, D> -> A
---------------------------------------------------- v-install-value
k, b, f |- install-value(n, e1, e2) : <s, C, D> -> A

where n <= k
s1 = push(n, imm, pop(n, s))
0 |- lams[l_1, ..., l_n] recursive s1
k, b, f |- e : <s1, C, D> -> A
------------------------------------------------------- v-let-rec
k, b, f |- let-rec([l_1, ..., l_n], e) : <s, C, D> -> A

s keeps s'
--------------------------- keeps-boxed
box-nc :: s keeps imm :: s'

expect lemma fails at safety
