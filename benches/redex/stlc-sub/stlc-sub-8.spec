// The fault of stlc-sub-3, checked for soundness in place of the equivalence.
// Smallest counterexample (size 7): (\x:int. + x) 0

import "stlc-sub-3.spec"
import "../soundness.spec"
drop contraction

expect local-preservation fails at call
