(** * Binders

    Under a binder of [n] names, the numbers below [n] are those names, and [n + x] is the name
    that is [x] outside. Each kind of name is counted by itself. *)

Definition bound (k j : kind) (n : nat) := if k =? j then n else 0.

Fixpoint outside (n : nat) (x : name) : name :=
  match n with 0 => x | S n => outside n (pred x) end.

(** The names [xs] of kind [j], seen from outside a binder of [n] names of kind [k]. *)
Definition unbind (k j : kind) (n : nat) (xs : list name) :=
  map (outside (bound k j n)) (filter (fun x => negb (x <? bound k j n)) xs).

Definition renaming := kind -> name -> name.

Definition shift k n : renaming := fun j x => bound k j n + x.

Definition lift k n (r : renaming) : renaming :=
  fun j x => if x <? bound k j n then x else bound k j n + r j (outside (bound k j n) x).

(** What can replace a name of each kind: a term if the spec substitutes for it, or else a name. *)
Class Images := {
  image : kind -> Type;
  variable : forall k, name -> image k;
  rename_image : forall k, renaming -> image k -> image k
}.

Fixpoint pick {A} (vs : list A) (others : name -> A) (x : name) : A :=
  match vs with
  | [] => others x
  | v :: vs => match x with 0 => v | S x => pick vs others x end
  end.

Fixpoint choose {A} (xs : list name) (vs : list A) (x : name) (other : A) : A :=
  match xs, vs with
  | y :: xs, v :: vs => choose xs vs x (if x =? y then v else other)
  | _, _ => other
  end.

Section Substitutions.
  Context {images : Images}.

  Definition substitution := forall k, name -> image k.

  Definition unchanged : substitution := variable.

  Definition up k n (s : substitution) : substitution := fun j x =>
    if x <? bound k j n then variable j x
    else rename_image j (shift k n) (s j (outside (bound k j n) x)).

  Definition at_kind k (f : name -> image k) (s : substitution) : substitution := fun j =>
    match Nat.eq_dec k j with
    | left same => eq_rect k (fun j => name -> image j) f j same
    | right _ => s j
    end.

  (** [override unchanged k [x] [v]] is the spec's [[v/x]]. *)
  Definition override (s : substitution) k (xs : list name) (vs : list (image k)) :=
    at_kind k (fun x => choose xs vs x (s k x)) s.

  (** For the body of a binder: replaces the names that it binds by [vs]. *)
  Definition instantiate k (vs : list (image k)) := at_kind k (pick vs (variable k)) unchanged.

  (** For the body of a binder: calls the names that it binds [xs]. *)
  Definition open k (xs : list name) := instantiate k (map (variable k) xs).

  (** Makes the body of a binder of [xs]. Of two equal names the later wins. *)
  Definition close k (xs : list name) :=
    at_kind k (fun x => variable k (choose xs (seq 0 (length xs)) x (length xs + x))) unchanged.
End Substitutions.
