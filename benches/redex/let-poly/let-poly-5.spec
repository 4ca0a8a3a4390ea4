// Eliminating a variable handles only equations with a variable on the left.
// Counterexample: <empty, (\x. x 0) cons>

import "base.spec"
drop eliminate

function eliminate(a, T, q) = q
  eliminate(a, T, a ~ T2) = T ~ replace(a, T, T2)
  eliminate(a, T, b ~ T2) = b ~ replace(a, T, T2)

expect local-preservation fails
