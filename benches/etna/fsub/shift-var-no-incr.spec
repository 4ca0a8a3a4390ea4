// Shifting a term raises no index.
// Counterexample to both lemmas (size 11): /\Top. \^0. (\^0. \Top. #1) #0

import "base.spec"
drop shift-bound shift-free

----------------- shift-var
shift(c, #i) = #i

expect lemma fails at single-step
expect lemma fails at multi-step
