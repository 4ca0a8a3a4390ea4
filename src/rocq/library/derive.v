(** * Tactics: the search for a goal *)

Ltac cast := fail.               (* puts the arguments of a judgment into equations *)
Ltac by_rule := fail.            (* applies each rule in turn *)
Ltac by_subsumption := fail.
Ltac by_transitivity := fail.
Ltac by_weakening := fail.
Ltac by_transport := fail.
Ltac transport_by_hypothesis := fail.
Ltac equal_substitutions := fail.
Ltac merge_substitutions := fail.
Ltac push_substitutions := fail.
Ltac name_the_replaced := fail.
Ltac reuse_name := fail.

(** While this is assumed, the search only notes the first side condition that it cannot decide. *)
Definition wanted (P : Prop) := forall Q : Prop, Q.

Ltac unknown_tuple A :=
  lazymatch A with
  | (?B * ?C)%type => let b := unknown_tuple B in open_constr:((b, _ : C))
  | _ => open_constr:(_ : A)
  end.

(** Takes apart conjunctions, existentials, and equations between constructors. *)
Ltac unpack :=
  lazymatch goal with
  | |- True => exact I
  | |- _ <= _ <= _ => idtac
  | |- _ /\ _ => split; unpack
  | |- @ex ?A _ => let a := unknown_tuple A in exists a; unpack
  | |- in_dom ?y (update ?m ?x _) => tryif has_evar (y, m, x) then eexists else apply in_dom_update
  | |- in_dom _ _ => eexists
  | |- typed _ _ => unfold typed; unpack
  | |- conf_has _ _ _ => hnf; unpack
  | |- result_has _ _ _ => hnf; unpack
  | |- ?a = ?b =>
      tryif first [constr_eq a b | is_evar a | is_evar b] then try reflexivity
      else tryif (is_built a; is_built b) then same_constructor else idtac
  | _ => idtac
  end
with same_constructor :=
  lazymatch goal with
  | |- ?a = ?a => reflexivity
  | |- ?f ?a = ?g ?b =>
      let h := head f in let i := head g in constr_eq h i;
      first [apply (same_application f g a b); [same_constructor | unpack] | reflexivity]
  end.

Ltac unfold_in_goal :=
  lazymatch goal with |- ?a = ?b =>
    first [is_cofix a; is_built b; symmetry | is_built a; is_cofix b];
    lazymatch goal with |- _ = ?t => let same := unfolding t in refine (eq_trans _ (eq_sym same)) end;
    cbv iota beta
  end.

(** A goal waits while the unknowns in it are better chosen by another. *)
Ltac waits :=
  lazymatch goal with
  | |- submap ?m ?n => first [is_evar m | is_evar n]
  | |- same_dom ?m ?n => is_evar m; is_evar n
  | |- lookup ?m ?x = _ => first [is_evar m | is_evar x]
  | |- apart _ ?others => has_twins; has_evar others
  | |- forall x v, lookup ?m x = Some v -> _ => is_evar m
  | |- ~ in_dom ?x ?m => has_evar (x, m)
  | |- ~ ?P => has_evar P
  | |- ?P =>
      tryif is_judgment P then (let t := subject_of P in let h := head t in is_evar h)
      else lazymatch P with
           | ?a = ?b => first [has_evar a; has_evar b | lazymatch a with ?f ?i => is_evar f; is_evar i end]
           | forall _, _ => fail
           | same_dom _ _ => fail
           | _ => has_evar P
           end
  end.

Ltac assumed :=
  lazymatch goal with |- ?P =>
    let h := head P in
    multimatch goal with
    | H : ?Q |- _ =>
        let Q := lazymatch Q with known ?Q => Q | _ => Q end in
        let i := head Q in constr_eq h i; unify P Q; exact H
    end
  end.

(** [weakening] takes a derivation, and then larger maps. *)
Ltac weaken_by weakening :=
  let H := fresh in
  pose proof weakening as H; unfold hypothesis in H; eapply H; clear H; [assumed | ..].

