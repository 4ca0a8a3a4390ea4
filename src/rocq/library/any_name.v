(** * Binders whose names go into a context that is a term

    No substitution acts on such a context, but an injective renaming does. A judgment that those
    keep has a twin whose rules hold of almost any name, and inductions are on that. *)

Definition injective (r : renaming) := forall k x y, r k x = r k y -> x = y.

Definition is_new (k : kind) (x : name) (others : list name) := avoids [x] others.

Definition same_on (r' r : renaming) (names : kind -> list name) :=
  forall k x, In x (names k) -> r' k x = r k x.

Lemma new_name others : exists x, avoids [x] others.
Proof. exists (unused others 0). exact (proj2 (apart_one others 0)). Qed.

Lemma redirect r k x y l : injective r -> apart [x] l -> is_new k y (map (r k) l) ->
  exists r', injective r' /\ r' k x = y /\ forall names, incl (names k) l -> same_on r' r names.
Proof.
  intros one_one [_ old] new.
  exists (fun j z => if j =? k then if r j z =? r k x then y else if r j z =? y then r k x else r j z else r j z).
  split; [|split].
  - intros j a b same. apply (one_one j). revert same. compare_numbers; congruence.
  - now rewrite !Nat.eqb_refl.
  - intros names within j z occurs. compare_numbers; subst; try easy; apply within in occurs.
    + destruct (old z); [left; symmetry; eauto | easy].
    + destruct (new (r k z)); [now left | now apply in_map].
Qed.

Section Renamed.
  Context {images : Images} {action : Action} {image_laws : ImageLaws}.

  Definition renamed (r : renaming) : substitution := fun k x => variable k (r k x).

  Context {A} (sub : substitution -> A -> A) {names} {laws : Laws sub names}.

  Lemma renamed_not a : sub (renamed (fun _ x => x)) a = a.
  Proof. now apply law_identity. Qed.

  Lemma renamed_alike r' r a : same_on r' r (fun k => names k a) -> sub (renamed r') a = sub (renamed r) a.
  Proof. intros same. apply law_agree. intros k x ?. unfold renamed. now rewrite same. Qed.

  Lemma body_renamed_alike r' r k a : same_on r' r (fun j => unbind k j 1 (names j a)) ->
    sub (up k 1 (renamed r')) a = sub (up k 1 (renamed r)) a.
  Proof. intros same. apply law_agree, agree_up. intros j x ?. unfold renamed. now rewrite same. Qed.

  Lemma into_opened s k x y a : s k x = variable k y ->
    sub s (sub (open k [x]) a) = sub (open k [y]) (sub (up k 1 s) a).
  Proof.
    intros same. apply (sub_instantiate sub k [variable k x] [variable k y] 1); try reflexivity.
    cbn. now rewrite act_variable, same.
  Qed.

  Lemma into_instantiated s k vs a :
    sub s (sub (instantiate k vs) a) = sub (instantiate k (map (act k s) vs)) (sub (up k (length vs) s) a).
  Proof. now apply (sub_instantiate sub k vs (map (act k s) vs) (length vs)). Qed.
End Renamed.

Arguments renamed {images} r k x /.
Arguments is_new : simpl never.

Ltac names_of k t := fail.
Ltac rename_fact H r one_one := fail.  (* applies an injective renaming to a judgment *)
Ltac contexts_alike r' r same := fail. (* rewrites a context under [r'] to that under [r] *)

Ltac occurs := simpl in *; rewrite ?in_app_iff in *; tauto.

(** One case of an induction over a context. *)
Ltac context_alike same :=
  simpl; f_equal; try reflexivity;
  first [apply same | lazymatch goal with |- ?sub (renamed _) _ = _ => apply (renamed_alike sub) end | match goal with IH : _ -> _ |- _ => apply IH end];
  try (hnf; intros; apply same); simpl in *; rewrite ?in_app_iff; cbv [In]; tauto.

Ltac context_unchanged :=
  simpl; f_equal; first [reflexivity | assumption | lazymatch goal with |- ?sub _ _ = _ => apply (renamed_not sub) end].

Ltac among_others same :=
  apply same; cbv beta;
  lazymatch goal with |- incl ?l _ =>
    first [intros ? ?; occurs | replace l with (@nil name) by (symmetry; auto with laws nocore); intros ? []]
  end.

Ltac rename_facts r one_one :=
  repeat match goal with
  | H : hypothesis _ |- _ => unfold hypothesis in H; specialize (H r one_one)
  | H : ?P |- _ => lazymatch P with context [r] => fail | _ => rename_fact H r one_one end
  end;
  tidy;
  repeat match goal with
  | H : context [?sub (renamed r) (_ (instantiate ?k ?vs) ?a)] |- _ => rewrite (into_instantiated sub _ k vs a) in H
  | |- context [?sub (renamed r) (_ (instantiate ?k ?vs) ?a)] => rewrite (into_instantiated sub _ k vs a)
  end;
  tidy.

(** These two prove the cases of the induction from a judgment to its twin. *)
Ltac twin_rule rule :=
  let r := fresh "r" in let one_one := fresh in
  intros r one_one; rename_facts r one_one;
  eapply rule; first [eassumption | reflexivity | congruence | intros ?%one_one; contradiction].

Ltac twin_binder rule k :=
  let r := fresh "r" in let one_one := fresh in let r' := fresh "r" in let one_one' := fresh in
  let y := fresh "y" in let new := fresh in let at_x := fresh in let same := fresh in
  intros r one_one;
  lazymatch goal with old : apart [?x] ?l |- _ =>
    tidy; eapply (rule (map (r k) l));
    lazymatch goal with
    | |- forall _, is_new _ _ _ -> _ =>
        intros y new; destruct (redirect r k x y l one_one old new) as (r' & one_one' & at_x & same);
        clear new; rename_facts r' one_one';
        repeat match goal with
        | H : context [?sub (renamed r') (_ (open k [x]) ?a)] |- _ =>
            rewrite (into_opened sub (renamed r') k x y a), (body_renamed_alike sub r' r k a) in H
              by first [simpl; congruence | among_others same]
        | H : context [?sub (renamed r') ?a] |- _ => rewrite (renamed_alike sub r' r a) in H by among_others same
        | _ => contexts_alike r' r same
        end;
        subst y
    | _ => rename_facts r one_one
    end
  end;
  eassumption.

Ltac without_renaming fact :=
  let H := fresh in
  pose proof (fact (fun _ x => x) (fun _ _ _ same => same)) as H; cbv beta in H;
  repeat match type of H with
  | context [?sub (renamed _) ?a] => rewrite (renamed_not sub a) in H
  | context [?f (fun _ x => x) ?a] => replace (f (fun (_ : kind) (x : name) => x) a) with a in H by auto with laws
  end;
  exact H.

Ltac variable_names k found :=
  match goal with
  | x : _ |- _ =>
      let l := names_of k x in
      let as_body := lazymatch l with _ k x => constr:(unbind k k 1 l) | _ => constr:(@nil name) end in
      lazymatch found with context [l] => fail | _ => variable_names k (l ++ as_body ++ found) end
  | _ => found
  end.

Ltac argument_names k P found :=
  match P with
  | ?J ?a => let l := names_of k a in argument_names k J (l ++ found)
  | ?J _ => argument_names k J found
  | _ => found
  end.

(** Takes one name that is new to all in sight, for each assumption about almost any name. *)
Ltac use_any_name ::=
  lazymatch goal with _ : forall x, is_new ?k x _ -> _ |- ?P =>
    let others := variable_names k (@nil name) in
    let others := argument_names k P others in
    let y := fresh "y" in
    destruct (new_name others) as [y ?]; pose proof (see (is_new, y)); simpl in *;
    repeat match goal with H : ?Q |- _ =>
      lazymatch Q with avoids _ _ => use_assumption H Q | ~ In _ _ => use_assumption H Q end
    end;
    repeat match goal with H : known (forall x, is_new k x _ -> _) |- _ => unfold known in H end;
    repeat match goal with H : forall x, is_new k x ?l -> _, new : avoids [y] ?l |- _ =>
      pose proof (H y new); let Q := type of H in change (known Q) in H
    end
  end.

Ltac reuse_name ::=
  lazymatch goal with _ : seen (is_new, ?y) |- apart [?x] _ =>
    is_evar x; unify x y; split; [repeat constructor; exact (fun absurd => absurd) |];
    lazymatch goal with |- forall z, In z ?xs -> ~ In z ?l => change (avoids xs l) end; avoided
  end.

(** And this those of the induction back. *)
Ltac original_rule rule :=
  try use_any_name; eapply rule; try eassumption; derive_all 0.

Ltac is_override s := lazymatch s with override _ _ _ _ => idtac end.

Ltac about_one_name := first [reflexivity | assumption | avoided | repeat constructor; avoided].

(** The usual form of a term has its substitutions inside [open] and [instantiate]. *)
Ltac push_substitutions ::=
  has_twins;
  repeat match goal with
  | |- context [?sub (override unchanged ?k ?xs ?vs) (_ (open ?k ?xs) ?a)] =>
      rewrite (reopen sub k xs vs 1 a) by about_one_name
  | |- context [?sub ?s (_ (open ?k [?y]) ?a)] =>
      is_override s; rewrite (into_opened sub s k y y a)
        by (repeat first [rewrite_substitution | progress simpl]; reflexivity)
  | |- context [?sub ?s (_ (instantiate ?k ?vs) ?a)] =>
      is_override s; rewrite (into_instantiated sub s k vs a); simpl
  | |- context [?sub (override ?s ?k ?xs ?vs) ?a] =>
      rewrite (override_absent sub k xs vs s a), (sub_unchanged sub a) by avoided
  end.

(** A stated lemma of substitution names what it replaces, so it applies to an opened body. *)
Ltac name_the_replaced ::=
  has_twins;
  lazymatch goal with |- ?P =>
    let h := head P in
    multimatch goal with _ : ?Q |- _ =>
      let i := head Q in constr_eq h i;
      lazymatch Q with context [_ (open ?k ?xs) ?a] =>
        lazymatch P with context [_ (instantiate k _) a] => idtac end;
        repeat match goal with |- context [?sub (instantiate k ?vs) ?b] =>
          rewrite <- (reopen sub k xs vs 1 b) by about_one_name
        end
      end
    end
  end.
