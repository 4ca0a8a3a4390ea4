// β shifts neither the argument nor the result.
// Counterexample to both lemmas (size 7): \Bool. (\Bool. #1) #0

import "base.spec"
drop beta

------------------------------- beta
beta(e1, e2) = subst(0, e2, e1)

expect lemma fails at single-step
expect lemma fails at multi-step