Ltac differ :=
  first
  [ assumption | apply not_eq_sym; assumption | discriminate
  | intro; solve [congruence | subst; contradiction] ].

Ltac contained :=
  first
  [ apply submap_refl
  | assumption
  | match goal with H : submap ?b ?c |- submap _ ?c => apply (submap_trans _ b c H); clear H; contained end ].

Ltac pick_names :=
  lazymatch goal with
  | |- apart [] _ => apply apart_nil
  | |- apart (?x :: _) ?others =>
      is_evar x; unify x (unused others 0); apply apart_cons; [apply unused_absent | pick_names]
  | |- apart (span _ _ ?x) ?others => is_evar x; unify x (unused others); apply apart_span
  end.

Ltac avoided :=
  simpl;
  lazymatch goal with
  | |- avoids _ [] => apply avoids_nil
  | |- avoids _ (_ ++ _) => apply avoids_app; split; avoided
  | |- avoids _ (_ :: _) => apply avoids_cons; split; avoided
  | |- ~ In _ [] => exact (fun absurd => absurd)
  | |- avoids ?xs ?l =>
      first [assumption | replace l with (@nil name) by (symmetry; auto with laws nocore); apply avoids_nil]
  | |- _ => first [assumption | tauto | intuition congruence]
  end.

(** Gives one unknown of the goal a value. *)
Ltac guess :=
  let t := match goal with |- context [?t] => let _ := match goal with _ => is_evar t end in t end in
  let A := type of t in
  lazymatch eval hnf in A with
  | nat => unify t 0 + unify t 1 + multimatch goal with n : nat |- _ => unify t n + unify t (n + 1) end
  | Z => unify t 0%Z + unify t 1%Z
         + multimatch goal with n : Z |- _ => unify t n + unify t (n + 1)%Z + unify t (n - 1)%Z end
  | fmap ?V => unify t (@empty V)
  | _ => shape t
  end.

Ltac is_arithmetic P :=
  lazymatch P with
  | ~ ?P => is_arithmetic P
  | ?P /\ ?Q => is_arithmetic P; is_arithmetic Q
  | ?P \/ ?Q => is_arithmetic P; is_arithmetic Q
  | @eq nat _ _ => idtac | @eq Z _ _ => idtac
  | _ < _ => idtac | _ <= _ => idtac | _ > _ => idtac | _ >= _ => idtac
  | (_ < _)%Z => idtac | (_ <= _)%Z => idtac | (_ > _)%Z => idtac | (_ >= _)%Z => idtac
  end.

Ltac decide_it :=
  first
  [ apply in_dom_or_not
  | lazymatch goal with |- ?P \/ _ => is_arithmetic P end; arithmetic
  | lazymatch goal with |- (exists _, ?t = _) \/ _ => destruct t end;
    first [left; unshelve (let u := open_constr:(_) in exists u; shape u; reflexivity); inhabit | right; intros [[] ?]; discriminate]
  | lazymatch goal with |- _ = _ \/ _ => idtac end;
    solve [do 4 try first [apply Nat.eq_decidable | apply Z.eq_decidable | decide equality]] ].

Ltac note_condition :=
  lazymatch goal with
  | H : wanted ?W |- ?P =>
      let Q := lazymatch P with ~ ?Q => Q | lookup ?m ?x = Some _ => constr:(in_dom x m) | _ => P end in
      tryif has_evar Q then fail else idtac;
      lazymatch goal with _ : seen (wanted Q) |- _ => fail | _ => idtac end;
      assert_fails (assert (~ P) by first [assumption | arithmetic]);
      assert (Q \/ ~ Q) by decide_it; try (is_evar W; unify W Q); exact (H _)
  end.

