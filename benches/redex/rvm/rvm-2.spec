// A branch clears again a slot that has since been popped, and so writes outside the stack.
// Counterexample: branch(true, let-one(void, branch(true, loc-clr(0), void)), void)

import "base.spec"
drop redo-clears

function redo-clears(C, s) = s
  redo-clears(no-clears, s) = s
  redo-clears(cleared(n, t, C), s) = redo-clears(C, write(m, unusable, s))    if mirror(n, s) = m
  redo-clears(cleared(n, t, C), s) = overrun

expect lemma fails at verifier-stays-in-bounds
