// Featherweight Java's expressions and class tables, for fj-union.spec and fj-imperative.spec.
// An importer says when a method is well typed, by a rule for `md ok in C`.

name x, y includes this
name C, D includes Object
name f
name m

syntax T ::= C
syntax e ::= x
           | e.f                @left 9
           | e.m(e, ...)        @left 9
           | new C(e, ...)
map G : x -> T

syntax fd   ::= T f
syntax par  ::= T x
syntax md   ::= T m(par, ...) { e }
syntax s    ::= (T, ...) -> T
syntax decl ::= class extends C fields (fd, ...) methods (md, ...)
map CT : C -> decl

given CT
  require for C in dom(CT): C ok

judgment C extends D

CT(C) = class extends D fields (_) methods (_)
---------------------------------------------- extends
C extends D

judgment T <: T

------ sub-refl
T <: T

C extends D
D <: T
------ sub-step
C <: T

judgment fields(C) = (fd, ...)

------------------- fields-object
fields(Object) = ()

CT(C) = class extends D fields (fd'_1, ..., fd'_k) methods (_)
fields(D) = (fd_1, ..., fd_n)
------------------------------------------------ fields-class
fields(C) = (fd_1, ..., fd_n, fd'_1, ..., fd'_k)

judgment C declares m as md

CT(C) = class extends _ fields (_) methods (md_1, ..., md_n)
i in 1..n
md_i = _ m(_) { _ }
-------------------- declares
C declares m as md_i

judgment method(C, m) = md

C declares m as md
------------------ method-own
method(C, m) = md

C extends D
method(D, m) = md
not C declares m as _
--------------------- method-inherited
method(C, m) = md

judgment mtype(C, m) = s

method(C, m) = T m(T_1 x_1, ..., T_n x_n) { e }
----------------------------------------------- mtype
mtype(C, m) = (T_1, ..., T_n) -> T

// Well-formed class tables: typed bodies, one body for a method, no field hiding, invariant overriding

judgment md ok in C

judgment C clashes

C <: D
mtype(C, m) = s1
mtype(D, m) = s2
s1 != s2
--------- clash
C clashes

C declares m as md1
C declares m as md2
md1 != md2
------------------- clash-duplicate
C clashes

judgment C ok

CT(C) = class extends _ fields (_) methods (md_1, ..., md_k)
C != Object
fields(C) = (T_1 f_1, ..., T_n f_n)
distinct(f_1, ..., f_n)
for i in 1..k: md_i ok in C
not C clashes
------------- ok-class
C ok