(** An unknown family with one new member is a known one elsewhere. *)
Ltac change_member :=
  lazymatch goal with
  | |- ?f (?a + ?b) = ?v =>
      is_evar f; let A := type of f in
      multimatch goal with
      | g : A |- _ => unify f (fun i => if i =? a + b then v else g i); cbv beta; now rewrite Nat.eqb_refl
      end
  end.

(** Before an unknown becomes a substituted term, that term is put in its usual form. *)
Ltac simplify_image :=
  lazymatch goal with
  | |- _ = ?t => tryif is_evar t then first [once equal_substitutions | repeat rewrite_substitution] else idtac
  | _ => idtac
  end.

Ltac has_unknown_inclusion :=
  match goal with |- context [?f ?t] => is_evar t; is_inclusion f end.

(** The assumptions were rewritten with all that is known of the members of families. *)
Ltac as_assumed :=
  cbv beta;
  do 4 try match goal with H : ?f ?i = _ |- _ =>
    is_var f; lazymatch goal with |- context [f i] => rewrite H end
  end.

(** An assumption may have the same range by other families, or spell out an unknown one. *)
Ltac has_range_written_otherwise P :=
  lazymatch P with context [span _ ?n _] =>
    let h := head P in
    match goal with _ : ?Q |- _ =>
      let i := head Q in constr_eq h i;
      tryif has_evar P then (is_evar n; lazymatch Q with context [[_]] => idtac end)
      else lazymatch Q with context [span _ n _] => idtac end
    end
  end.

(** The unknown position at which an equation speaks of a known family. *)
Ltac position_in P :=
  match P with
  | ?f ?j = _ => let _ := match goal with _ => is_var f; is_evar j end in j
  | _ = ?f ?j => let _ := match goal with _ => is_var f; is_evar j end in j
  end.

Ltac choose_position j := multimatch goal with _ : _ <= ?i <= _ |- _ => unify j i end + unify j 1.

(** An unknown family with one known member has no others. *)
Ltac constant_family :=
  lazymatch goal with |- ?f ?i = ?v =>
    is_evar f; tryif has_evar (i, v) then fail else unify f (fun _ : nat => v); reflexivity
  end.

(** [depth] bounds how many rules, lemmas and guesses stand on each other. *)
Ltac derive depth :=
  lazymatch goal with
  | |- ?P => tryif has_evar P then step depth else (once (step depth + note_condition))
  end
with derive_ready depth := tryif waits then idtac else derive depth
with derive_all depth := unpack; derive_ready depth; derive_ready depth; derive depth
with deeper depth := lazymatch depth with S ?depth => derive_all depth end
with step depth :=
  lazymatch goal with
  | |- lookup ?m ?x = Some _ => find_entry depth m x + note_condition
  | |- submap _ _ => (once contained) + (unfold submap; for_all depth)
  | |- sub_dom _ _ => assumed + (unfold sub_dom; for_all depth)
  | |- disjoint _ _ => assumed + (unfold disjoint; for_all depth)
  | |- same_dom ?m ?n => equal_domains depth m n
  | |- apart ?xs ?others =>
      first [reuse_name | pick_names | change (NoDup xs /\ avoids xs others); split; [derive depth | avoided]]
  | |- NoDup _ =>
      first [assumption | apply (apart_span []) | apply apart_span | solve [repeat constructor; avoided]]
      || (eapply distinct_alike; [assumed | derive depth])
  | |- avoids _ _ => avoided
  | |- ?P =>
      tryif is_judgment P then (as_assumed; try merge_substitutions; try push_substitutions; judgment depth P)
      else tryif (idtac; let j := position_in P in lazymatch type of j with nat => idtac end) then
        (let j := position_in P in choose_position j; derive_all depth)
      else tryif is_arithmetic P then numbers depth P
      else lazymatch P with
      | _ = _ => equate depth
      | _ \/ _ => (left + right); derive_all depth
      | ~ in_dom ?x ?m => tryif is_evar x then (unify x (unused (keys m) 0); apply unused_key) else refute_it
      | ~ _ => tryif has_evar P then (guess; simpl; deeper depth) else refute_it
      | forall _, _ => assumption + for_all depth
      | _ => assumed
      end
  end
