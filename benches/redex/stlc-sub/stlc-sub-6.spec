// The fault of stlc-sub-1, checked for soundness in place of the equivalence.
// Smallest counterexample (size 5): (\x:int. x) 0

import "stlc-sub-1.spec"
import "../soundness.spec"
drop contraction

expect local-preservation fails at call
