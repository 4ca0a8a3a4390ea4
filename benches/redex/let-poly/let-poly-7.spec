// A let runs as the call of a function, whose parameter is not polymorphic.
// Counterexample: <empty, let x = \y. y in x x>

import "base.spec"
drop let error-let

<M, (\x. e2) e1> => <M', r>
-------------------------------- let
<M, let x = e1 in e2> => <M', r>

expect local-preservation fails at let
