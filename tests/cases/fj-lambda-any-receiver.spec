// More programs are typed, and none goes wrong.
import "../../specs/fj-lambda.spec"
drop lemmas
drop t-invk

G |- e_0 : T_0
mtype(T_0, m) = (T_1, ..., T_n) -> T
for i in 1..n: G |- e_i : T_i
----------------------------- t-invk
G |- e_0.m(e_1, ..., e_n) : T

bound size 6
bound given 0
