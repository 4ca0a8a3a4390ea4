// Look-up takes the innermost binding, whatever its name.
// Smallest counterexample (size 5): (\x:int. y) 0

import "base.spec"
drop lookup-here lookup-there

------------------ lookup-here
G, y : T has x : T

expect local-preservation fails at call
