From Coq Require Import List Arith ZArith Lia.
Import ListNotations.

(** * Names, finite maps and ranges *)

Notation name := nat (only parsing).

(** The sorts of names are numbered. *)
Notation kind := nat (only parsing).

(** Each entry says how many keys were skipped since the last one. So every value of the type is
    a map, and maps with the same entries are equal. A set is a map to [unit]. *)
Inductive fmap (V : Type) : Type :=
| empty
| entry (gap : nat) (value : V) (rest : fmap V).
Arguments empty {V}.
Arguments entry {V}.

Fixpoint lookup {V} (m : fmap V) (x : name) : option V :=
  match m with
  | empty => None
  | entry g v m => if x <? g then None else if x =? g then Some v else lookup m (x - g - 1)
  end.

Fixpoint update {V} (m : fmap V) (x : name) (v : V) : fmap V :=
  match m with
  | empty => entry x v empty
  | entry g w m =>
      if x <? g then entry x v (entry (g - x - 1) w m)
      else if x =? g then entry g v m
      else entry g w (update m (x - g - 1) v)
  end.

Fixpoint entries {V} (m : fmap V) : list (name * V) :=
  match m with
  | empty => []
  | entry g v m => (g, v) :: map (fun p => (fst p + g + 1, snd p)) (entries m)
  end.

Definition map_values {V W} (f : V -> W) : fmap V -> fmap W :=
  fix go m := match m with empty => empty | entry g v m => entry g (f v) (go m) end.

Definition in_values {V} (f : V -> list name) : fmap V -> list name :=
  fix go m := match m with empty => [] | entry _ v m => f v ++ go m end.

Definition in_elements {A} (f : A -> list name) : list A -> list name :=
  fix go l := match l with [] => [] | a :: l => f a ++ go l end.

Definition keys {V} (m : fmap V) : list name := map fst (entries m).

(** Of two entries with one key, the later wins. *)
Definition update_all {V} (m : fmap V) (l : list (name * V)) : fmap V :=
  fold_left (fun m p => update m (fst p) (snd p)) l m.

Definition in_dom {V} (x : name) (m : fmap V) := exists v, lookup m x = Some v.
Definition sub_dom {V W} (m : fmap V) (n : fmap W) := forall x v, lookup m x = Some v -> in_dom x n.
Definition same_dom {V W} (m : fmap V) (n : fmap W) := sub_dom m n /\ sub_dom n m.
Definition submap {V} (m n : fmap V) := forall x v, lookup m x = Some v -> lookup n x = Some v.
Definition disjoint {V} (m n : fmap V) := forall x v, lookup m x = Some v -> ~ in_dom x n.

Definition set_of (l : list name) : fmap unit := update_all empty (map (fun x => (x, tt)) l).
Definition dom {V} (m : fmap V) : fmap unit := map_values (fun _ => tt) m.
Definition join {V} (m n : fmap V) := update_all m (entries n).
Definition select {V} (inside : bool) (m : fmap V) (s : fmap unit) :=
  update_all empty (filter (fun p => if lookup s (fst p) then inside else negb inside) (entries m)).
Definition restrict {V} := @select V true.
Definition without {V} := @select V false.

(** [span 1 n e] is [e_1, ..., e_n]: [n] members of the family [e], from the first. *)
Definition span {A} (first count : nat) (f : nat -> A) : list A := map f (seq first count).

(** The names [xs] differ from each other and from the [others]. *)
Definition apart (xs others : list name) := NoDup xs /\ forall x, In x xs -> ~ In x others.

Definition of_kind (k j : kind) (xs : list name) := if k =? j then xs else [].

(** [large] is [Z.to_nat], sealed so that Rocq never computes a large number in unary. *)
Lemma sealed_to_nat : { f | forall n, f n = Z.to_nat n }.
Proof. now exists Z.to_nat. Qed.
Definition large : Z -> nat := proj1_sig sealed_to_nat.
Definition large_is : forall n, large n = Z.to_nat n := proj2_sig sealed_to_nat.

(** Euclidean division: the remainder is never negative. *)
Definition quotient (a b : Z) := (Z.sgn b * (a / Z.abs b))%Z.
Definition remainder (a b : Z) := (a mod Z.abs b)%Z.
