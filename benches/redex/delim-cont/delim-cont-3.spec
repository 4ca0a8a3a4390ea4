// The receiver of a continuation is typed as taking the prompt's answer instead.
// Counterexample: <{a: Prompt(Num, Num)}, none, prompt(call-comp(\x:Num. x, a), a, \x:Num. x)>

import "base.spec"
drop t-call-comp

S; G |- e1 : T2 -> T
S; G |- e2 : Prompt(T1, T2)
----------------------------- t-call-comp
S; G |- call-comp(e1, e2) : T

expect local-preservation fails at prompt-capture
