// The slots for a call's arguments count as empty, so an argument may install a value there.
// Counterexample: application(void, [install-value(0, void, boxenv(0, void))])

import "base.spec"
drop reserve

function reserve(n, s) = s
  reserve(n, s) = push(n, uninit, s)

expect lemma fails at safety
