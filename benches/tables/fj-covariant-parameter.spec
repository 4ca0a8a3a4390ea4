// The smallest table with a covariant parameter that does harm has size 11:
// an interface with one method, and a class that implements it.

import "../../specs/unsound/fj-covariant-parameter.spec"
drop examples

bound size 3
bound given 11

expect local-preservation fails at invk
