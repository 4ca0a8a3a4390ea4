// Unsound: Ref is covariant, so a cell of numbers can be seen as a cell of anything, and written to.

import "../references.spec"
drop lemmas

syntax τ += Top

judgment τ ≤ τ

─────── sub-top
τ ≤ Top

τ₁ ≤ τ₂
─────────────── sub-ref
Ref τ₁ ≤ Ref τ₂

Γ; Σ ⊢ e : τ
τ ≤ τ′
───────────── t-sub
Γ; Σ ⊢ e : τ′

bound size 4

expect local-preservation fails at assign
