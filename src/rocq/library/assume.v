(** * Tactics: what follows from the assumptions

    Those that only fail here are defined again below, from the spec. *)

Ltac subject_of P := fail.       (* the term that the rules of a judgment take apart *)
Ltac is_judgment P := fail.
Ltac descends P := fail.         (* inverting it again and again comes to an end *)
Ltac is_program t := fail.       (* it is of the sort that evaluation takes apart *)
Ltac is_term t := fail.
Ltac is_inclusion f := fail.
Ltac rewrite_laws := fail.
Ltac rewrite_substitution := fail.
Ltac shape t := fail.            (* gives an unknown each constructor in turn *)
Ltac some_term := fail.
Ltac split_family n f := fail.   (* a range of terms of one shape, into a family for each part *)
Ltac skip_to_last_rule H := fail. (* past subsumption and transitivity *)
Ltac has_evident_ends P := fail.  (* it is an order between terms whose shapes are known *)
Ltac is_chained P := fail.        (* it is an order whose rule of transitivity no inversion passes *)
Ltac has_twins := fail.           (* contexts are terms, and inductions are on twins of judgments *)
Ltac to_twin H := fail.
Ltac from_twin H := fail.
Ltac unfolding t := fail.        (* the equation that shows the first constructor of an infinite term *)

Create HintDb laws.

Ltac inhabit :=
  first [exact 0 | exact 0%Z | exact tt | exact empty | exact [] | some_term | split; inhabit | intro; inhabit].

(** Marks. [known] has been inverted, [found] has been simplified, and [seen] was done once. *)
Definition known (P : Prop) := P.
Definition found {V} (m : fmap V) x v := lookup m x = Some v.
Definition hypothesis (P : Prop) := P.
Definition lemma (P : Prop) := P.
Inductive seen {A : Type} (a : A) : Prop := see.

Ltac head t := lazymatch t with ?f _ => head f | _ => t end.
Ltac is_built t := let h := head t in is_constructor h.
Ltac first_time key := lazymatch goal with _ : seen key |- _ => fail | _ => pose proof (see key) end.

(** Marks are simplified with all else, so this one is so from the start. *)
Ltac add fact := let P := type of fact in let P := eval simpl in P in first_time P; pose proof fact.

(** Destructs the variable in an inclusion of one sort in another. *)
Ltac open_inclusion t :=
  lazymatch t with ?f ?a => is_inclusion f; tryif is_var a then destruct a else open_inclusion a end.

Ltac invert H :=
  let P := type of H in
  let copy := fresh in
  pose proof H as copy; change (known P) in H; try first [skip_to_last_rule copy | to_twin copy];
  inversion copy; clear copy.

Ltac multiplies :=
  match goal with
  | |- context [(?a * ?b)%Z] => is_var a; is_var b
  | _ : context [(?a * ?b)%Z] |- _ => is_var a; is_var b
  end.

Ltac arithmetic :=
  rewrite ?positive_quotient by lia; unfold quotient, remainder in *;
  repeat match goal with
  | |- context [large ?n] => first_time (large n); pose proof (large_is n)
  | _ : context [large ?n] |- _ => first_time (large n); pose proof (large_is n)
  end;
  zify; Z.div_mod_to_equations;
  first [lia | multiplies; nia].

Ltac as_span l :=
  is_var l;
  lazymatch type of l with list ?A =>
    let n := fresh "n" in let f := fresh "f" in
    destruct (is_span (ltac:(inhabit) : A) l) as (n & f & ->); try split_family n f
  end.

Ltac use_equation H a b :=
  first
  [ constr_eq a b; clear H
  | is_var a; is_var b;
    match goal with x : _ |- _ => first [constr_eq x a; subst a | constr_eq x b; subst b] end
  | is_var a; subst a
  | is_var b; subst b
  | is_built a; is_built b; first [discriminate H | injection H; clear H; intros]
  | lazymatch type of H with
    | lookup ?m ?x = Some ?v => change (found m x v) in H
    | span ?first _ ?f = span ?first _ _ => try (is_var f; rewrite H); apply span_cases in H; destruct H
    | span _ _ _ = span _ _ _ => apply moved_cases in H; destruct H
    | span _ _ _ = _ :: _ => apply first_cases in H
    | span _ _ _ = [] => apply none_cases in H
    | _ :: _ = span _ _ _ => symmetry in H
    | [] = span _ _ _ => symmetry in H
    | map _ (span _ _ _) = _ => rewrite map_span in H
    | _ = map _ (span _ _ _) => rewrite map_span in H
    | span _ _ _ = map _ ?l => as_span l
    | ?f ?x = ?f ?y => is_inclusion f; assert (x = y) by auto with laws nocore; clear H
    | ?f ?i = _ => is_var f; progress rewrite H in *
    end
  | is_built a; is_cofix b; let same := unfolding b in apply (fun H => eq_trans H same) in H; cbv iota beta in H
  | is_built b; is_cofix a; symmetry in H
  | is_built a; open_inclusion b
  | is_built b; open_inclusion a
  | lazymatch b with ?f _ => is_inclusion f end; open_inclusion a
  | lazymatch a with ?s _ _ => is_var s end; progress rewrite H ].

Ltac use_entry H m x v :=
  lazymatch m with
  | empty => destruct (lookup_empty _ _ H)
  | update _ _ _ => first_time (found m x v); destruct (lookup_cases _ _ _ _ _ H) as [[]|[]]
  | update_all _ (span _ _ _) =>
      first_time (found m x v); destruct (lookup_span_cases _ _ _ _ _ _ _ H) as [(? & ? & ? & ?)|[]]
  end.

