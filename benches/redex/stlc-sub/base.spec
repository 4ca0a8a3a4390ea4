// stlc-sub, checked for soundness.

import "language.spec"
import "../soundness.spec"
