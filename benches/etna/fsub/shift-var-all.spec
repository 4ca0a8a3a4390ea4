// Shifting a term raises bound indexes too.
// Counterexample to both lemmas (size 13): /\Top. (\(^0 -> ^0). \Top. #1) (\^0. #0)

import "base.spec"
drop shift-bound shift-free

where j = i + 1
----------------- shift-var
shift(c, #i) = #j

expect lemma fails at single-step
expect lemma fails at multi-step
