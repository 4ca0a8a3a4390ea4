// A cons with both its arguments does not count as a value, so no rule gives it as a result.
// Smallest counterexample (size 7): cons[int] 0 nil[int]

import "base.spec"
drop cons-2

expect forall-progress fails
expect may-progress fails
