// Unsound: negation has lost a clause.
import "joins.spec"
drop flip

function flip(v) = v
  flip(yes) = no

expect forall-progress fails at neg
expect may-progress fails
