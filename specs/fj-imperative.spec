// Featherweight Java with a memory and field assignment. The index pairs a type assignment,
// which may grow during evaluation, with a class.

import "lib/class-table.spec"

name o
name C += A, Cell, Slot
name f += item
name m += set

syntax e += o
          | e.f = e             @right 1
syntax obj within e ::= new C(o, ...)
map M : o -> obj
map S : o -> C

example CT = {
  A:     class extends Object fields () methods (),
  Cell:  class extends Object fields (Object item) methods (
           Object set(Object x) { this.item = x }),
  Slot:  class extends Cell fields () methods ()
}

{x_1: T_1, ..., x_n: T_n, this: C}; {} |- e : T
----------------------------------------------- ok-method
T m(T_1 x_1, ..., T_n x_n) { e } ok in C

// Evaluation

judgment <M, e> => <M', o>      @result M', o

---------------- obj
<M, o> => <M, o>

<M, e> => <M', o>
M'(o) = new C(o_1, ..., o_n)
fields(C) = (C_1 f_1, ..., C_n f_n)
i in 1..n
----------------------- fld
<M, e.f_i> => <M', o_i>

for i in 1..n: <M_i, e_i> => <M_{i+1}, o_i>    o fresh
---------------------------------------------------------------------- new
<M_1, new C(e_1, ..., e_n)> => <M_{n+1}[o := new C(o_1, ..., o_n)], o>

for i in 0..n: <M_i, e_i> => <M_{i+1}, o_i>
M_1(o_0) = new C(_)
method(C, m) = _ m(C_1 x_1, ..., C_n x_n) { e }
<M_{n+1}, e[o_1/x_1, ..., o_n/x_n, o_0/this]> => <M', o>
-------------------------------------------------------- invk
<M_0, e_0.m(e_1, ..., e_n)> => <M', o>

// The paper looks the receiver up in M: see unsound/fj-imperative-fld-up.spec.
<M, e> => <M', o>
<M', e'> => <M'', o'>
M''(o) = new C(o_1, ..., o_n)
fields(C) = (C_1 f_1, ..., C_n f_n)
i in 1..n
-------------------------------------------------------------------------------- fld-up
<M, e.f_i = e'> => <M''[o := new C(o_1, ..., o_{i-1}, o', o_{i+1}, ..., o_n)], o'>

// Typing

judgment obj has class C

-------------------- has-class
new C(_) has class C

judgment S |- <M, e> : C

// The paper lets S give an object a superclass: see unsound/fj-imperative-t-conf.spec.
dom(S) = dom(M)
for o in dom(M): M(o) has class S(o)
for o in dom(M): {}; S |- M(o) : S(o)
{}; S |- e : C
--------------- t-conf
S |- <M, e> : C

judgment G; S |- e : C

G(x) = C
------------- t-var
G; S |- x : C

G; S |- e : C    fields(C) = (C_1 f_1, ..., C_n f_n)    i in 1..n
----------------------------------------------------------------- t-fld
G; S |- e.f_i : C_i

fields(C) = (C_1 f_1, ..., C_n f_n)    for i in 1..n: G; S |- e_i : C_i
----------------------------------------------------------------------- t-new
G; S |- new C(e_1, ..., e_n) : C

G; S |- e_0 : C_0
mtype(C_0, m) = (C_1, ..., C_n) -> C
for i in 1..n: G; S |- e_i : C_i
-------------------------------- t-invk
G; S |- e_0.m(e_1, ..., e_n) : C

G; S |- e : C    fields(C) = (C_1 f_1, ..., C_n f_n)    i in 1..n    G; S |- e' : C_i
------------------------------------------------------------------------------------- t-fld-up
G; S |- e.f_i = e' : C_i

S(o) = C
------------- t-oid
G; S |- o : C

G; S |- e : C    C <: C'
------------------------ t-sub
G; S |- e : C'

soundness
  index S, C
  configuration S subset S'
  configuration S' |- <M, e> : C
  result S subset S'
  result S' |- <M', o> : C

bound size 5
bound given 2
bound lemma 3

// Lemmas

lemma
G[x := C']; S |- e : C
G; S |- e' : C'
------------------- substitution
G; S |- e[e'/x] : C

lemma
S |- <M, e> : C
---------------------------------------------------------------------------- inversion-conf
dom(S) = dom(M) and {}; S |- e : C and for o in dom(M): {}; S |- M(o) : S(o)

lemma
G; S |- x : C
------------- inversion-var
G(x) <: C

lemma
G; S |- o : C
------------- inversion-oid
S(o) <: C

judgment ftype(C, f) = C

fields(C) = (C_1 f_1, ..., C_n f_n)    i in 1..n
------------------------------------------------ ftype
ftype(C, f_i) = C_i

lemma
G; S |- e.f : C
---------------------------------- inversion-fld
G; S |- e : D and ftype(D, f) <: C

lemma
G; S |- e_0.m(e_1, ..., e_n) : C
---------------------------------------------------------------------- inversion-invk
(G; S |- e_0 : C_0 and mtype(C_0, m) = (C_1, ..., C_n) -> D and D <: C
  and for i in 1..n: G; S |- e_i : C_i)

lemma
G; S |- e.f = e' : C
------------------------------------------------------------------ inversion-fld-up
G; S |- e : D and ftype(D, f) = C' and G; S |- e' : C' and C' <: C

lemma
G; S |- new C(e_1, ..., e_n) : D
----------------------------------------------------------------------------------- inversion-new
C <: D and fields(C) = (C_1 f_1, ..., C_n f_n) and for i in 1..n: G; S |- e_i : C_i

// What a well-formed table guarantees

lemma
C <: D
fields(D) = (fd_1, ..., fd_k)
------------------------------------------------ fields-inherited
fields(C) = (fd_1, ..., fd_k, fd'_1, ..., fd'_p)

lemma
fields(C) = (T_1 f_1, ..., T_n f_n)
----------------------------------- fields-distinct
distinct(f_1, ..., f_n)

lemma
C <: D
mtype(D, m) = (T_1, ..., T_n) -> T
----------------------------------------------- method-found
method(C, m) = T m(T_1 x_1, ..., T_n x_n) { e }

lemma
method(C, m) = md1
method(C, m) = md2
------------------ method-unique
md1 = md2

lemma
method(C, m) = T m(T_1 x_1, ..., T_n x_n) { e }
----------------------------------------------- method-body
{x_1: T_1, ..., x_n: T_n, this: C}; {} |- e : T

// Worked examples

lemma
----------------------------------------------------- assign-to-new-object
<{}, new Cell(new Object()).item = new A()> => <_, _>

lemma
---------------------------------------- field-has-its-declared-type
not {}; {} |- new Cell(new A()).item : A
