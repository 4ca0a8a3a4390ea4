// Unsound: t-conf as the paper prints it lets S give an object a superclass of its own. A method
// can then store `this` in a field that needs the exact class, and S no longer types the memory.

import "../fj-imperative.spec"
drop t-conf has-class
drop examples
drop lemmas

example CT = {
  A:    class extends Object fields () methods (Object set() { this }),
  Cell: class extends A fields (Cell item) methods (Object set() { this.item = this })
}

dom(S) = dom(M)
for o in dom(M): {}; S |- M(o) : S(o)
{}; S |- e : C
--------------- t-conf
S |- <M, e> : C

bound size 6
bound given 0

expect local-preservation fails at invk
