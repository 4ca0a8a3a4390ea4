// The invariant does not count a black node that has two children.
// Smallest counterexample: @

import "base.spec"
drop black-both

t1 spans lo to n1 at h
t2 spans n2 to hi at h
where n1 < n < n2
-------------------------------- black-both
B(t1, n, t2) spans lo to hi at h
