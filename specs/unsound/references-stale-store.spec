// Unsound: the body of a function runs in the store from before its argument was evaluated,
// where a cell that the argument allocates does not exist.

import "../references.spec"
drop app
drop lemmas

⟨μ, e₁⟩ ⇓ ⟨μ₁, λx. e⟩
⟨μ₁, e₂⟩ ⇓ ⟨μ₂, v₂⟩
⟨μ₁, e[v₂/x]⟩ ⇓ ⟨μ₃, v⟩
─────────────────────── app
⟨μ, e₁ e₂⟩ ⇓ ⟨μ₃, v⟩

bound size 5

expect local-preservation fails at app
