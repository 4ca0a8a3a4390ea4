// The typing of cons looks up its first operand twice, and its second never.
// Smallest counterexample (size 6): <{}, (empty, x = nil), (cons x y x); halt>

import "base.spec"
drop t-cons

G(x1) = T1
G(x1) = T2
List T1 join T2 is List T
------------------------------------------ t-cons
P / G |- cons x1 _ y leaves G[y := Cons T]

expect exists-progress fails
expect may-progress fails
