// No value restriction: every let is polymorphic, even one that makes a reference.
// Counterexample: <empty, let x = new new in get x x>

import "base.spec"
drop t-let-poly t-let-mono

where i' = i + 1
i'; G, x : poly(G, e1) |- e2 then body(#i, operator(G, e1, K)) : T
------------------------------------------------------------------ t-let
i; G |- let x = e1 in e2 then K : T

expect local-preservation fails
