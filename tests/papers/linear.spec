// A linear lambda calculus. A variable leaves the environment when it is read.
name x, y
syntax e ::= x | () | λx:T. e  @right 0 @bind x in e
           | e e  @left 9 | e ; e  @right 2
syntax v within e ::= () | λx:T. e
syntax T ::= I | T ⊸ T  @right 1
map Γ, Δ : x -> T

judgment e ⇓ v  @result v

───── val
v ⇓ v

e₁ ⇓ λx:T. e    e₂ ⇓ v₂    [x ↦ v₂]e ⇓ v
──────────────────────────────────────── app
e₁ e₂ ⇓ v

e₁ ⇓ ()    e₂ ⇓ v
───────────────── seq
e₁ ; e₂ ⇓ v

judgment Γ ⊢ e : T

────────────── t-var
{x: T} ⊢ x : T

────────── t-unit
∅ ⊢ () : I

x ∉ dom(Γ)    Γ, x:T₁ ⊢ e : T₂
────────────────────────────── t-abs
Γ ⊢ λx:T₁. e : T₁ ⊸ T₂

Γ₁ ⊢ e₁ : T₁ ⊸ T₂    Γ₂ ⊢ e₂ : T₁
───────────────────────────────── t-app
Γ₁ ⊎ Γ₂ ⊢ e₁ e₂ : T₂

Γ = Γ₁ ++ Γ₂    Γ₁ ⊢ e₁ : I    Γ₂ ⊢ e₂ : T
────────────────────────────────────────── t-seq
Γ ⊢ e₁ ; e₂ : T

free fv : x

lemma
Γ ⊢ e : T
────────────── all-used
dom(Γ) = fv(e)

soundness
  index T
  configuration ∅ ⊢ e : T
  result ∅ ⊢ v : T

bound size 6
bound lemma 4
