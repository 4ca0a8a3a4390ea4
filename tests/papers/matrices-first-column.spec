// Unsound: only the first of each row is typed.
import "matrices.spec"
drop t-sum

for i in 1..m: |- e_{i,1} : Nat
--- t-sum
|- sum([e_{1,1}, ..., e_{1,k_1}]; ...; [e_{m,1}, ..., e_{m,k_m}]) : Nat

expect forall-progress fails at sum
expect may-progress fails
