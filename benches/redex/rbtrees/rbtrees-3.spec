// The invariant does not count a black node that has two children.
// Smallest counterexample (size 13): inserting 2 into R(B(E, 0, E), 1, B(E, 3, R(E, 4, E)))

import "base.spec"
drop black-both

t1 spans lo to n1 at h
t2 spans n2 to hi at h
where n1 < n < n2
-------------------------------- black-both
B(t1, n, t2) spans lo to hi at h

expect lemma fails at insert-keeps-invariant
