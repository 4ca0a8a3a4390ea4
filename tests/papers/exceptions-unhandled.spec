// Unsound: nothing passes an exception on.
import "exceptions.spec"
drop propagate

expect forall-progress fails at ref
expect may-progress fails
