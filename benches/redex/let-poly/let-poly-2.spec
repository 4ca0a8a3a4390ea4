// No value restriction: every let is polymorphic, even one that makes a reference.
// Smallest counterexample: @

import "base.spec"
drop bind-value bind-other

S; G |- e : T
-------------------------- bind-any
S; G |- e binds poly(G, e)
