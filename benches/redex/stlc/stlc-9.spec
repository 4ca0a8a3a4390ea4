// Look-up takes the innermost binding, whatever its name.
// Smallest counterexample: @

import "base.spec"
drop lookup-here lookup-there

------------------ lookup-here
G, y : T has x : T
