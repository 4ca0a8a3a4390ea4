// A closed term of some type gives a value of that type, or the error.

import "core.spec"

soundness
  index T
  configuration empty |- e : T
  result r fits T
