// The same fault with no example: the smallest table that shows it has size 6.

import "../../specs/unsound/fj-field-hiding.spec"
drop examples

bound given 6

expect local-preservation fails at field-access
