// Unsound: what is thrown may be of any type.
import "exceptions.spec"
drop t-throw

S |- e : _
--- t-throw
S |- throw e : T

expect local-preservation fails at throw
