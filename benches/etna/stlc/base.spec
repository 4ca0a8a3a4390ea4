// ETNA's STLC workload: the simply typed lambda calculus with booleans and de Bruijn indexes.

// Indexes are integers, since a faulty shift can take one below zero.
int i, j, c, d
nat n

syntax T ::= Bool | T -> T  @right 1
syntax e ::= #i  @right 10 | true | false | \T. e  @right 0 | e e  @left 9
syntax G ::= empty | G, T

// Typing

judgment G has i : T
judgment G |- e : T

-------------- has-last
G, T has 0 : T

where i > 0 and j = i - 1
G has j : T
------------------------- has-earlier
G, T' has i : T

G has i : T
----------- t-var
G |- #i : T

---------------- t-true
G |- true : Bool

----------------- t-false
G |- false : Bool

G, T1 |- e : T2
---------------------- t-abs
G |- \T1. e : T1 -> T2

G |- e1 : T1 -> T2
G |- e2 : T1
------------------ t-app
G |- e1 e2 : T2

// Adds d to the indexes of e from the cutoff c upwards.
judgment shift(d, c, e) = e'

where i < c
-------------------- shift-bound
shift(d, c, #i) = #i

where i >= c and j = i + d
-------------------------- shift-free
shift(d, c, #i) = #j

------------------------ shift-true
shift(d, c, true) = true

-------------------------- shift-false
shift(d, c, false) = false

where c' = c + 1
---------------------------------------- shift-abs
shift(d, c, \T. e) = \T. shift(d, c', e)

---------------------------------------------------- shift-app
shift(d, c, e1 e2) = shift(d, c, e1) shift(d, c, e2)

// Puts e1 for the index j in e2.
judgment subst(j, e1, e2) = e'

------------------- subst-same
subst(j, e, #j) = e

where i != j
-------------------- subst-other
subst(j, e, #i) = #i

------------------------ subst-true
subst(j, e, true) = true

-------------------------- subst-false
subst(j, e, false) = false

where j' = j + 1
------------------------------------------------------- subst-abs
subst(j, e, \T. e1) = \T. subst(j', shift(1, 0, e), e1)

---------------------------------------------------- subst-app
subst(j, e, e1 e2) = subst(j, e, e1) subst(j, e, e2)

// Reduction

// What a function with the body e1 gives for the argument e2.
judgment beta(e1, e2) = e'

---------------------------------------------------------- beta
beta(e1, e2) = shift(-1, 0, subst(0, shift(1, 0, e2), e1))

// Contracts every redex of a term at once, the inner ones first.
function contract(e) = e
  contract((\T. e1) e2) = beta(contract(e1), contract(e2))
  contract(e1 e2) = contract(e1) contract(e2)
  contract(\T. e) = \T. contract(e)
  contract(e) = e

judgment e has redex

--------------------- redex-beta
(\T. e1) e2 has redex

e has redex
--------------- redex-abs
\T. e has redex

e1 has redex or e2 has redex
---------------------------- redex-app
e1 e2 has redex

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
--------------- single-step
empty |- e' : T

lemma
empty |- e : T
normalise(40, e) = e'
--------------------- multi-step
empty |- e' : T