with for_all depth :=
  repeat match goal with H : passed _ _ _ |- _ => clear H end;
  intros; cbv beta; repeat match goal with |- context [?i <? ?n] => destruct (Nat.ltb_spec i n) end;
  saturate; try use_results; derive_all depth
with refute_it :=
  first
  [ differ
  | try use_new_name; intro; saturate;
    solve
    [ contradiction | congruence | exfalso; eauto 3
    | match goal with H : ~ ?P |- _ => is_judgment P; apply H; clear H; derive_all 2 end ] ]
with numbers depth P :=
  tryif has_evar P then
    tryif (constr_eq depth 0; assert_succeeds (idtac; lazymatch P with _ <= _ <= _ => assumed end)) then assumed else
    (lazymatch P with _ <= _ <= _ => assumed end) + first
    [ change_member
    | simpl; rewrite ?map_span, ?length_span; reflexivity
    | constant_family
    | symmetry; constant_family
    | lazymatch P with Z.of_nat ?n = ?z => is_evar n; unify n (Z.to_nat z); arithmetic end
    | lazymatch P with _ /\ _ => split; derive_ready depth; derive depth end
    | guess; deeper depth ]
  else first [assumption | reflexivity | simpl; rewrite ?map_span, ?length_span; compare_numbers; arithmetic]
with find_entry depth m x :=
  multimatch goal with
  | H : found ?n ?y _ |- _ =>
      tryif is_evar m then fail else (unify m n; unify x y; rewrite (H : lookup _ _ = _); f_equal; derive_all depth)
  | _ =>
      tryif is_evar m then (let n := open_constr:(update empty _ _) in unify m n) else idtac;
      lazymatch goal with
      | |- lookup (update _ ?y _) _ = _ =>
          first
          [ apply lookup_here; derive_all depth
          | apply lookup_there; [differ | derive depth]
          | tryif has_evar x then fail else destruct (Nat.eq_dec x y);
            [saturate; apply lookup_here | apply lookup_there; [assumption|]]; derive_all depth ]
      | |- lookup (update_all _ (span _ _ _)) _ = _ =>
          first [apply lookup_in_span | apply lookup_past_span; [assumption|]]; derive_all depth
      | |- lookup (map_values _ _) _ = _ =>
          rewrite lookup_map_values;
          match goal with H : found _ _ _ |- _ => rewrite (H : lookup _ _ = _) end; simpl; derive_all depth
      end
  end
with equal_domains depth m n :=
  assumed + (apply same_dom_sym; assumed) + apply same_dom_empty
  + (tryif first [is_evar m | is_evar n] then
       lazymatch constr:((m, n)) with
       | (update ?k _ _, _) => multimatch goal with _ : same_dom k ?l |- _ => unify n l | _ : same_dom ?l k |- _ => unify n l end
       | (_, update ?k _ _) => multimatch goal with _ : same_dom k ?l |- _ => unify m l | _ : same_dom ?l k |- _ => unify m l end
       end
     else idtac;
     split; unfold sub_dom; once (for_all depth))
  + (lazymatch constr:((m, n)) with
     | (update _ _ _, _) => eapply same_dom_update | (_, update _ _ _) => eapply same_dom_update
     | (update_all _ _, _) => eapply same_dom_span | (_, update_all _ _) => eapply same_dom_span
     end; derive depth)
