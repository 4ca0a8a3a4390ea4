// A cons with both its arguments does not count as a value, so no rule gives it as a result.
// Smallest counterexample: @

import "base.spec"
drop cons-2
