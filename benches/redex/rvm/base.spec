// The Racket virtual machine: verified bytecode does not get stuck, and its answer does not
// depend on the machine's choices.

import "verifier.spec"
import "machine.spec"

given P
  require for x in dom(P): P(x) verified

syntax y ::= v | o | procedure | reference
judgment e answers y

function answer(r) = y
  answer(<H, S, closure(a)>) = procedure
  answer(<H, S, pointer(a)>) = reference
  answer(<H, S, v>) = v
  answer(o) = o

10, no-loop |- <no-cells, base, e> => r
--------------------------------------- run
e answers answer(r)

lemma
e verified
e answers y
----------- safety
y != stuck

lemma
e verified
e answers y1
e answers y2
------------ confluence
y1 = y2

lemma
0, false, no-self |- e : <bottom, no-clears, no-promises> -> <s, C, D>
---------------------------------------------------------------------- verifier-stays-in-bounds
s != overrun
