// A small-step semantics for lambda.spec, with progress and preservation as lemmas.

import "lambda.spec"
drop lemmas

judgment e ~> e

------------------- step-beta
(\x. e) v ~> e[v/x]

e1 ~> e1'
--------------- step-function
e1 e2 ~> e1' e2

e ~> e'
----------- step-argument
v e ~> v e'

where n' = n + 1
---------------- step-succ
succ n ~> n'

e ~> e'
----------------- step-under-succ
succ e ~> succ e'

--------------- step-left
e1 <+> e2 ~> e1

--------------- step-right
e1 <+> e2 ~> e2

lemma
{} |- e : T
e is not v
---------- progress
e ~> e'

lemma
{} |- e : T
e ~> e'
------------ preservation
{} |- e' : T

lemma
{} |- e : T
e ~> e'
e' => v
------- steps-agree-with-evaluation
e => v

bound size 8
bound lemma 8
