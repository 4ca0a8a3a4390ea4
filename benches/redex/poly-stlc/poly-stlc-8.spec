// Look-up gives every variable the type int.
// Smallest counterexample: @

import "base.spec"
drop lookup-here

-------------------- lookup-here
G, x : T has x : int
