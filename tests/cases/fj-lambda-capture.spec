// Typing lets a lambda use outer variables; evaluation builds no closure.
import "../../specs/fj-lambda.spec"
drop lemmas
drop t-lambda

functional(I) = (T_1, ..., T_n) -> T
G[x_1 := T_1, ..., x_n := T_n] |- e : T
--------------------------------------- t-lambda
G |- \x_1, ..., x_n. e : I

bound size 5
bound given 0
