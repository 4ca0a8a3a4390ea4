// No value restriction: every let is polymorphic, even one that makes a reference.
// Smallest counterexample (size 10): <empty, let x = new new in get x x>
// That is beyond the base's bound, so only `--size 10` shows it.

import "base.spec"
drop t-let-poly t-let-mono

S; G |- e1 : T1
S; G[x := poly(G, e1)] |- e2 : T
-------------------------------- t-let
S; G |- let x = e1 in e2 : T
