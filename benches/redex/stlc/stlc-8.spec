// Look-up gives every variable the type int.
// Smallest counterexample (size 5): (\x:list int. x) nil

import "base.spec"
drop lookup-here

-------------------- lookup-here
G, x : T has x : int

expect local-preservation fails at call
expect forall-progress fails
expect may-progress fails
