// Shifting a term's types does not raise the cutoff under Λ.
// Counterexample to both lemmas (size 15): (\(all Top. ^0 -> Top). /\Top. #0) (/\Top. \^0. #0)

import "base.spec"
drop shift-types-tabs

---------------------------------------------------------- shift-types-tabs
shift-types(c, /\T. e) = /\tshift(c, T). shift-types(c, e)

expect lemma fails at single-step
expect lemma fails at multi-step
