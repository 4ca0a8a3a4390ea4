// Sound. The smallest tables with a covariant return type have size 8.

import "../../specs/fj-covariant-return.spec"
drop examples
drop lemmas

bound size 3
bound given 8
