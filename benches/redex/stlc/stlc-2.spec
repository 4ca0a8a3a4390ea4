// A cons with both its arguments does not count as a value, so no rule gives it as a result.
// Smallest counterexample (size 5): cons 0 nil

import "base.spec"
drop cons-2

expect forall-progress fails
expect may-progress fails
