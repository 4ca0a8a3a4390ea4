// The machine that runs bytecode. It may put off reading a slot that is never cleared, and
// may turn a procedure's tail call of itself into a jump. Where it cannot go on, the result
// is `stuck`; a run with too many nested calls has no result.

import "bytecode.spec"

nat a                               // an address

syntax v ::= constant | undefined | closure(a)
syntax u ::= v | pointer(a)
syntax w ::= u | blank
syntax S ::= base | w ; S
syntax K ::= code(n, S, own, e)  // arity, captured slots, its place among them, body
syntax h ::= v | cases[K, ...]
syntax H ::= no-cells | cell(a, h, H)

syntax o ::= error | stuck
syntax r ::= <H, S, u> | o

// In tail position of a recursive procedure: its code, and the slots pushed since its entry.
syntax g ::= no-loop | loop(K, n)

// The parts of a call, each with the place for its result, in the order of evaluation.
syntax d ::= n | operator
syntax J ::= no-jobs | job(e, d, J)

// What the machine does in one step, and all that it can be asked to do.
syntax q ::= get(n) | get-box(n) | put(n, u) | put-box(n, u) | enbox(n, a) | swap(n, u)
           | test(u) | close(a, own, [l, ...])
syntax c ::= e | do(q) | jobs(J) | call(u, n) | boxes(n) | tie(n, [l, ...])

function unused(H) = a
  unused(no-cells) = 0
  unused(cell(a, h, H)) = a'                    if where a' = a + 1