with equate depth :=
  change_member
  + first
    [ reflexivity
    | constant_family
    | symmetry; constant_family
    | progress tidy; derive_all depth
    | equal_substitutions; derive_all depth
    | rewrite_substitution; derive_all depth ]
  + lazymatch goal with
    | |- span ?a _ _ = span ?a _ _ => apply span_equal; derive_all depth
    | |- span _ _ _ = span _ _ _ => apply span_moved; derive_all depth
    | |- span _ _ _ = span _ _ _ ++ span _ _ _ => apply span_joined
    | |- [] = span _ 0 _ => apply span_none
    | |- span _ 0 _ = [] => symmetry; apply span_none
    | |- span _ _ _ = [_] => symmetry; derive depth
    | |- [_] = span _ ?n _ => unify n 1; apply span_single; derive_all depth
    | |- _ :: _ = span _ (S _) _ => apply span_first; derive_all depth
    | |- span 1 ?n _ = @app ?A _ _ => is_evar n; apply (span_members (ltac:(inhabit) : A))
    | |- span _ _ _ ++ _ = span _ _ _ ++ _ =>
        (apply same_stretch; derive_all depth) + (eapply shorter_stretch; simpl; derive_all depth)
    | |- context [map _ (span _ _ _)] => rewrite map_span; derive_all depth
    | |- context [length (span _ _ _)] => rewrite length_span; derive_all depth
    | |- context [if _ =? _ then _ else _] => compare_numbers; first [lia | subst; derive_all depth]
    | |- ?a = ?b =>
        first [assumption | symmetry; assumption | tryif has_evar (a = b) then fail else congruence]
        || (lazymatch a with ?f ?t => is_inclusion f; is_evar t; shape t | _ => fail end
            + lazymatch b with ?f ?t => is_inclusion f; is_evar t; shape t | _ => fail end;
            tidy; derive_all depth)
    end
with judgment depth P :=
  tryif assert_succeeds by_subsumption
  then (assumed + (by_subsumption; [by_last_step depth | derive depth]))
  else (by_same_ends depth P + by_last_step depth + along_order depth P)
with by_same_ends depth P :=
  has_evar P; assert_succeeds by_transitivity; assert_fails (idtac; assumed);
  lazymatch P with _ ?lower ?upper => unify lower upper end; once (by_last_step depth)
with along_order depth P :=
  assert_succeeds by_transitivity;
  tryif is_chained P then lazymatch depth with S _ => idtac end else idtac;
  let h := head P in
  multimatch goal with
  | H : ?Q |- _ =>
      let Q := lazymatch Q with known ?Q => Q | _ => Q end in
      let i := head Q in constr_eq h i;
      lazymatch P with _ ?lower _ =>
        tryif is_evar lower then (by_transitivity; swap 1 2; [exact H | clear H; derive depth])
        else (by_transitivity; [exact H | clear H; derive depth])
      end
  | H : ?Q |- _ =>
      has_twins; is_chained Q; tryif has_evar P then fail else idtac;
      by_transitivity; swap 1 2; [exact H | clear H; once (by_last_step depth)]
  | _ : hypothesis _ |- _ =>
      tryif is_chained P then fail else
      lazymatch depth with S ?less => by_transitivity; [by_last_step less | by_last_step less] end
  end
with by_last_step depth :=
  assumed
  + (first [has_unknown_inclusion | lazymatch goal with |- ?P => has_range_written_otherwise P end];
     cast; [.. | assumed]; derive_all depth)
  + lazymatch depth with S ?depth =>
      (by_weakening; derive_all depth)
      + (multimatch goal with H : hypothesis _ |- _ => unfold hypothesis in H; eapply H; clear H end;
         derive_all depth)
      + ((transport_by_hypothesis + by_transport); simplify_image; derive_all depth)
      + ((name_the_replaced + idtac);
         multimatch goal with H : lemma _ |- _ => unfold lemma in H; eapply H; clear H end; derive_all depth)
      + (by_rule; derive_all depth)
    end
with use_results :=
  match reverse goal with
  | H : @passed _ _ ?index ?L ?c ?r |- _ =>
      let i := unknown_tuple index in
      let has := fresh in
      assert (has : conf_has L i c) by (clear H; derive_all 6);
      apply (proj2 H) in has; apply proj1 in H; saturate; try use_results
  end.
