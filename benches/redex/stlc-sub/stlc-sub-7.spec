// The fault of stlc-sub-2, checked for soundness in place of the equivalence.
// Smallest counterexample (size 7): (\x:int. \y:int. y) 0

import "stlc-sub-2.spec"
import "../soundness.spec"
drop contraction

expect local-preservation fails at call
