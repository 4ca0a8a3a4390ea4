(** * Tactics: moving a derivation along a substitution *)

(** Calls [use] with each substitution that may take the judgment [Q] to the goal. *)
Ltac substitution_from Q use :=
  let opened k vs body :=
    lazymatch body with
    | _ (up k _ ?s) ?b => lazymatch Q with context [_ (open k ?xs) b] => use (override s k xs vs) end
    | _ => lazymatch Q with context [_ (open k ?xs) body] => use (override unchanged k xs vs) end
    end in
  multimatch goal with
  | |- context [_ (instantiate ?k ?vs) ?body] => opened k vs body
  | |- context [_ (open ?k ?ys) ?body] => opened k (map (variable k) ys) body
  | |- context [_ (override ?s ?k ?xs ?vs) _] => use (override s k xs vs)
  | s : substitution |- _ => use s
  end.

Ltac transport_by_hypothesis ::=
  multimatch goal with
  | H : hypothesis ?Q |- _ =>
      substitution_from Q ltac:(fun s => cast; [.. | eapply (H s)]; clear H)
  end.

(** [lemma] makes, of a derivation, a fact about all substitutions. *)
Ltac transport_by lemma :=
  lazymatch goal with |- ?P =>
    let h := head P in
    multimatch goal with
    | H : ?Q |- _ =>
        let Q := lazymatch Q with known ?Q => Q | _ => Q end in
        let i := head Q in constr_eq h i;
        substitution_from Q ltac:(fun s => cast; [.. | let moved := lemma H in eapply (moved s)])
    end
  end.

Ltac count_of xs := lazymatch xs with span _ ?n _ => n | _ => eval simpl in (length xs) end.

Ltac equal_in_this_order :=
  lazymatch goal with
  | |- ?sub (override unchanged ?k ?xs ?vs) (_ (open ?k ?xs) ?a) = _ =>
      let n := count_of xs in eapply (reopen sub k xs vs n a)
  | |- ?sub (override ?s ?k ?xs ?vs) (_ (open ?k ?xs) ?a) = _ =>
      let n := count_of xs in eapply (reopen_under sub k xs vs n s a)
  | |- ?sub ?s (_ (instantiate ?k ?vs) ?a) = _ (instantiate _ _) _ =>
      let n := count_of vs in eapply (sub_instantiate sub k vs _ n s a)
  end.

Ltac equal_substitutions ::= equal_in_this_order + (symmetry; equal_in_this_order).

Ltac avoided_by_more :=
  match goal with H : avoids _ _ |- _ =>
    apply (avoids_part _ _ _ H); intro; cbv [In]; tauto
  end.

(** For the names of one binder that are replaced one by one, or in another order. *)
Ltac merge_substitutions ::=
  lazymatch goal with |- context [_ (override unchanged ?k ?ys _) (_ (open ?k (?x :: ?y :: ?xs)) _)] =>
    tryif constr_eq ys (x :: y :: xs) then fail else change (open k (x :: y :: xs)) with (instantiate k (map (variable k) (x :: y :: xs)))
  end;
  repeat match goal with |- context [?sub (override unchanged ?k ?ys ?ws) (_ (instantiate ?k ?vs) ?a)] =>
    rewrite (override_instantiated sub k ys ws vs a) by avoided_by_more
  end;
  repeat first [progress simpl | rewrite_substitution].

Ltac rewrite_substitution ::=
  match goal with
  | |- context [unchanged ?k ?x] => change (unchanged k x) with (variable k x)
  | |- context [override ?s ?k ?xs ?vs ?k ?x] => rewrite (override_same s k xs vs x)
  | |- context [override ?s ?k ?xs ?vs ?j ?x] => rewrite (override_other s k j xs vs x) by discriminate
  | |- context [?sub unchanged ?a] => rewrite (sub_unchanged sub a)
  | |- context [?sub (override ?s ?k ?xs ?vs) ?a] =>
      rewrite (override_absent sub k xs vs s a) by avoided
  | |- context [?x =? ?x] => rewrite (Nat.eqb_refl x)
  | |- context [?x =? ?y] => rewrite (proj2 (Nat.eqb_neq x y)) by differ
  | |- context [map ?g (span ?a ?n ?f)] => rewrite (map_span g f a n)
  | |- context [choose ?xs ?vs ?x ?other] => rewrite (choose_other x xs vs other) by assumption
  | |- context [choose (span ?a ?n ?x) (span ?a ?n ?v) (?x ?i) ?other] =>
      rewrite (choose_in_span a n x v i other) by (assumption || lia)
  end.
