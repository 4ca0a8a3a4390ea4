(** * Tactics: judgments about infinite terms, and infinite derivations *)

Ltac by_bound_rule := fail.      (* as [by_rule], for the finite derivations that corules ask for *)
Ltac is_bound P := fail.
Ltac by_last_rule H := fail.     (* to refute [H], with an induction hypothesis if it is inductive *)

Ltac is_derived P := first [is_judgment P | is_bound P].

(** Derives a judgment without variables. One that it meets again on the way holds by coinduction. *)
Ltac unroll depth most :=
  lazymatch goal with |- ?P =>
    choose_in P most;
    once (assumed + lazymatch depth with S ?less =>
      let again := fresh in
      try cofix again; (tryif is_bound P then by_bound_rule else (cast; [.. | by_rule]));
      unroll_conditions most; unroll less most
    end)
  end
with unroll_conditions most :=
  unpack;
  lazymatch goal with
  | |- ?P =>
      tryif is_derived P then idtac
      else tryif unfold_in_goal then unroll_conditions most
      else tryif is_arithmetic P then (choose_in P most; arithmetic)
      else replay most
  end.

Ltac forget_judgments_but H :=
  repeat match goal with
  | other : ?P |- _ => is_derived P; tryif constr_eq other H then fail else clear other
  end.

(** Rewriting in an induction hypothesis would hide its uses from Rocq's test of termination. *)
Ltac saturate_conditions := repeat match goal with again : forall _, _ |- _ => clear again end; saturate.

Ltac absurd_conditions := solve [saturate_conditions; first [congruence | arithmetic]].

Ltac same_tree depth :=
  first
  [ reflexivity | arithmetic
  | lazymatch depth with S ?less => unfold_in_goal; unpack; same_tree less end ].

(** Each judgment in sight is a premise of the last that was taken apart, so the recursion is structural. *)
Ltac refute_within depth :=
  first
  [ absurd_conditions
  | match goal with
    | again : forall _, _, H : ?P |- _ =>
        is_derived P; eapply again; [exact H | solve [saturate_conditions; same_tree 4] ..]
    end
  | lazymatch depth with S ?less =>
      match goal with H : ?P |- _ =>
        is_derived P; forget_judgments_but H; by_last_rule H; intros; refute_within less
      end
    end ].

Ltac deepen tac depth rounds :=
  lazymatch rounds with S ?less => first [solve [tac depth] | deepen tac (S depth) less] end.

Ltac derive_infinite most := deepen ltac:(fun depth => unshelve (unroll depth most); inhabit) 1 12.

Ltac refute_infinite :=
  intro; repeat match goal with H : exists _, _ |- _ => destruct H end; deepen refute_within 1 6.
