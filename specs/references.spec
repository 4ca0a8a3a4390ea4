// The simply typed lambda calculus with references. A store typing Σ may grow during evaluation.

name x, y
name l
nat n

syntax e ::= x
           | v
           | e e            @left 9
           | succ e         @right 8
           | ref e          @right 8
           | !e             @right 10
           | e := e         @right 3
syntax v ::= n
           | unit
           | l
           | λx. e          @right 0 @bind x in e
syntax τ ::= Nat
           | Unit
           | Ref τ          @right 5
           | τ → τ          @right 1
map Γ : x → τ
map Σ : l → τ
map μ : l → v

judgment ⟨μ, e⟩ ⇓ ⟨μ′, v⟩   @result μ′, v

─────────────── val
⟨μ, v⟩ ⇓ ⟨μ, v⟩

⟨μ, e₁⟩ ⇓ ⟨μ₁, λx. e⟩
⟨μ₁, e₂⟩ ⇓ ⟨μ₂, v₂⟩
⟨μ₂, e[v₂/x]⟩ ⇓ ⟨μ₃, v⟩
─────────────────────── app
⟨μ, e₁ e₂⟩ ⇓ ⟨μ₃, v⟩

⟨μ, e⟩ ⇓ ⟨μ′, n⟩
where n′ = n + 1
────────────────────── succ
⟨μ, succ e⟩ ⇓ ⟨μ′, n′⟩

⟨μ, e⟩ ⇓ ⟨μ′, v⟩
l fresh
─────────────────────────── ref
⟨μ, ref e⟩ ⇓ ⟨μ′[l ↦ v], l⟩

⟨μ, e⟩ ⇓ ⟨μ′, l⟩
μ′(l) = v
───────────────── deref
⟨μ, !e⟩ ⇓ ⟨μ′, v⟩

⟨μ, e₁⟩ ⇓ ⟨μ₁, l⟩
⟨μ₁, e₂⟩ ⇓ ⟨μ₂, v⟩
l ∈ dom(μ₂)
───────────────────────────────── assign
⟨μ, e₁ := e₂⟩ ⇓ ⟨μ₂[l ↦ v], unit⟩

judgment Γ; Σ ⊢ e : τ

Γ(x) = τ
──────────── t-var
Γ; Σ ⊢ x : τ

────────────── t-nat
Γ; Σ ⊢ n : Nat

────────────────── t-unit
Γ; Σ ⊢ unit : Unit

Σ(l) = τ
──────────────── t-loc
Γ; Σ ⊢ l : Ref τ

Γ[x ↦ τ₁]; Σ ⊢ e : τ₂
────────────────────── t-abs
Γ; Σ ⊢ λx. e : τ₁ → τ₂

Γ; Σ ⊢ e₁ : τ₁ → τ₂
Γ; Σ ⊢ e₂ : τ₁
───────────────── t-app
Γ; Σ ⊢ e₁ e₂ : τ₂

Γ; Σ ⊢ e : Nat
─────────────────── t-succ
Γ; Σ ⊢ succ e : Nat

Γ; Σ ⊢ e : τ
──────────────────── t-ref
Γ; Σ ⊢ ref e : Ref τ

Γ; Σ ⊢ e : Ref τ
──────────────── t-deref
Γ; Σ ⊢ !e : τ

Γ; Σ ⊢ e₁ : Ref τ
Γ; Σ ⊢ e₂ : τ
────────────────────── t-assign
Γ; Σ ⊢ e₁ := e₂ : Unit

judgment Σ ⊢ ⟨μ, e⟩ : τ

dom(Σ) = dom(μ)
for l ∈ dom(μ): ∅; Σ ⊢ μ(l) : Σ(l)
∅; Σ ⊢ e : τ
────────────── t-conf
Σ ⊢ ⟨μ, e⟩ : τ

soundness
  index Σ, τ
  configuration Σ ⊆ Σ′
  configuration Σ′ ⊢ ⟨μ, e⟩ : τ
  result Σ ⊆ Σ′
  result Σ′ ⊢ ⟨μ′, v⟩ : τ

bound size 6
bound lemma 4

lemma
Γ[x ↦ τ′]; Σ ⊢ e : τ
∅; Σ ⊢ v : τ′
───────────────── substitution
Γ; Σ ⊢ e[v/x] : τ

lemma
∅; Σ ⊢ v : Ref τ
──────────────── canonical-reference
v = l

lemma
───────────────────────────────────────────── write-then-read
⟨∅, (λx. (λy. !x) (x := 1)) (ref 0)⟩ ⇓ ⟨_, 1⟩

lemma
────────────────────────── cells-keep-their-type
¬ ∅; ∅ ⊢ ref 0 := unit : _
