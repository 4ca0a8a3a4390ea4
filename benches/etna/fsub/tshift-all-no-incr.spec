// Shifting a type does not raise the cutoff under ∀.
// Counterexample to both lemmas (size 11): /\Top. \(all Top. ^0). (/\Top. #0) [^0]

import "base.spec"
drop tshift-all

-------------------------------------------------------- tshift-all
tshift(c, all T1. T2) = all tshift(c, T1). tshift(c, T2)

expect lemma fails at single-step
expect lemma fails at multi-step
