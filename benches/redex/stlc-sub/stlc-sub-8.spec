// The fault of stlc-sub-3, checked for soundness in place of the equivalence.
// Smallest counterexample: @

import "stlc-sub-3.spec"
import "../soundness.spec"
drop contraction
