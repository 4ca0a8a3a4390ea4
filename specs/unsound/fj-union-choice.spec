// Unsound: union elimination assumes that equal expressions have equal values. With a choice,
// a Cat is compared with a Dog, and asks it for a method that only cats have.

import "../fj-union.spec"
drop examples
drop lemmas

name m += purr
syntax e += e <+> e     @left 5

example CT = {
  A:   class extends Object fields () methods (Cat \/ Dog pick() { new Cat() <+> new Dog() }),
  Cat: class extends Object fields () methods (Bool eq(Cat x) { x.purr() }, Bool purr() { true }),
  Dog: class extends Object fields () methods (Bool eq(Dog x) { true })
}

e1 => v
-------------- choice-left
e1 <+> e2 => v

e2 => v
-------------- choice-right
e1 <+> e2 => v

G |- e1 : T
G |- e2 : T
------------------ t-choice
G |- e1 <+> e2 : T

bound size 5
bound given 0

expect local-preservation fails at invk
