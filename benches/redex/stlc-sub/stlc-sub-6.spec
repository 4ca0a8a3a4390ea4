// The fault of stlc-sub-1, checked for soundness in place of the equivalence.
// Smallest counterexample: @

import "stlc-sub-1.spec"
import "../soundness.spec"
drop contraction
