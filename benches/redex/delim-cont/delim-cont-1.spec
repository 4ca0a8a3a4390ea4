// Reading the marks of a guarded key checks the whole list with the contract for one mark.
// Counterexample: <{a: Mark Num}, none, ccm(guard-key(flat(x:Num. true), a, k, k, k), Num)>

import "base.spec"
drop ccm-guard

---------------------------------------------------------------------------- ccm-guard
ccm(guard-key(c, v, k, l, j), T) contracts to monitor(c, ccm(v, T), k, l, j)

expect local-preservation fails at step
