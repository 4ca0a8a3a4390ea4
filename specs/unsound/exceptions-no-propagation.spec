// Unsound: no rule passes on an exception that an argument raises.

import "../exceptions.spec"
drop app-raise-argument
drop lemmas

bound size 5

expect forall-progress fails at app
expect may-progress fails
