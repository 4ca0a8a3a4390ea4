// Balancing lacks the case of a red left child with a red left child.
// Smallest counterexample (size 7): inserting 0 into B(R(E, 1, E), 2, E)

import "base.spec"
drop left-left

expect lemma fails at insert-keeps-invariant
