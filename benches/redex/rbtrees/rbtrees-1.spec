// Insertion never rebalances.
// Smallest counterexample (size 7): inserting 1 into B(E, 0, R(E, 2, E))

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

expect lemma fails at insert-keeps-invariant
