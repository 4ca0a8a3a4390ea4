// Unsound: the join of unrelated types is the left one.
import "joins.spec"
drop join

function join(T, T) = T
  join(T1, Top) = Top
  join(T1 * T2, T3 * T4) = join(T1, T3) * join(T2, T4)
  join(T1, T2) = T1    otherwise

expect local-preservation fails at if-no
expect lemma fails at upper-bound
expect may-progress fails
expect forall-progress fails at neg
