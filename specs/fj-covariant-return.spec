// Sound: a class may narrow the return type of a method that it overrides or implements.
// The smallest tables in which one does so have size 8: `--size 3 --given 8` checks them all.

import "fj-lambda.spec"
drop clash-override ftype
drop examples
drop lemmas

judgment T overrides m of s

mtype(T, m) = (T_1, ..., T_n) -> T'
T' <: T''
--------------------------------------- override
T overrides m of (T_1, ..., T_n) -> T''

T extends T'
mtype(T', m) = s
not T overrides m of s
---------------------- clash-override
T clashes

example CT = {
  A:    class extends Object implements () fields () methods (),
  Any:  interface extends () methods (Object apply(A)),
  Fun:  interface extends (Any) methods (),
  Id:   class extends Object implements (Fun) fields () methods (A apply(A x) { x }),
  Box:  class extends Object implements () fields (A item) methods (Object keep() { this }),
  Pair: class extends Box implements () fields () methods (A keep() { this.item }),
  Sink: class extends Id implements () fields () methods ()
}

bound size 5

// The override's own return type is visible to a caller that knows the class.
lemma
---------------------------------- narrowed-result
{} |- new Pair(new A()).keep() : A

lemma
---------------------------------------------- wide-result
not {} |- ((Box) new Pair(new A())).keep() : A

lemma
---------------------------------------------------------- lambda-for-the-wide-type
<{}, ((Fun) \x. new Object()).apply(new A())> => []^Object
