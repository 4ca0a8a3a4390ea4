// The fault of stlc-sub-2, checked for soundness in place of the equivalence.
// Smallest counterexample: @

import "stlc-sub-2.spec"
import "../soundness.spec"
drop contraction
