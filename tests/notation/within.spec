// Subset sorts, list judgments and corules: a sample of notation, not a whole calculus.
name x
name C includes Object
nat n
syntax e ::= x | n | lam | <e, e> | new C(e, ...) | inl e @right 8 | e e @left 9 | not e @right 8 | "|" e "|" | [e ...] | is-zero e @right 8
syntax lam ::= \x. e @right 0 @bind x in e
syntax v within e ::= n | lam | <v, v> | new C(v, ...) | inl v | "|" v "|"
syntax w within v ::= 0 | <w, v>
syntax r ::= v | wrong
syntax L ::= nil | n : L @right 1 @cyclic
judgment e => r @result r
judgment maxElem(L, n)
judgment e, ... ok @coinductive

for i in 1..k: e_i => v_i
--- new
new C(e_1, ..., e_k) => new C(v_1, ..., v_k)

maxElem(L, n1)
where n = max(n1, n2)
--- step
maxElem(n2 : L, n)

=== co
maxElem(n : L, n)

lemma
--- m
maxElem(rec L. 1:2:L, 2)

e_1, ..., e_{p-1}, e_{p+1}, ..., e_n ok
p in 1..n
e_p is not v
--- o
[e_1 ... e_n] ok

--- empty
ok
