// fj-union.spec with rules that compute a least type, in place of subsumption and union elimination.
// Nothing is guessed, so the search reaches further, and can show that a term has no type.

import "fj-union.spec"
drop ok-method, t-fld, t-new, t-invk, t-if, t-sub, t-or-elim-fld, t-or-elim-invk
drop unites-class, unites-or, one-of, offers, answers, typed-argument, repeated-receiver
drop lemmas

judgment G |- e <: T

G |- e : T'
T' <: T
----------- t-below
G |- e <: T

{x_1: T_1, ..., x_n: T_n, this: C} |- e <: T
-------------------------------------------- ok-method
T m(T_1 x_1, ..., T_n x_n) { e } ok in C

judgment T reads f : T

fields(C) = (T_1 f_1, ..., T_n f_n)
i in 1..n
----------------- reads-class
C reads f_i : T_i

T1 reads f : T1'
T2 reads f : T2'
----------------------------- reads-or
T1 \/ T2 reads f : T1' \/ T2'

// The first list holds the arguments that equal the receiver.
judgment G |- T calls m(e, ...)(e, ...) : T

mtype(C, m) = (T'_1, ..., T'_p, T_1, ..., T_n) -> T
for j in 1..p: C <: T'_j
for j in 1..n: G |- e_j <: T_j
-------------------------------------------------- calls-class
G |- C calls m(e'_1, ..., e'_p)(e_1, ..., e_n) : T

G |- T1 calls m(e'_1, ..., e'_p)(e_1, ..., e_n) : T1'
G |- T2 calls m(e'_1, ..., e'_p)(e_1, ..., e_n) : T2'
------------------------------------------------------------------ calls-or
G |- T1 \/ T2 calls m(e'_1, ..., e'_p)(e_1, ..., e_n) : T1' \/ T2'

G |- e : T'
T' reads f : T
-------------- t-fld
G |- e.f : T

fields(C) = (T_1 f_1, ..., T_n f_n)
for i in 1..n: G |- e_i <: T_i
------------------------------ t-new
G |- new C(e_1, ..., e_n) : C

for j in 1..p: e'_j = e
G |- e : T'
G |- T' calls m(e'_1, ..., e'_p)(e_1, ..., e_n) : T
--------------------------------------------------- t-invk
G |- e.m(e'_1, ..., e'_p, e_1, ..., e_n) : T

G |- e <: Bool
G |- e1 : T1
G |- e2 : T2
------------------------------------ t-if
G |- if e then e1 else e2 : T1 \/ T2

// Without fields, (if false then new Cat() else new Dog()).eq(the same) has size 9.
example CT = {
  Cat: class extends Object fields () methods (Bool eq(Cat x) { true }),
  Dog: class extends Object fields () methods (Bool eq(Dog x) { false })
}

soundness
  index T
  configuration {} |- e : T
  result {} |- v <: T

bound size 6
bound given 2

lemma
e = if false then new Cat(new A(), new A()) else new Dog(new A())
{} |- e : _
--------------------- eq-itself
{} |- e.eq(e) <: Bool

// One small step later the receiver and the argument differ, and the call has no type.
lemma
e = if false then new Cat(new A(), new A()) else new Dog(new A())
----------------------------------------------------------------- eq-after-one-step
not {} |- new Dog(new A()).eq(e) : _
