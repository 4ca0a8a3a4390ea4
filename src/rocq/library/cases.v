(** * Tactics: proof by cases *)

Ltac use_any_name := fail.
Ltac as_judgment H := fail.       (* turns [evaluates] into the spec's own judgment *)

Lemma feed_premise (A B G : Prop) : A -> (B -> G) -> (A -> B) -> G.
Proof. auto. Qed.

Lemma feed_term {A} (B : A -> Prop) (G : Prop) a : (B a -> G) -> (forall a, B a) -> G.
Proof. auto. Qed.

Ltac feed :=
  lazymatch goal with
  | |- (?A -> ?B) -> _ => apply feed_premise; [|feed]
  | |- (forall _, _) -> _ => eapply feed_term; feed
  | _ => idtac
  end.

Ltac says_nothing P :=
  lazymatch P with
  | ?a = ?b => constr_eq a b
  | ?A /\ ?B => says_nothing A; says_nothing B
  end.

Ltac intro_news := lazymatch goal with |- ?P -> _ => tryif says_nothing P then fail else intro end.

(** Under this mark, induction hypotheses are used forwards. *)
Ltac is_forward := lazymatch goal with _ : seen hypothesis |- _ => idtac end.
Ltac forwards := pose proof (see hypothesis).

(** What a lemma says of a chain with an unknown end would only split an obligation into cases. *)
Ltac chain_premise :=
  lazymatch goal with |- ?P =>
    tryif is_chained P then
      (repeat match goal with H : ?Q |- _ =>
         is_chained Q; lazymatch Q with _ ?a ?b => tryif (is_built a; is_built b) then fail else clear H end
       end)
    else idtac
  end.

Ltac is_obligation :=
  lazymatch goal with |- typed _ _ => idtac | |- accepts _ _ _ => idtac | |- result_has _ _ _ => idtac end.

(** Adds the conclusion of [fact], for some assumptions that meet its premises, if that is news. *)
Ltac conclude fact depth :=
  (tryif is_obligation then (generalize fact; feed; [chain_premise .. |]) else (generalize fact; feed));
  [derive_all depth .. |];
  as_assumed; lazymatch goal with |- ?P -> _ => first_time P; intro_news end.

Ltac with_assumption fact := let H := fresh in pose proof fact as H; red in H.

Ltac with_lemma fact :=
  let P := type of fact in let P := eval red in P in
  let H := fresh in pose proof fact as H; change (lemma P) in H.

(** Of the entries that [part] spells out, adds one that the map [m] still has. *)
Ltac add_entry m part :=
  lazymatch part with update ?rest ?x ?v =>
    first
    [ first_time (m, x);
      assert (found m x v) by (repeat first [now apply lookup_here | apply lookup_there; [differ|]])
    | add_entry m rest ]
  end.

Ltac use_spelled_entry :=
  match goal with
  | _ : forall x v, lookup ?m x = Some v -> _ |- _ => add_entry m m
  | _ : same_dom ?m ?n |- _ => first [add_entry m m | add_entry n n]
  | _ : submap ?m _ |- _ => add_entry m m
  end.

Ltac use_distinctness :=
  match goal with distinct : NoDup (span ?a ?n ?f), _ : _ <= ?i <= _, _ : _ <= ?j <= _ |- _ =>
    tryif constr_eq i j then fail else first_time (i = j);
    assert (i = j) by (apply (distinct_members f a n i j distinct); [congruence | lia ..])
  end.

Ltac use_pigeonholes :=
  match goal with
  | distinct : NoDup (span 1 ?n ?l), H : forall i, 1 <= i <= ?n -> _ (@?f i) (span 1 ?n ?g) |- _ =>
      first_time (@all_met, f, g);
      assert (forall j, 1 <= j <= n -> exists i, 1 <= i <= n /\ g j = f i) by
        (apply (all_met l f g n distinct); [cbv beta; congruence|]; clear - H;
         let i := fresh in let within := fresh in intros i within; specialize (H i within); saturate;
         match goal with _ : _ <= ?j <= _ |- _ => exists j; split; [assumption | congruence] end)
  end.

Ltac split_name := match goal with |- context [if ?x =? ?y then _ else _] => destruct (Nat.eqb_spec x y) end.

Ltac use_facts :=
  first
  [ has_twins; first [use_any_name | split_name]
  | use_results
  | use_distinctness
  | use_spelled_entry
  | is_forward; use_pigeonholes
  | match goal with _ : lemma _, H : evaluates _ _ _ |- _ => as_judgment H end
  | match goal with
    | H : hypothesis ?P |- _ =>
        is_forward; change P in H; revert H; feed; [derive_all 0 .. | try push_substitutions; intro_news]
    | H : hypothesis ?P |- _ =>
        has_twins; is_forward; change P in H; revert H; feed; [derive_all 1 .. | push_substitutions; intro_news]
    end
  | match goal with H : lemma ?P |- _ => conclude (H : P) 0 end ].

Ltac settle := saturate; repeat (use_facts; saturate).

Ltac attempt :=
  lazymatch goal with
  | |- accepts _ _ _ =>
      (* With a literal depth, Rocq would finish each goal before it looks at the next. *)
      let depth := constr:(6) in
      do 2 eexists; hnf; simpl; rewrite <- ?app_assoc; simpl; by_rule; derive_all depth
  | _ => derive_all 6
  end.

Ltac noting :=
  first
  [ attempt
  | is_forward;
    match goal with H : hypothesis ?P, absurd : wanted _ |- _ =>
      change P in H; revert H; feed; [derive_all 0 .. | exact (absurd _)]
    end ].

(** Splits on a side condition that stands in the way of some rule. *)
Ltac split_condition :=
  let P := open_constr:(_) in
  let H := fresh in
  lazymatch goal with |- ?G => assert (H : wanted P -> G) by (intro; unshelve noting; inhabit) end;
  clear H; tryif is_evar P then fail else idtac;
  assert (H : P \/ ~ P) by decide_it; first_time (wanted P); destruct H.

(** Inverts the typing of a result of which [is_meant] holds, if that leaves at most [most] cases. *)
Ltac split_result is_meant most :=
  match goal with
  | H : ?P |- _ =>
      descends P; let t := subject_of P in is_meant t;
      tryif is_program t then fail else idtac; invert H; saturate;
      try (lazymatch goal with _ : lemma _ |- _ => settle end); let cases := numgoals in guard cases <= most
  end.

Ltac is_any t := idtac.

Ltac is_to_accept t :=
  lazymatch t with
  | ?f ?a => is_inclusion f; is_to_accept a
  | _ =>
      lazymatch goal with |- accepts _ ?c ?done =>
        lazymatch c with context [t] => fail | _ => lazymatch done with context [t] => first_time (@accepts) end end
      end
  end.

(** A result with a judgment of its own, as one that may be an error. *)
Ltac is_last_result t :=
  is_var t; lazymatch goal with |- accepts _ _ ?done =>
    lazymatch done with context [[(_, ?r)]] => lazymatch r with context [t] => idtac end end
  end.

(** What a configuration holds first is the likeliest to decide between its rules. *)
Ltac is_configured t :=
  lazymatch goal with |- accepts _ ?c [] =>
    lazymatch c with context [?f t _] => is_constructor f end
  end.

(** In the proof of a lemma, inverts a premise that was not the one of the induction. *)
Ltac split_step :=
  is_forward;
  match goal with
  | H : ?P |- _ =>
      let t := subject_of P in
      first [is_built t | lazymatch t with ?f _ => is_inclusion f end];
      tryif first [descends P | is_chained P] then fail else invert H
  end.

Ltac split_finite a :=
  is_var a; is_term a; let A := type of a in
  assert_succeeds (assert (A -> True) by (let b := fresh in intro b; case b; exact I)); destruct a.

Ltac split_difference := match goal with _ : ?a <> ?b |- _ => first [split_finite a | split_finite b] end.

Ltac split_length :=
  lazymatch goal with |- accepts _ _ _ => idtac end;
  first_time (@span);
  match goal with
  | |- context [span _ ?n _] => is_var n; destruct n
  | _ : found _ _ ?v |- _ => lazymatch v with context [span _ ?n _] => is_var n; destruct n end
  end.

Ltac is_invertible P := is_judgment P; tryif is_chained P then fail else idtac.

Ltac split_term :=
  match goal with
  | _ : evaluates _ _ ?r |- accepts _ _ _ =>
      match r with context [?a] => is_var a; is_term a; destruct a end
  | |- context [?f ?a] => is_inclusion f; is_var a; destruct a
  | l : list _ |- _ => as_span l
  | |- ?J ?a ?a => descends (J a a); is_var a; is_term a; destruct a
  | H : ?P |- _ => is_invertible P; let t := subject_of P in is_built t; invert H
  | H : ?P |- _ => is_invertible P; let t := subject_of P in tryif is_program t then fail else invert H
  | H : ?P |- _ => is_invertible P; invert H
  end.

(** A split into a few cases costs one of [fuel], and any other three. *)
Ltac by_cases fuel :=
  settle;
  first
  [ solve [unshelve attempt; inhabit]
  | match goal with _ : ?P |- _ => is_arithmetic P end; exfalso; arithmetic
  | solve [exfalso; match goal with H : ~ _ |- _ => apply H; unshelve derive_all 2; inhabit end]
  | lazymatch fuel with S ?less =>
      tryif first
        [ split_result is_last_result ltac:(2) | split_result is_to_accept ltac:(4) | split_difference | split_condition | split_step
        | split_result is_any ltac:(1); do 4 try split_result is_any ltac:(1)
        | split_result is_configured ltac:(2) | split_result is_any ltac:(4) | split_length ]
      then by_cases less
      else lazymatch less with S (S ?least) => split_term; by_cases least end
    end ].

(** A rule that takes any result needs no types. *)
Ltac accept_untyped :=
  lazymatch goal with |- accepts _ _ _ => idtac end;
  repeat match goal with H : typed _ _ |- _ => clear H | H : passed _ _ _ |- _ => clear H end;
  saturate; attempt.

(** A value as a result of a wider sort, whose judgment only wraps that of values. *)
Ltac is_wrapped t :=
  lazymatch t with ?f _ => is_inclusion f end;
  let A := type of t in assert_fails (assert (A -> True) by (let u := fresh in intro u; is_program u; exact I)).

Ltac prove :=
  intros; split_tuples;
  unshelve first
  [ solve [unshelve accept_untyped; inhabit]
  | settle; do 3 try split_result is_wrapped ltac:(1); by_cases 7 ];
  inhabit.

Ltac directly := intros; unshelve by_cases 0; inhabit.

Ltac by_derivation :=
  intros until 1; lazymatch goal with H : _ |- _ => try to_twin H; induction H end.

(** One case of a rule induction. *)
Ltac prove_case :=
  intros; lazymatch goal with |- hypothesis ?P => change P | _ => idtac end; prove.

(** One case each of the inductions that let inversion pass transitivity and subsumption. *)
Ltac without_transitivity direct :=
  first
  [ solve [econstructor; eassumption]
  | do 2 match goal with
         | H : ?P |- _ => let h := head P in constr_eq h direct; change (hypothesis P) in H
         end;
    repeat match goal with
    | H : hypothesis ?P |- _ =>
        change P in H; let copy := fresh in pose proof H as copy; inversion copy; clear copy; saturate
    end;
    unshelve first [eassumption | econstructor; derive_all 3]; inhabit ].

Ltac through_middle :=
  hnf; intros;
  repeat match goal with H : ?P |- _ => is_judgment P; change (lemma P) in H end;
  repeat match goal with H : lemma ?P |- _ => change P in H; invert H; saturate end;
  unshelve derive_all 4; inhabit.

Ltac through_first :=
  first
  [ intros; econstructor; eassumption
  | induction 1; intros; first [assumption | econstructor; solve [eauto]] ].

Ltac one_subsumption :=
  first
  [ solve [eexists; split; swap 1 2; [by_rule; derive_all 0 | econstructor; eassumption]]
  | saturate; eexists; split; [eassumption | derive_all 2] ].

(** These put a rule's obligations together. *)
Ltac given := first [assumption | intros; match goal with H : forall _, _ |- _ => apply H; lia end].

Ltac next_premise fact :=
  lazymatch goal with
  | |- along _ _ _ (_ :: _) => apply along_cons; [apply fact; given | intro]
  | |- along _ _ _ (span _ _ _ ++ _) => apply along_span; [intros ? ? ?; apply fact; given | intro]
  end.

Ltac use_each :=
  intros;
  repeat match goal with
  | H : all_passed _ _ |- _ => unfold all_passed in H
  | H : each _ (_ :: _) |- _ => apply each_cons in H; destruct H
  | H : each _ (span _ _ _ ++ _) |- _ => apply each_span in H; destruct H
  end.

Ltac show_each tac :=
  repeat lazymatch goal with
  | |- each _ [] => apply each_nil
  | |- each _ (_ :: _) => apply each_cons; split; [tac|]
  | |- each _ _ => apply each_span; split; [tac|]
  end.

(** One goal for each evaluation rule, with its variables still to be introduced. *)
Ltac by_instances :=
  let c := fresh in let ps := fresh in let r := fresh in let H := fresh in
  intros c ps r H; hnf in H; case H; clear c ps r H.
