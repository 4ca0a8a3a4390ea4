// The bytecode verifier: an abstract run that tracks what each slot of the stack holds.

import "bytecode.spec"

// A slot is empty, holds a value or a box, or must not be used. `-nc` is a promise
// that it is never cleared. `overrun` is the stack after a write beyond its end.
syntax t ::= uninit | imm | box | imm-nc | box-nc | unusable
syntax s ::= bottom | t :: s | overrun

// What a branch has done to the slots outside it, so that its sibling starts afresh:
// those cleared, counted from the bottom, and those promised, from the top.
syntax C ::= no-clears | cleared(n, t, C)
syntax D ::= no-promises | promised(n, D)
syntax A ::= <s, C, D>

// In tail position of a recursive procedure: its slot, where its captured slots lie once
// the arguments are pushed, and what they held on entry.
syntax f ::= no-self | self(n, m, s)
syntax E ::= args[e, ...]
syntax M ::= modes[p, ...]

function slot(n, s) = t
  slot(0, t :: s) = t
  slot(n, t :: s) = slot(m, s)                  if where m = n - 1

function write(n, t, s) = s
  write(0, t, t' :: s) = t :: s
  write(n, t, t' :: s) = t' :: write(m, t, s)   if where m = n - 1

function push(n, t, s) = s
  push(0, t, s) = s
  push(n, t, s) = t :: push(m, t, s)            if where m = n - 1

function pop(n, s) = s
  pop(0, s) = s
  pop(n, overrun) = overrun
  pop(n, t :: s) = pop(m, s)                    if where m = n - 1

function height(s) = n
  height(bottom) = 0
  height(t :: s) = n                            if height(s) = m and where n = m + 1

function leave(n, A) = A
  leave(n, <s, C, D>) = <pop(n, s), C, D>

function shift(n, f) = f
  shift(n, no-self) = no-self
  shift(k, self(n, m, s)) = self(n', m', s)     if where n' = n + k and m' = m + k

function promise(t) = t
  promise(imm) = imm-nc
  promise(box) = box-nc
  promise(t) = t

function release(t) = t
  release(imm-nc) = imm
  release(box-nc) = box
  release(t) = t

function log-promise(n, k, t, D) = D
  log-promise(n, k, t, D) = promised(m, D)      if release(t) = t and where m = n - k
  log-promise(n, k, t, D) = D

function log-clear(n, k, s, C) = C
  log-clear(n, k, s, C) = C                     if where n < k
  log-clear(n, k, s, C) = cleared(m, slot(n, s), C)    if mirror(n, s) = m

// Turns a distance from the top into one from the bottom, and back.
function mirror(n, s) = m
  mirror(n, s) = m                              if height(s) = k and where m = k - n - 1

function undo-promises(D, s) = s
  undo-promises(no-promises, s) = s
  undo-promises(promised(n, D), s) = undo-promises(D, write(n, release(t), s))    if slot(n, s) = t
  undo-promises(promised(n, D), s) = undo-promises(D, s)

function undo-clears(C, s) = s
  undo-clears(no-clears, s) = s
  undo-clears(cleared(n, t, C), s) = undo-clears(C, write(m, t, s))               if mirror(n, s) = m
  undo-clears(cleared(n, t, C), s) = undo-clears(C, s)

function redo-clears(C, s) = s
  redo-clears(no-clears, s) = s
  redo-clears(cleared(n, t, C), s) = redo-clears(C, write(m, unusable, s))        if mirror(n, s) = m
  redo-clears(cleared(n, t, C), s) = redo-clears(C, s)

function both(C, C) = C
  both(no-clears, C') = C'
  both(cleared(n, t, C), C') = cleared(n, t, both(C, C'))

// The top k slots are local to the nearest branch. If b is true, the result is not used.
judgment k, b, f |- e : A -> A'
judgment k, b |- E each A -> A'
judgment k |- E as M : A -> A'
judgment own |- l closes s
judgment e verified
judgment t yields b                 // reading the slot gives a value, or the result is not used
judgment t boxed
judgment e calls f with n
judgment s keeps s'

P(x) = _
------------------------------- v-indirect
k, b, f |- indirect(x) : A -> A

---------------------------- v-constant
k, b, f |- constant : A -> A

release(t) = imm
---------------- yields-value
t yields b

t boxed
------------- yields-box
t yields true

release(t) = box
---------------- boxed
t boxed

slot(n, s) yields b
------------------------------------------ v-loc
k, b, f |- loc(n) : <s, C, D> -> <s, C, D>

slot(n, s) boxed
---------------------------------------------- v-loc-box
k, b, f |- loc-box(n) : <s, C, D> -> <s, C, D>

slot(n, s) = t
t yields b
-------------------------------------------------------------------------------------------- v-loc-noclr
k, b, f |- loc-noclr(n) : <s, C, D> -> <write(n, promise(t), s), C, log-promise(n, k, t, D)>

slot(n, s) = t
t boxed
-------------------------------------------------------------------------------------------- v-loc-box-noclr
k, b, f |- loc-box-noclr(n) : <s, C, D> -> <write(n, box-nc, s), C, log-promise(n, k, t, D)>

slot(n, s) = t
t yields b
release(t) = t
-------------------------------------------------------------------------------------- v-loc-clr
k, b, f |- loc-clr(n) : <s, C, D> -> <write(n, unusable, s), log-clear(n, k, s, C), D>

slot(n, s) = box
------------------------------------------------------------------------------------------ v-loc-box-clr
k, b, f |- loc-box-clr(n) : <s, C, D> -> <write(n, unusable, s), log-clear(n, k, s, C), D>

k, false, no-self |- e1 : A -> <s1, C1, D1>
0, b, f |- e2 : <s1, no-clears, no-promises> -> <s2, C2, D2>
0, b, f |- e3 : <undo-promises(D2, undo-clears(C2, s2)), C1, D1> -> <s3, C3, D3>
-------------------------------------------------------------------------------- v-branch
k, b, f |- branch(e1, e2, e3) : A -> <redo-clears(C2, s3), both(C2, C3), D3>

where k' = k + 1
k', false, no-self |- e1 : <uninit :: s, C, D> -> <uninit :: s1, C1, D1>
k', b, shift(1, f) |- e2 : <imm :: s1, C1, D1> -> A
------------------------------------------------------------------------ v-let-one
k, b, f |- let-one(e1, e2) : <s, C, D> -> leave(1, A)

number(count) = n
where k' = k + n
k', b, shift(n, f) |- e : <push(n, uninit, s), C, D> -> A
--------------------------------------------------------- v-let-void
k, b, f |- let-void(count, e) : <s, C, D> -> leave(n, A)

number(count) = n
where k' = k + n
k', b, shift(n, f) |- e : <push(n, box, s), C, D> -> A
------------------------------------------------------------ v-let-void-box
k, b, f |- let-void-box(count, e) : <s, C, D> -> leave(n, A)

where n < k
slot(n, s) = imm
k, b, f |- e : <write(n, box, s), C, D> -> A
-------------------------------------------- v-boxenv
k, b, f |- boxenv(n, e) : <s, C, D> -> A

where n < k
k, false, no-self |- e1 : <s, C, D> -> <s1, _, _>
slot(n, s1) = uninit
k, b, f |- e2 : <write(n, imm, s1), C, D> -> A
---------------------------------------------------- v-install-value
k, b, f |- install-value(n, e1, e2) : <s, C, D> -> A

k, false, no-self |- e1 : A -> <s1, C1, D1>
slot(n, s1) boxed
k, b, f |- e2 : <s1, C1, D1> -> A'
------------------------------------------------- v-install-value-box
k, b, f |- install-value-box(n, e1, e2) : A -> A'

k, true |- args[e, e_1, ..., e_n] each A -> A1
k, b, f |- e' : A1 -> A2
------------------------------------------------ v-seq
k, b, f |- seq(e, [e_1, ..., e_n, e']) : A -> A2

-------------------------- each-none
k, b |- args[] each A -> A

k, b, no-self |- e : A -> A1
k, b |- args[e_1, ..., e_n] each A1 -> A2
------------------------------------------- each-next
k, b |- args[e, e_1, ..., e_n] each A -> A2

// What the slots for a call's arguments are, while these are computed.
function reserve(n, s) = s
  reserve(n, s) = push(n, unusable, s)

syntax known within e ::= l | proc-const([p, ...], e)

e is not known
not (e calls f with n)
where k' = k + n
k', false |- args[e, e_1, ..., e_n] each <reserve(n, s), C, D> -> A
--------------------------------------------------------------------- v-application
k, b, f |- application(e, [e_1, ..., e_n]) : <s, C, D> -> leave(n, A)

where n' = n + k
---------------------------------------- self-reference
loc-noclr(n') calls self(n, m, s) with k

e calls self(n', m, s') with n
where k' = k + n
k', false |- args[e, e_1, ..., e_n] each <reserve(n, s), C, D> -> <s1, C1, D1>
pop(m, s1) keeps s'
-------------------------------------------------------------------------------------------- v-self-application
k, b, self(n', m, s') |- application(e, [e_1, ..., e_n]) : <s, C, D> -> <pop(n, s1), C1, D1>

-------------- keeps-all
s keeps bottom

release(t) = t'
s keeps s'
--------------------- keeps-slot
t :: s keeps t' :: s'

l = lam([p_1, ..., p_m], [_], _)
nowhere |- l closes reserve(n, s)
where k' = k + n
k' |- args[e_1, ..., e_n] as modes[p_1, ..., p_m] : <reserve(n, s), C, D> -> A
------------------------------------------------------------------------------ v-lam-application
k, b, f |- application(l, [e_1, ..., e_n]) : <s, C, D> -> leave(n, A)

k, b, f |- application(lam([p_1, ..., p_m], [], e), [e_1, ..., e_n]) : A -> A'
--------------------------------------------------------------------------------- v-proc-application
k, b, f |- application(proc-const([p_1, ..., p_m], e), [e_1, ..., e_n]) : A -> A'

// An argument that is passed by reference must load a box.
function loaded(p, e) = e
  loaded(val, e) = e
  loaded(ref, loc(n)) = loc-box(n)
  loaded(ref, loc-noclr(n)) = loc-box-noclr(n)
  loaded(ref, loc-clr(n)) = loc-box-clr(n)

------------------------- as-none
k |- args[] as M : A -> A

k, false |- args[e, e_1, ..., e_n] each A -> A'
------------------------------------------------ as-surplus
k |- args[e, e_1, ..., e_n] as modes[] : A -> A'

k, false, no-self |- loaded(p, e) : A -> A1
k |- args[e_1, ..., e_n] as modes[p_1, ..., p_m] : A1 -> A2
---------------------------------------------------------------- as-next
k |- args[e, e_1, ..., e_n] as modes[p, p_1, ..., p_m] : A -> A2

// Only a procedure that is called on the spot can take references.
judgment l by-value

for i in 1..m: p_i = val
------------------------------------- by-value
lam([p_1, ..., p_m], [_], e) by-value

l by-value
nowhere |- l closes s
------------------------------------- v-lam
k, b, f |- l : <s, C, D> -> <s, C, D>

k, b, f |- lam([p_1, ..., p_m], [], e) : A -> A'
--------------------------------------------------- v-proc-const
k, b, f |- proc-const([p_1, ..., p_m], e) : A -> A'

for i in 1..n: l_i by-value
for i in 1..n: nowhere |- l_i closes s
------------------------------------------------------------- v-case-lam
k, b, f |- case-lam([l_1, ..., l_n]) : <s, C, D> -> <s, C, D>

syntax L ::= lams[l, ...]
judgment n |- L recursive s         // the procedures for the slots from n on

where n <= k
s = push(n, uninit, pop(n, s))
s1 = push(n, imm, pop(n, s))
0 |- lams[l_1, ..., l_n] recursive s1
k, b, f |- e : <s1, C, D> -> A
------------------------------------------------------- v-let-rec
k, b, f |- let-rec([l_1, ..., l_n], e) : <s, C, D> -> A

----------------------- recursive-none
n |- lams[] recursive s

l = lam([_], [m, m_1, ..., m_j], _)
l by-value
at(n) |- l closes s
where n' = n + 1
n' |- lams[l_1, ..., l_k] recursive s
--------------------------------------- recursive-next
n |- lams[l, l_1, ..., l_k] recursive s

// The slots that a procedure captures from the first stack, on top of the second.
function captured(N, s, s) = s
  captured(slots[], s, s') = s'
  captured(slots[n, n_1, ..., n_k], s, s') = t :: captured(slots[n_1, ..., n_k], s, s')    if release(slot(n, s)) = t and t in imm, box

function parameters(M) = s
  parameters(modes[]) = bottom
  parameters(modes[val, p_1, ..., p_m]) = imm :: parameters(modes[p_1, ..., p_m])
  parameters(modes[ref, p_1, ..., p_m]) = box :: parameters(modes[p_1, ..., p_m])

function entry(own, n, s) = f
  entry(nowhere, m, s) = no-self
  entry(at(n), m, s) = self(n, m, s)

N = slots[n_1, ..., n_k]
s1 = captured(N, s, parameters(modes[p_1, ..., p_m]))
f = entry(position(own, N), m, captured(N, s, bottom))
height(s1), false, f |- e : <s1, no-clears, no-promises> -> _
------------------------------------------------------------- closes
own |- lam([p_1, ..., p_m], [n_1, ..., n_k], e) closes s

0, false, no-self |- e : <bottom, no-clears, no-promises> -> _
-------------------------------------------------------------- verified
e verified
