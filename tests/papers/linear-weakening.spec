// Unsound as a linear system: a variable may go unused.
import "linear.spec"
drop t-unit

────────── t-unit
Γ ⊢ () : I

expect lemma fails at all-used
