// Security levels, and laws of sets and maps. The last two are false.
name x
syntax L ::= Lo | Hi
syntax c ::= skip | x := x | c; c @right 2 | if x then c else c @right 0
set D : x
map G : x -> L

function L ⊔ L = L
  Lo ⊔ L = L
  Hi ⊔ L = Hi

function writes(c) = D
  writes(skip) = ∅
  writes(x := x') = {x}
  writes(c1; c2) = writes(c1) ∪ writes(c2)
  writes(if x then c1 else c2) = writes(c1) ∪ writes(c2)

nat n
function size(c) = n
  size(c1; c2) = n  if size(c1) = n1 and size(c2) = n2 and where n = n1 + n2
  size(c) = 1

judgment G, L |- c

--- skip
G, L |- skip

(L ⊔ G(x')) ⊔ G(x) = G(x)
--- asg
G, L |- x := x'

G, L |- c1    G, L |- c2
--- seq
G, L |- c1; c2

G, L ⊔ G(x) |- c1    G, L ⊔ G(x) |- c2
--- if
G, L |- if x then c1 else c2

lemma
G, Hi |- c    x ∈ writes(c)
--- confinement
G(x) = Hi

lemma
G, Hi |- c
--- confinement-of-each
for x in writes(c): x: Hi ∈ G

lemma
c is c
--- sizes
where size(c) >= 1

lemma
L1 ⊔ L2 = L
--- commutativity
L2 ⊔ L1 = L

lemma
D1 ⊆ D2    D2 ⊆ D1
--- antisymmetry
D1 = D2

lemma
D = {x_1, ..., x_n}
--- lists
distinct(x_1, ..., x_n) and for i in 1..n: x_i ∈ D

lemma
G1, G2 = G
--- overriding
G2 ⊆ G and dom(G) = dom(G1) ∪ dom(G2) and G ∖ dom(G2) = G1 ∖ dom(G2)

lemma
D1 ∖ D2 = D3
--- difference-undone
D3 ∪ D2 = D1

lemma
G1, G2 = G
--- nothing-overridden
G1 ⊆ G

bound lemma 4
expect lemma fails at difference-undone
expect lemma fails at nothing-overridden