function fetch(a, H) = h
  fetch(a, cell(a, h, H)) = h
  fetch(a, cell(a', h, H)) = fetch(a, H)

function store(a, h, H) = H
  store(a, h, cell(a, h', H)) = cell(a, h, H)
  store(a, h, H) = cell(a, h, H)                if a = unused(H)
  store(a, h, cell(a', h', H)) = cell(a', h', store(a, h, H))

function peek(n, S) = u
  peek(0, u ; S) = u
  peek(n, w ; S) = peek(m, S)                   if where m = n - 1

function poke(n, w, S) = S
  poke(0, w, w' ; S) = w ; S
  poke(n, w, w' ; S) = w' ; poke(m, w, S)       if where m = n - 1

function grow(n, S) = S
  grow(0, S) = S
  grow(n, S) = blank ; grow(m, S)               if where m = n - 1

function shrink(n, S) = S
  shrink(0, S) = S
  shrink(n, w ; S) = shrink(m, S)               if where m = n - 1

// The top n slots of the first stack, on top of the second.
function stack(n, S, S) = S
  stack(0, S, S') = S'
  stack(n, w ; S, S') = w ; stack(m, S, S')     if where m = n - 1

function depth(S) = n
  depth(base) = 0
  depth(w ; S) = n                              if depth(S) = m and where n = m + 1

function deeper(n, g) = g
  deeper(n, no-loop) = no-loop
  deeper(n, loop(K, m)) = loop(K, k)      if where k = m + n

function copies(N, S) = S
  copies(slots[], S) = base
  copies(slots[n, n_1, ..., n_k], S) = peek(n, S) ; copies(slots[n_1, ..., n_k], S)

function compile(own, l, S) = K
  compile(own, lam([p_1, ..., p_m], [n_1, ..., n_k], e), S) = code(m, copies(N, S), position(own, N), e)    if N = slots[n_1, ..., n_k]

judgment H, S does q giving r

peek(n, S) = u
--------------------------------- get
H, S does get(n) giving <H, S, u>

peek(n, S) = pointer(a)
fetch(a, H) = v
------------------------------------- get-box
H, S does get-box(n) giving <H, S, v>

------------------------------------------------ put
H, S does put(n, u) giving <H, poke(n, u, S), u>

peek(n, S) = pointer(a)
----------------------------------------------------- put-box
H, S does put-box(n, v) giving <store(a, v, H), S, v>

peek(n, S) = v
------------------------------------------------------------------------ enbox
H, S does enbox(n, a) giving <store(a, v, H), poke(n, pointer(a), S), v>

---------------------------------------------------------- swap
H, S does swap(n, u) giving <H, poke(n, u, S), peek(n, S)>

---------------------------------- test
H, S does test(v) giving <H, S, v>

for i in 1..n: compile(own, l_i, S) = K_i
-------------------------------------------------------------------------------------------------- close
H, S does close(a, own, [l_1, ..., l_n]) giving <store(a, cases[K_1, ..., K_n], H), S, closure(a)>

// At most k more calls may nest. The stack is as high afterwards as before.
judgment k, g |- <H, S, c> => r     @result r
propagate o

H, S does q giving r
-------------------------- do
k, g |- <H, S, do(q)> => r

not (H, S does q giving _)
------------------------------ cannot-do
k, g |- <H, S, do(q)> => stuck

-------------------------------------------- constant
k, g |- <H, S, constant> => <H, S, constant>

k, g |- <H, S, do(get(n))> => r
------------------------------- loc
k, g |- <H, S, loc(n)> => r

k, g |- <H, S, do(get(n))> => r
--------------------------------- loc-noclr
k, g |- <H, S, loc-noclr(n)> => r

k, g |- <H, S, do(get(n))> => <H1, S1, u>
--------------------------------------------------------- loc-clr
k, g |- <H, S, loc-clr(n)> => <H1, poke(n, blank, S1), u>

k, g |- <H, S, do(get-box(n))> => r
----------------------------------- loc-box
k, g |- <H, S, loc-box(n)> => r

k, g |- <H, S, do(get-box(n))> => r
------------------------------------- loc-box-noclr
k, g |- <H, S, loc-box-noclr(n)> => r

k, g |- <H, S, do(get-box(n))> => <H1, S1, u>
------------------------------------------------------------- loc-box-clr
k, g |- <H, S, loc-box-clr(n)> => <H1, poke(n, blank, S1), u>

k, no-loop |- <H, blank ; S, e1> => <H1, w ; S1, u1>
k, deeper(1, g) |- <H1, u1 ; S1, e2> => <H2, w' ; S2, u2>
--------------------------------------------------------- let-one
k, g |- <H, S, let-one(e1, e2)> => <H2, S2, u2>

number(count) = n
k, deeper(n, g) |- <H, grow(n, S), e> => <H1, S1, u>
------------------------------------------------------------ let-void
k, g |- <H, S, let-void(count, e)> => <H1, shrink(n, S1), u>

number(count) = n
k, g |- <H, S, boxes(n)> => <H1, S1, void>
k, deeper(n, g) |- <H1, S1, e> => <H2, S2, u>
---------------------------------------------------------------- let-void-box
k, g |- <H, S, let-void-box(count, e)> => <H2, shrink(n, S2), u>

---------------------------------------- boxes-none
k, g |- <H, S, boxes(0)> => <H, S, void>

where m = n - 1
a = unused(H)
k, g |- <store(a, undefined, H), pointer(a) ; S, boxes(m)> => r
--------------------------------------------------------------- boxes-next
k, g |- <H, S, boxes(n)> => r

a = unused(H)
k, g |- <H, S, do(enbox(n, a))> => <H1, S1, u>
k, g |- <H1, S1, e> => r
---------------------------------------------- boxenv
k, g |- <H, S, boxenv(n, e)> => r

k, no-loop |- <H, S, e1> => <H1, S1, u>
k, g |- <H1, S1, do(put(n, u))> => <H2, S2, u>
k, g |- <H2, S2, e2> => r
---------------------------------------------- install-value
k, g |- <H, S, install-value(n, e1, e2)> => r

k, no-loop |- <H, S, e1> => <H1, S1, u>
k, g |- <H1, S1, do(put-box(n, u))> => <H2, S2, u>
k, g |- <H2, S2, e2> => r
-------------------------------------------------- install-value-box
k, g |- <H, S, install-value-box(n, e1, e2)> => r

k, g |- <H, S, e> => r
------------------------------- seq-last
k, g |- <H, S, seq(e, [])> => r

k, no-loop |- <H, S, e> => <H1, S1, u>
k, g |- <H1, S1, seq(e', [e_1, ..., e_n])> => r
------------------------------------------------ seq-next
k, g |- <H, S, seq(e, [e', e_1, ..., e_n])> => r

function arm(v, e, e) = e
  arm(false, e1, e2) = e2
  arm(v, e1, e2) = e1

k, no-loop |- <H, S, e> => <H1, S1, u>
k, g |- <H1, S1, do(test(u))> => <H2, S2, v>
k, g |- <H2, S2, arm(v, e1, e2)> => r
-------------------------------------------- branch
k, g |- <H, S, branch(e, e1, e2)> => r

a = unused(H)
k, g |- <H, S, do(close(a, nowhere, [l_1, ..., l_n]))> => r
----------------------------------------------------------- case-lam
k, g |- <H, S, case-lam([l_1, ..., l_n])> => r

k, g |- <H, S, case-lam([l])> => r
---------------------------------- lam
k, g |- <H, S, l> => r

k, g |- <H, S, lam([p_1, ..., p_n], [], e)> => r
--------------------------------------------------- proc-const
k, g |- <H, S, proc-const([p_1, ..., p_n], e)> => r

k, g |- <H, S, P(x)> => r
-------------------------------- indirect
k, g |- <H, S, indirect(x)> => r

k, g |- <H, S, tie(0, [l_1, ..., l_n])> => <H1, S1, void>
k, g |- <H1, S1, e> => r
--------------------------------------------------------- let-rec
k, g |- <H, S, let-rec([l_1, ..., l_n], e)> => r

------------------------------------------ tie-none
k, g |- <H, S, tie(n, [])> => <H, S, void>

// All the procedures are in their slots before any of them captures one.
a = unused(H)
where m = n + 1
k, g |- <store(a, undefined, H), S, do(put(n, closure(a)))> => <H1, S1, u>
k, g |- <H1, S1, tie(m, [l_1, ..., l_j])> => <H2, S2, void>
k, g |- <H2, S2, do(close(a, at(n), [l]))> => <H3, S3, u>
-------------------------------------------------------------------------- tie-next
k, g |- <H, S, tie(n, [l, l_1, ..., l_j])> => <H3, S3, void>

syntax X ::= operands[e, ...]

function operand-jobs(n, X) = J
  operand-jobs(n, operands[]) = no-jobs
  operand-jobs(n, operands[e, e_1, ..., e_k]) = job(e, n, operand-jobs(m, operands[e_1, ..., e_k]))    if where m = n + 1

function append(J, e, d) = J
  append(no-jobs, e, d) = job(e, d, no-jobs)
  append(job(e', d', J), e, d) = job(e', d', append(J, e, d))

function last-slot(J) = n
  last-slot(job(e, n, no-jobs)) = n
  last-slot(job(e, d, J)) = last-slot(J)

judgment J reorders to J'

--------------------------- order-none
no-jobs reorders to no-jobs

J reorders to J'
-------------------------------------- order-keep
job(e, d, J) reorders to job(e, d, J')

J != no-jobs
J reorders to J'
--------------------------------------------------------------- order-delay
job(loc-noclr(n), d, J) reorders to append(J', loc-noclr(n), d)

job(e, operator, operand-jobs(0, operands[e_1, ..., e_n])) reorders to J
k, no-loop |- <H, grow(n, S), jobs(J)> => <H1, S1, u>
k, no-loop |- <H1, S1, call(u, n)> => <H2, S2, u'>
-------------------------------------------------------------------------- application
k, g |- <H, S, application(e, [e_1, ..., e_n])> => <H2, shrink(n, S2), u'>

// The jump keeps the captured slots as they now are.
K = code(n, S', at(n'), e)
where m' = n' + m + n and k' = k - 1 and k1 = m + n
operand-jobs(0, operands[e_1, ..., e_n]) reorders to J
k, no-loop |- <H, grow(n, S), jobs(append(J, void, operator))> => <H1, S1, void>
S2 = stack(depth(S'), shrink(k1, S1), stack(n, S1, base))
k', loop(K, 0) |- <H1, S2, e> => <H2, S3, u>
---------------------------------------------------------------------------------------------- self-application
k, loop(K, m) |- <H, S, application(loc-noclr(m'), [e_1, ..., e_n])> => <H2, shrink(n, S1), u>

k, g |- <H, S, e> => r
---------------------------------------------------- job-operator-last
k, g |- <H, S, jobs(job(e, operator, no-jobs))> => r

// The operator waits in the slot of the operand that comes last, and changes places with it.
k, g |- <H, S, jobs(job(e, last-slot(J), J))> => r
-------------------------------------------------- job-operator
k, g |- <H, S, jobs(job(e, operator, J))> => r

k, g |- <H, S, e> => <H1, S1, u>
k, g |- <H1, S1, do(swap(n, u))> => r
--------------------------------------------- job-operand-last
k, g |- <H, S, jobs(job(e, n, no-jobs))> => r

J != no-jobs
k, g |- <H, S, e> => <H1, S1, u>
k, g |- <H1, poke(n, u, S1), jobs(J)> => r
------------------------------------------ job-operand
k, g |- <H, S, jobs(job(e, n, J))> => r

function select(n, h) = K
  select(n, cases[K, K_1, ..., K_k]) = K    if K = code(n, _, _, _)
  select(n, cases[K, K_1, ..., K_k]) = select(n, cases[K_1, ..., K_k])

select(n, fetch(a, H)) = K
K = code(n, S', own, e)
where k' = k - 1
k', loop(K, 0) |- <H, stack(depth(S'), S', stack(n, S, base)), e> => <H1, S1, u>
-------------------------------------------------------------------------------- call
k, g |- <H, S, call(closure(a), n)> => <H1, S, u>

not (select(n, fetch(a, H)) = _)
-------------------------------------------- call-arity
k, g |- <H, S, call(closure(a), n)> => error

not (v = closure(_))
----------------------------------- call-constant
k, g |- <H, S, call(v, n)> => error

-------------------------------------------- call-box
k, g |- <H, S, call(pointer(a), n)> => stuck
