// Unsound: an argument may be of any type.
import "parameters.spec"
drop t-call

G |- e : (T_1, ..., T_n) -> T    for i in 1..n: G |- e_i : T'_i
--- t-call
G |- call e(e_1, ..., e_n) : T

expect local-preservation fails at call
