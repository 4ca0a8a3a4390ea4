// Each lemma is a unit test of one form.
name x, y, z
name a, b includes A, B
syntax e ::= x | unit | e e  @left 9 | \x. e  @right 0 @bind x in e
syntax T ::= a | Nat | Top | T -> T  @right 1 | all a. T  @right 0 @bind a in T
map G : a -> T
set F : a
free ftv : a

function lub(T, T) = T
  lub(T, T) = T
  lub(T1 -> T2, T1 -> T3) = T1 -> lub(T2, T3)
  lub(T1, T2) = Top   otherwise

function result(T) = T
  result(T1 -> T2) = T2

lemma
--- first-clause-wins
not lub(Nat, Nat) = Top

lemma
--- calls-nest
lub(Nat -> Nat, Nat -> Top) = result(Top -> Nat -> Top)

lemma
--- no-clause-fails
not result(Nat) = _

lemma
--- sets-have-no-order
{A, B} ∪ {A} = {B} union {A}

lemma
F = F1 ∖ F2    a ∈ F
--- difference
a ∈ F1 and a ∉ F2

lemma
--- free-names
ftv({B: all a. a -> A}) = {A, B}

lemma
G' = G, a: T
--- extension
a: T ∈ G'

lemma
G = G1 ⊎ G2
--- split
dom(G1) ∩ dom(G2) = ∅

lemma
G = G1 ++ G2    a in dom(G)
--- either-side
a in dom(G1) or a in dom(G2)

lemma
--- removal
{A: Nat, B: Top} ∖ A = {B: Top}

lemma
--- prefix-substitution
[A ↦ Nat](A -> B) = [Nat/A]A -> B

lemma
--- implication
for a in {A, B}: a != A implies a = B

lemma
--- existence
exists a in {A, B}: a != A

bound lemma 3
