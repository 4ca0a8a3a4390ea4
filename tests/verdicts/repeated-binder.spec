// The lemma holds while binders are renamed apart, and fails with literal names.

name x, y
syntax e ::= x | fun (x, ...) e  @bind x in e
judgment e ok

---- any
e ok

lemma
fun (x_1, ..., x_k) e ok
------------------------ differ
distinct(x_1, ..., x_k)

bound size 4
