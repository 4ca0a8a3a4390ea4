// Insertion into a red-black tree, which must give a red-black tree.

nat n, lo, hi
nat h

syntax c ::= R | B
syntax t ::= E | c(t, n, t)
syntax black within t ::= B(t, n, t)

// A non-empty red-black tree with keys from lo to hi, and h black nodes on every path.
judgment t spans lo to hi at h

---------------------------- red-leaf
R(E, n, E) spans n to n at 0

---------------------------- black-leaf
B(E, n, E) spans n to n at 1

black1 spans lo to n1 at h
black2 spans n2 to hi at h
where n1 < n < n2
---------------------------------------- red-both
R(black1, n, black2) spans lo to hi at h

t spans lo to n1 at 0
where n1 < n
----------------------------- black-left
B(t, n, E) spans lo to n at 1

t spans n2 to hi at 0
where n < n2
----------------------------- black-right
B(E, n, t) spans n to hi at 1

t1 spans lo to n1 at h
t2 spans n2 to hi at h
where n1 < n < n2 and h' = h + 1
--------------------------------- black-both
B(t1, n, t2) spans lo to hi at h'

judgment t rotates to t'
judgment balance(t) = t'
judgment ins(n, t) = t'
judgment insert(n, t) = t'

------------------------------------------------------------------------------ left-left
B(R(R(t1, n1, t2), n2, t3), n3, t4) rotates to R(B(t1, n1, t2), n2, B(t3, n3, t4))

------------------------------------------------------------------------------ left-right
B(R(t1, n1, R(t2, n2, t3)), n3, t4) rotates to R(B(t1, n1, t2), n2, B(t3, n3, t4))

------------------------------------------------------------------------------ right-left
B(t1, n1, R(R(t2, n2, t3), n3, t4)) rotates to R(B(t1, n1, t2), n2, B(t3, n3, t4))

------------------------------------------------------------------------------ right-right
B(t1, n1, R(t2, n2, R(t3, n3, t4))) rotates to R(B(t1, n1, t2), n2, B(t3, n3, t4))

t rotates to t'
--------------- balance-rotate
balance(t) = t'

not (t rotates to _)
-------------------- balance-keep
balance(t) = t

---------------------- ins-empty
ins(n, E) = R(E, n, E)

where n < n'
ins(n, t1) = t1'
balance(c(t1', n', t2)) = t
--------------------------- ins-left
ins(n, c(t1, n', t2)) = t

where n > n'
ins(n, t2) = t2'
balance(c(t1, n', t2')) = t
--------------------------- ins-right
ins(n, c(t1, n', t2)) = t

----------------------------------- ins-present
ins(n, c(t1, n, t2)) = c(t1, n, t2)

ins(n, t) = c(t1, n', t2)
---------------------------- insert
insert(n, t) = B(t1, n', t2)

lemma
t spans lo to hi at h
insert(n, t) = t'
------------------------- insert-keeps-invariant
t' spans lo' to hi' at h'
