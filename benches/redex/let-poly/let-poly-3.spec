// Application takes the argument's type for the function's, and the other way round.
// Counterexample: <empty, 0 +>

import "base.spec"
drop k-operand

where i' = i + 1
[T2 ~ T1 -> #i] solves to s
i' |- apply(s, #i) into apply-rest(s, K) : T
-------------------------------------------- k-operand
i |- T2 into operand(T1, K) : T

expect forall-progress fails
expect may-progress fails
expect local-preservation fails
