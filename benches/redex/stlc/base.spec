// The simply typed lambda calculus with integers and lists of integers.

import "../functions.spec"
import "../int-lists.spec"
import "../soundness.spec"
