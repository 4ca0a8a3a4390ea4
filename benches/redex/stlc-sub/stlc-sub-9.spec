// The fault of stlc-sub-5, checked for soundness in place of the equivalence.
// Smallest counterexample (size 7): (\x:int. \y:list int. y) 0

import "stlc-sub-5.spec"
import "../soundness.spec"
drop contraction

expect local-preservation fails at call
