// The rule for a list contract on a pair matches every contract.
// Counterexample: <{}, none, monitor(list-c(flat(x:Num. true)), cons(0, null(Num)), k, k, k)>

import "base.spec"
drop monitor-cons

e = cons(monitor(c, v1, k, l, j), monitor(list-c(c), v2, k, l, j))
------------------------------------------------------------------ monitor-cons
monitor(c, cons(v1, v2), k, l, j) contracts to e

expect local-preservation fails at step
