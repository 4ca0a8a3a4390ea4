// False: the paper's substitution lemma for MiniFJ∨ concludes the type of e', not that of e.

import "../fj-union.spec"
drop lemmas

lemma
G[x := T'] |- e : T
G |- e' : T'
----------------- substitution
G |- e[e'/x] : T'

bound size 2
bound given 0

expect lemma fails at substitution
