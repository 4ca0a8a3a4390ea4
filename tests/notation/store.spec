// Stores, exceptions, polymorphism and list contexts in Unicode: a sample of notation, not a whole calculus.
name x, y
name l
nat n
int z
syntax e ::= x | v | e e @left 9 | ref e @right 8 | !e @right 10 | e := e @right 3 | e; e @right 1
  | let x = e1 in e2 @right 0 @bind x in e2
  | if e then e else e
  | raise e @right 8 | try e1 with x => e2 @right 0 @bind x in e2
  | e - e @left 6 | -e @right 7 | not e @right 7 | e = e @left 4 | (e, ...) | e.n @left 11 | {fld, ...} | e as τ @left 2
  | Λα. e @right 0 @bind α in e | e [τ] @left 9
syntax fld ::= y = e
name α, β
syntax v ::= z | unit | l | true | false | λx:τ. e @right 0 @bind x in e
syntax τ, σ ::= α | Unit | ℤ | τ → τ @right 1 | Ref τ @right 5 | ∀α. τ @right 0 @bind α in τ
syntax r ::= v | exn v
syntax Γ ::= ∅ | Γ, x : τ
map μ : l -> v
map Σ : l → τ
judgment ⟨μ, e⟩ ⇓ ⟨μ', r⟩ @result μ', r
judgment Γ; Σ ⊢ e : τ
judgment x : τ ∈ Γ

⟨μ, e⟩ ⇓ ⟨μ₁, v⟩
l fresh
l ∉ dom(μ₁)
─────────── ref
⟨μ, ref e⟩ ⇓ ⟨μ₁[l ↦ v], l⟩

⟨μ, e⟩ ⇓ ⟨μ′, l⟩
--- deref
⟨μ, !e⟩ ⇓ ⟨μ', μ'(l)⟩

⟨μ, e_c⟩ ⇓ ⟨μ', true⟩
⟨μ', e_t⟩ ⇓ ⟨μ'', r⟩
--- if
⟨μ, if e_c then e_t else e_f⟩ ⇓ ⟨μ'', r⟩

for i in 1..n: ⟨μᵢ, eᵢ⟩ ⇓ ⟨μᵢ₊₁, v_i⟩
--- tuple
⟨μ_1, (e_1, …, e_n)⟩ ⇓ ⟨μ_{n+1}, v_1⟩

⟨μ, e⟩ ⇓ ⟨μ', z1⟩
where z = -z1 - -3 * (2 + z1) and not (z < 0 or 1 ≤ z ≤ 5) and max(z, 1) = z min 2
--- neg
⟨μ, -e⟩ ⇓ ⟨μ', z⟩

⟨μ, e1⟩ ⇓ ⟨μ', exn v⟩
⟨μ', e2[v/x][v/y]⟩ ⇓ ⟨μ'', r⟩
--- catch
⟨μ, try e1 with x => e2⟩ ⇓ ⟨μ'', r⟩

--- here
x : τ ∈ Γ, x : τ

x ≠ y
x : τ ∈ Γ
--- there
x : τ ∈ Γ, y : σ

Γ, x : τ1; Σ ⊢ e : τ2
--- t-abs
Γ; Σ ⊢ λx:τ1. e : τ1 → τ2

Γ; Σ ⊢ e : ∀α. τ
--- t-tapp
Γ; Σ ⊢ e [σ] : τ[σ/α]

--- t-loc
Γ; Σ ⊢ l : Ref Σ(l)

for i in 1..n: Γ; Σ ⊢ e_i : τ
distinct(y_1, ..., y_n)
--- t-rec
Γ; Σ ⊢ {y_1 = e_1, ..., y_n = e_n} : Unit

lemma
for l in dom(Σ): ∅; Σ ⊢ μ(l) : Σ(l)
--- dom
dom(Σ) ⊆ dom(μ)

soundness
  index Σ, τ
  configuration Σ ⊆ Σ'
  configuration dom(μ) = dom(Σ')
  configuration ∅; Σ' ⊢ e : τ
  result r = v
  result ∅; Σ ⊢ v : τ
