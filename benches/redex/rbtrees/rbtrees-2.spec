// Balancing lacks the case of a red left child with a red left child.
// Smallest counterexample: @

import "base.spec"
drop left-left
