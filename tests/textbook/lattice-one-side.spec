// Unsound: a union is below whatever its left side is below.
import "lattice.spec"
drop join

U :> S
---------- join
U :> S + T

expect forall-progress fails
