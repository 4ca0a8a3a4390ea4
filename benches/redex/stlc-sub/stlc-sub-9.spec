// The fault of stlc-sub-5, checked for soundness in place of the equivalence.
// Smallest counterexample: @

import "stlc-sub-5.spec"
import "../soundness.spec"
drop contraction
