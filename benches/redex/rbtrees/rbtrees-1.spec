// Insertion never rebalances.
// Smallest counterexample: @

import "base.spec"
drop ins-left ins-right

where n < n'
ins(n, t1) = t1'
-------------------------------------- ins-left
ins(n, c(t1, n', t2)) = c(t1', n', t2)

where n > n'
ins(n, t2) = t2'
-------------------------------------- ins-right
ins(n, c(t1, n', t2)) = c(t1, n', t2')
