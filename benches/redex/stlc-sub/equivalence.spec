// stlc-sub, checked for an equivalence: contracting every call of a function on a value or
// a variable, even under a binder, changes neither a program's type nor its answer.

import "language.spec"

syntax a within e ::= v | x
syntax redex within e ::= (\x:T. e) a
syntax function within v ::= \x:T. e | cons v | + v

judgment e1 contracts to e2

---------------- contract-variable
x contracts to x

---------------- contract-constant
c contracts to c

e contracts to e'
----------------------------- contract-abs
\x:T. e contracts to \x:T. e'

e1 e2 is not redex
e1 contracts to e1'
e2 contracts to e2'
-------------------------- contract-app
e1 e2 contracts to e1' e2'

e contracts to e1
a contracts to e2
subst(e1, x, e2) = e3
--------------------------- contract-redex
(\x:T. e) a contracts to e3

judgment r1 looks like r2

-------------- same-constant
c looks like c

------------------------------ same-function
function1 looks like function2

-------------------------------- same-pair
cons v1 v2 looks like cons v3 v4

---------------------- same-error
error looks like error

judgment e1 agrees with e2 at T

empty |- e2 : T
e1 => r1
e2 => r2
r1 looks like r2
r1 fits T
r2 fits T
---------------------- agree
e1 agrees with e2 at T

lemma
empty |- e : T
e contracts to e'
--------------------- contraction
e agrees with e' at T
