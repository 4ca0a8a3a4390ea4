// ETNA's FSUB workload: full System F<: with de Bruijn indexes.

// Term variables #i and type variables ^i are numbered apart.
// Indexes are integers, since a faulty substitution can take one below zero.
int i, j, c
nat n

syntax T, S ::= Top | ^i  @right 10 | T -> T  @right 1 | all T. T  @right 0
syntax e ::= #i  @right 10 | \T. e  @right 0 | e e  @left 9 | /\T. e  @right 0 | e [T]  @left 9
syntax G ::= empty | G, var T | G, bound T

// Raises the type indexes of T from the cutoff c upwards.
judgment tshift(c, T) = T'

-------------------- tshift-top
tshift(c, Top) = Top

where i < c
------------------ tshift-bound
tshift(c, ^i) = ^i

where i >= c and j = i + 1
-------------------------- tshift-free
tshift(c, ^i) = ^j

---------------------------------------------------- tshift-arrow
tshift(c, T1 -> T2) = tshift(c, T1) -> tshift(c, T2)

where c' = c + 1
--------------------------------------------------------- tshift-all
tshift(c, all T1. T2) = all tshift(c, T1). tshift(c', T2)

// Raises the term indexes of e from the cutoff c upwards.
judgment shift(c, e) = e'

where i < c
----------------- shift-bound
shift(c, #i) = #i

where i >= c and j = i + 1
-------------------------- shift-free
shift(c, #i) = #j

where c' = c + 1
---------------------------------- shift-abs
shift(c, \T. e) = \T. shift(c', e)

------------------------------------------- shift-app
shift(c, e1 e2) = shift(c, e1) shift(c, e2)

----------------------------------- shift-tabs
shift(c, /\T. e) = /\T. shift(c, e)

--------------------------------- shift-tapp
shift(c, e [T]) = shift(c, e) [T]

// Raises the type indexes of e from the cutoff c upwards.
judgment shift-types(c, e) = e'

----------------------- shift-types-var
shift-types(c, #i) = #i

-------------------------------------------------------- shift-types-abs
shift-types(c, \T. e) = \tshift(c, T). shift-types(c, e)

------------------------------------------------------------- shift-types-app
shift-types(c, e1 e2) = shift-types(c, e1) shift-types(c, e2)

where c' = c + 1
----------------------------------------------------------- shift-types-tabs
shift-types(c, /\T. e) = /\tshift(c, T). shift-types(c', e)

-------------------------------------------------------- shift-types-tapp
shift-types(c, e [T]) = shift-types(c, e) [tshift(c, T)]

// Puts S for the type index j in T, and lowers the larger ones.
judgment tsubst(j, S, T) = T'

----------------------- tsubst-top
tsubst(j, S, Top) = Top

where i < j
--------------------- tsubst-smaller
tsubst(j, S, ^i) = ^i

-------------------- tsubst-same
tsubst(j, S, ^j) = S

where i > j and i' = i - 1
-------------------------- tsubst-larger
tsubst(j, S, ^i) = ^i'

------------------------------------------------------------- tsubst-arrow
tsubst(j, S, T1 -> T2) = tsubst(j, S, T1) -> tsubst(j, S, T2)

where j' = j + 1
----------------------------------------------------------------------------- tsubst-all
tsubst(j, S, all T1. T2) = all tsubst(j, S, T1). tsubst(j', tshift(0, S), T2)

// Puts e1 for the term index j in e2, and lowers the larger ones.
judgment subst(j, e1, e2) = e'

where i < j
-------------------- subst-smaller
subst(j, e, #i) = #i

------------------- subst-same
subst(j, e, #j) = e

where i > j and i' = i - 1
-------------------------- subst-larger
subst(j, e, #i) = #i'

where j' = j + 1
---------------------------------------------------- subst-abs
subst(j, e, \T. e1) = \T. subst(j', shift(0, e), e1)

---------------------------------------------------- subst-app
subst(j, e, e1 e2) = subst(j, e, e1) subst(j, e, e2)

----------------------------------------------------------- subst-tabs
subst(j, e, /\T. e1) = /\T. subst(j, shift-types(0, e), e1)

----------------------------------------- subst-tapp
subst(j, e, e1 [T]) = subst(j, e, e1) [T]

// Puts S for the type index j in e, and lowers the larger ones.
judgment subst-types(j, S, e) = e'

-------------------------- subst-types-var
subst-types(j, S, #i) = #i

----------------------------------------------------------------- subst-types-abs
subst-types(j, S, \T. e) = \tsubst(j, S, T). subst-types(j, S, e)

---------------------------------------------------------------------- subst-types-app
subst-types(j, S, e1 e2) = subst-types(j, S, e1) subst-types(j, S, e2)

where j' = j + 1
------------------------------------------------------------------------------- subst-types-tabs
subst-types(j, S, /\T. e) = /\tsubst(j, S, T). subst-types(j', tshift(0, S), e)

----------------------------------------------------------------- subst-types-tapp
subst-types(j, S, e [T]) = subst-types(j, S, e) [tsubst(j, S, T)]

// Contexts. What is looked up is shifted past each type variable on the way.

function type-of(G, i) = T
  type-of((G, var T), 0) = T
  type-of((G, var T), i) = type-of(G, j)  if where i > 0 and j = i - 1
  type-of((G, bound T), i) = tshift(0, type-of(G, i))

function bound-of(G, i) = T
  bound-of((G, bound T), 0) = tshift(0, T)
  bound-of((G, bound T), i) = tshift(0, bound-of(G, j))  if where i > 0 and j = i - 1
  bound-of((G, var T), i) = bound-of(G, i)

judgment G |- T ok
judgment G ok

----------- ok-top
G |- Top ok

bound-of(G, i) = _
------------------ ok-tvar
G |- ^i ok

G |- T1 ok
G |- T2 ok
---------------- ok-arrow
G |- T1 -> T2 ok

G |- T1 ok
G, bound T1 |- T2 ok
-------------------- ok-all
G |- all T1. T2 ok

-------- ok-empty
empty ok

G ok
G |- T ok
----------- ok-var
G, var T ok

G ok
G |- T ok
------------- ok-bound
G, bound T ok

// Algorithmic subtyping

judgment G |- S <: T

G ok
G |- S ok
------------- s-top
G |- S <: Top

G ok
G |- ^i ok
------------- s-same
G |- ^i <: ^i

T != Top
T != ^i
G |- bound-of(G, i) <: T
------------------------ s-bound
G |- ^i <: T

G |- T1 <: S1
G |- S2 <: T2
------------------------- s-arrow
G |- S1 -> S2 <: T1 -> T2

G |- T1 <: S1
G, bound T1 |- S2 <: T2
----------------------------- s-all
G |- all S1. S2 <: all T1. T2

// Replaces a type variable by its bound, until the type is no variable.
judgment G |- S exposes T

G ok
G |- bound-of(G, i) exposes T
----------------------------- expose-tvar
G |- ^i exposes T

G ok
G |- T ok
not T = ^_
---------------- expose-other
G |- T exposes T

// Algorithmic typing, which gives a term its least type.
judgment G |- e : T

G ok
----------------------- t-var
G |- #i : type-of(G, i)

G, var T1 |- e : T2
---------------------- t-abs
G |- \T1. e : T1 -> T2

G |- e1 : T
G |- T exposes T1 -> T2
G |- e2 : S
G |- S <: T1
----------------------- t-app
G |- e1 e2 : T2

G, bound T1 |- e : T2
------------------------- t-tabs
G |- /\T1. e : all T1. T2

G |- e : T
G |- T exposes all T1. T2
G |- S <: T1
----------------------------- t-tapp
G |- e [S] : tsubst(0, S, T2)

// Reduction

// Contracts every redex of a term at once, the inner ones first.
function contract(e) = e
  contract((\T. e1) e2) = subst(0, contract(e2), contract(e1))
  contract((/\T. e) [S]) = subst-types(0, S, contract(e))
  contract(e1 e2) = contract(e1) contract(e2)
  contract(e [S]) = contract(e) [S]
  contract(\T. e) = \T. contract(e)
  contract(/\T. e) = /\T. contract(e)
  contract(#i) = #i

judgment e has redex

--------------------- redex-beta
(\T. e1) e2 has redex

---------------------- redex-type-beta
(/\T. e) [S] has redex

e has redex
--------------- redex-abs
\T. e has redex

e1 has redex or e2 has redex
---------------------------- redex-app
e1 e2 has redex

e has redex
---------------- redex-tabs
/\T. e has redex

e has redex
--------------- redex-tapp
e [S] has redex

judgment e --> e'

e has redex
----------------- step
e --> contract(e)

// Steps to a normal form. There is no result if the fuel runs out first.
judgment normalise(n, e) = e'

where n > 0
not (e has redex)
------------------- normalise-done
normalise(n, e) = e

where n > 0 and n' = n - 1
e --> e1
normalise(n', e1) = e2
-------------------------- normalise-step
normalise(n, e) = e2

lemma
empty |- e : T
e --> e'
----------------------------------- single-step
empty |- e' : S and empty |- S <: T

lemma
empty |- e : T
normalise(40, e) = e'
----------------------------------- multi-step
empty |- e' : S and empty |- S <: T
