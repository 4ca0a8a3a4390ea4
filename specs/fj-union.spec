// Featherweight Java with union types (MiniFJ∨). A union is eliminated in the receiver of a call
// and in the arguments that equal it, which is sound because evaluation is deterministic.

import "lib/class-table.spec"

name C += A, Cat, Dog, Pup, Pet
name f += item, extra, el
name m += eq, update, get, pick

syntax T += Bool
          | T \/ T                  @left 2
syntax e += true
          | false
          | if e then e else e      @right 0
syntax v within e ::= new C(v, ...) | true | false

// Cat and Dog have a common structure and no common superclass; Pet wraps either.
// With e = new A().pick(), which has their union as its least type, e.eq(e) has size 5.
example CT = {
  A:   class extends Object fields () methods (
         Cat \/ Dog pick() { if false then new Cat(this, this) else new Dog(this) }),
  Cat: class extends Object fields (A item, Object extra) methods (
         Cat update(A x) { new Cat(x, this.extra) },
         Bool eq(Cat x) { true }),
  Dog: class extends Object fields (A item) methods (
         Dog update(A x) { new Dog(x) },
         Bool eq(Dog x) { false }),
  Pup: class extends Dog fields () methods (),
  Pet: class extends Object fields (Cat \/ Dog el) methods (
         A get() { this.el.item },
         Pet update(A x) { new Pet(this.el.update(x)) })
}

{x_1: T_1, ..., x_n: T_n, this: C} |- e : T
------------------------------------------- ok-method
T m(T_1 x_1, ..., T_n x_n) { e } ok in C

// Subtyping, with transitivity built into each rule

T <: T1
------------- sub-or-left
T <: T1 \/ T2

T <: T2
------------- sub-or-right
T <: T1 \/ T2

T1 <: T    T2 <: T
------------------ sub-join
T1 \/ T2 <: T

judgment T unites (C, ...)

------------ unites-class
C unites (C)

T1 unites (C_1, ..., C_k)    T2 unites (D_1, ..., D_n)
------------------------------------------------------ unites-or
T1 \/ T2 unites (C_1, ..., C_k, D_1, ..., D_n)

// Evaluation

judgment e => v                     @result v

e => new C(v_1, ..., v_n)    fields(C) = (T_1 f_1, ..., T_n f_n)    i in 1..n
----------------------------------------------------------------------------- field
e.f_i => v_i

for i in 1..n: e_i => v_i
-------------------------------------------- new
new C(e_1, ..., e_n) => new C(v_1, ..., v_n)

e_0 => v_0
v_0 = new C(_)
method(C, m) = _ m(T_1 x_1, ..., T_n x_n) { e }
for i in 1..n: e_i => v_i
e[v_1/x_1, ..., v_n/x_n, v_0/this] => v
--------------------------------------- invk
e_0.m(e_1, ..., e_n) => v

------------ true
true => true

-------------- false
false => false

e => true    e1 => v
------------------------- if-t
if e then e1 else e2 => v

e => false    e2 => v
------------------------- if-f
if e then e1 else e2 => v

// Typing

judgment G |- e : T

G(x) = T
---------- t-var
G |- x : T

---------------- t-true
G |- true : Bool

----------------- t-false
G |- false : Bool

G |- e : C    fields(C) = (T_1 f_1, ..., T_n f_n)    i in 1..n
-------------------------------------------------------------- t-fld
G |- e.f_i : T_i

fields(C) = (T_1 f_1, ..., T_n f_n)    for i in 1..n: G |- e_i : T_i
-------------------------------------------------------------------- t-new
G |- new C(e_1, ..., e_n) : C

G |- e : C    mtype(C, m) = (T_1, ..., T_n) -> T    for i in 1..n: G |- e_i : T_i
--------------------------------------------------------------------------------- t-invk
G |- e.m(e_1, ..., e_n) : T

G |- e : Bool    G |- e1 : T    G |- e2 : T
------------------------------------------- t-if
G |- if e then e1 else e2 : T

// Union elimination, once for each form of context: [].f and [].m([], ..., [], e_1, ..., e_n)