Ltac use_absence H xs others :=
  lazymatch others with
  | [] => clear H
  | _ ++ _ => apply avoids_app in H; destruct H
  | _ :: _ => apply avoids_cons in H; destruct H
  | in_elements _ (span _ _ _) =>
      lazymatch xs with [_] => add (avoids_element _ _ _ _ _ H) end
  end.

Ltac split_tuples := repeat match goal with p : (_ * _)%type |- _ => destruct p end.

Ltac use_assumption H P :=
  lazymatch P with
  | False => destruct H
  | True => clear H
  | _ <= _ <= _ => fail
  | _ <= _ < _ => fail
  | _ /\ _ => destruct H
  | _ \/ _ => destruct H
  | exists _, _ => destruct H
  | in_dom _ _ => destruct H
  | ?a = ?b => use_equation H a b
  | found ?m ?x ?v => use_entry H m x v
  | ?a <> ?a => destruct (H eq_refl)
  | NoDup (?x :: ?y :: ?xs) => first_time P; destruct (proj1 (NoDup_cons_iff x (y :: xs)) H)
  | In _ [] => destruct H
  | In _ (_ :: _) => apply in_inv in H
  | In _ (_ ++ _) => apply in_app_or in H
  | In _ (span _ _ _) => apply in_span in H
  | ~ In _ [] => clear H
  | ~ In _ (_ :: _) => apply differ_from in H; destruct H
  | apart ?xs ?others => change (NoDup xs /\ avoids xs others) in H; destruct H
  | avoids ?xs ?others => use_absence H xs others
  | conf_has _ _ _ => hnf in H
  | result_has _ _ _ => hnf in H
  | typed _ _ => destruct H; split_tuples
  | _ => from_twin H
  end.

(** What holds of all entries of a map holds of the entry [entry], at [x]. *)
Ltac use_at_entry entry m x v :=
  match goal with
  | H : found m x ?w |- _ =>
      tryif constr_eq H entry then fail
      else (assert (v = w) by (unfold found in H, entry; congruence); clear entry)
  | H : forall y w, lookup m y = Some w -> _ |- _ =>
      let P := type of H in first_time (P, x); pose proof (H x v entry)
  | H : forall w, lookup m x = Some w -> _ |- _ => specialize (H v entry)
  | H : same_dom m _ |- _ => add (proj1 H x v entry)
  | H : same_dom _ m |- _ => add (proj2 H x v entry)
  | H : sub_dom m _ |- _ => add (H x v entry)
  | H : submap m _ |- _ => add (H x v entry)
  | H : disjoint m _ |- _ => add (H x v entry)
  | H : avoids _ (keys m) |- _ => add (avoids_key _ _ _ _ H entry)
  | H : avoids _ (in_values _ m) |- _ => add (avoids_value _ _ _ _ _ H entry)
  | H : ~ in_dom x m |- _ => destruct (H (ex_intro _ v entry))
  end.

(** Each use of such a fact about a range yields another position, at which it could be used again. *)
Ltac yields_position P :=
  lazymatch P with
  | forall j, _ -> exists _ : nat, _ <= _ <= _ /\ _ => idtac
  | forall j, _ -> _ _ (span _ _ _) => idtac
  end.

Ltac use_at H i :=
  let P := type of H in first_time (P, i); unshelve epose proof (H i _); [first [assumption | lia]|].

(** What holds of all members of a range holds of the member [i]. *)
Ltac use_at_member i :=
  match goal with
  | H : forall j : nat, _ <= j <= _ -> _ |- _ =>
      let P := type of H in tryif yields_position P then fail else use_at H i
  | H : forall j : nat, _ <= j < _ -> _ |- _ => use_at H i
  | H : avoids (span _ _ ?x) ?others |- _ =>
      lazymatch goal with _ : context [open _ [x i]] |- _ => idtac end;
      first_time (x, others, i); unshelve epose proof (avoids_member _ _ _ _ H i _); [lia|]
  end.

(** So that is used once, at the positions known by then. *)
Ltac use_at_known_positions :=
  match goal with H : forall j : nat, _ <= j <= _ -> _ |- _ =>
    let P := type of H in yields_position P; first_time P;
    progress repeat match goal with _ : _ <= ?i <= _ |- _ => use_at H i end
  end.

(** A member of a joined list is one of some part. *)
Ltac use_joined_member :=
  match goal with within : 1 <= ?i <= _ |- context [member ?other ?l ?i] =>
    generalize (member_occurs other l i within); generalize (member other l i); clear within; intros ? ?
  end.

Ltac use_new_name :=
  match goal with
  | |- context [unused ?others ?i] => add (apart_one others i)
  | |- context [span ?a ?n (fun i => (unused ?others i, _))] => add (apart_span others a n)
  end.

(** Inverts a judgment whose subject says which rules can apply. *)
Ltac invert_evident H P :=
  first [has_evident_ends P; first_time P | descends P; let t := subject_of P in is_built t]; invert H.

Ltac tidy := repeat first [progress simpl in * | rewrite_laws].

Ltac saturate :=
  repeat first
  [ match goal with H : ?P |- _ => use_assumption H P end
  | progress tidy
  | match goal with H : ?P |- _ => invert_evident H P end
  | match goal with entry : found ?m ?x ?v |- _ => use_at_entry entry m x v end
  | match goal with
    | _ : _ <= ?i <= _ |- _ => use_at_member i
    | _ : _ <= ?i < _ |- _ => use_at_member i
    | f : nat -> _ |- context [?g ?i] => constr_eq f g; use_at_member i
    end
  | use_at_known_positions
  | use_joined_member
  | use_new_name
  | rewrite_substitution ].
