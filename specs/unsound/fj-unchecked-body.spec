// Unsound: method bodies are not type-checked. One class with one method shows it.

import "../fj-lambda.spec"
drop ok-method
drop examples
drop lemmas

---------- ok-method
md ok in C

bound size 2
bound given 4

expect local-preservation fails at invk