G |- e : T'
T' unites (C_1, ..., C_k)
x fresh
for i in 1..k: G, x: C_i |- x.f : T
------------------------------------- t-or-elim-fld
G |- e.f : T

for j in 1..p: e'_j = e
G |- e : T'
T' unites (C_1, ..., C_k)
x fresh
for j in 1..p: y_j = x
for i in 1..k: G, x: C_i |- x.m(y_1, ..., y_p, e_1, ..., e_n) : T
------------------------------------------------------------------- t-or-elim-invk
G |- e.m(e'_1, ..., e'_p, e_1, ..., e_n) : T

G |- e : T    T <: T'
--------------------- t-sub
G |- e : T'

soundness
  index T
  configuration {} |- e : T
  result {} |- v : T

bound size 5
bound index 1
bound given 2
bound lemma 3

// Lemmas

lemma
T1 <: T2
T2 <: T3
-------- transitivity
T1 <: T3

lemma
G[x := T'] |- e : T
G |- e' : T'
---------------- substitution
G |- e[e'/x] : T

lemma
{x_1: T_1, ..., x_n: T_n, this: C} |- e : T
for i in 1..n: {} |- v_i : T_i
{} |- v_0 : C
------------------------------------------------ substitution-call
{} |- e[v_1/x_1, ..., v_n/x_n, v_0/this] : T

lemma
G |- v : Bool
v != true
--------- canonical-bool
v = false

lemma
G |- v : C
------------ canonical-object
v = new D(_)

lemma
{} |- new D(v_1, ..., v_n) : C
----------------------------- canonical-class
D <: C

lemma
G |- x : T
---------- inversion-var
G(x) <: T

judgment C offers f : T

fields(C) = (T_1 f_1, ..., T_n f_n)    i in 1..n    T_i <: T
------------------------------------------------------------ offers
C offers f_i : T

lemma
G |- e.f : T
----------------------------------------------------------------------------- inversion-fld
G |- e : T' and T' unites (C_1, ..., C_k) and for i in 1..k: C_i offers f : T

lemma
{} |- new C(e_1, ..., e_n) : T
--------------------------------------------------------------------------------- inversion-new
C <: T and fields(C) = (T_1 f_1, ..., T_n f_n) and for i in 1..n: {} |- e_i : T_i

// An argument has the type of its parameter, or is the receiver, and then has the class at hand.
judgment e' : T' passes for T when e is C

------------------------------- typed-argument
e' : T passes for T when e is C

C <: T
------------------------------- repeated-receiver
e : T' passes for T when e is C

judgment G |- e as C answers m(e, ...) : T

mtype(C, m) = (T_1, ..., T_n) -> T''
for j in 1..n: G |- e_j : T'_j
for j in 1..n: e_j : T'_j passes for T_j when e is C
T'' <: T
---------------------------------------------------- answers
G |- e as C answers m(e_1, ..., e_n) : T

lemma
G |- e.m(e_1, ..., e_n) : T
------------------------------------------------------------------------------------------------------- inversion-invk
G |- e : T' and T' unites (C_1, ..., C_k) and for i in 1..k: G |- e as C_i answers m(e_1, ..., e_n) : T

lemma
G |- if e then e1 else e2 : T
--------------------------------------------- inversion-if
G |- e : Bool and G |- e1 : T and G |- e2 : T

lemma
T unites (C_1, ..., C_k)
------------------------ unites-some
i in 1..k

judgment G |- v has one of (C, ...)

i in 1..n    G |- v : C_i
--------------------------------- one-of
G |- v has one of (C_1, ..., C_n)

lemma
G |- v : T
T unites (C_1, ..., C_n)
--------------------------------- key
G |- v has one of (C_1, ..., C_n)

lemma
e => v1
e => v2
------- determinism
v1 = v2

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
{x_1: T_1, ..., x_n: T_n, this: C} |- e : T

// Worked examples

lemma
----------------------------------------------------- update-either
{x: A, this: Pet} |- new Pet(this.el.update(x)) : Pet

lemma
e = if false then new Cat(new A(), new A()) else new Dog(new A())
----------------------------------------------------------------- eq-itself
{} |- e.eq(e) : Bool
