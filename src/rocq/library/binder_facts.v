(** * The laws of substitution, from four inductions over each sort *)

From Coq Require Eqdep_dec.

Lemma outside_minus n : forall x, outside n x = x - n.
Proof. induction n; intros; cbn; rewrite ?IHn; lia. Qed.

Lemma pick_before {A} (f g : name -> A) vs : forall x, x < length vs -> pick vs f x = pick vs g x.
Proof. induction vs; intros [|x]; cbn; auto with arith; lia. Qed.

Lemma pick_after {A} (f : name -> A) vs : forall x, length vs <= x -> pick vs f x = f (x - length vs).
Proof. induction vs; intros [|x]; cbn; auto with arith; lia. Qed.

Lemma pick_map {A B} (h : A -> B) f g vs :
  (forall x, h (f x) = g x) -> forall x, h (pick vs f x) = pick (map h vs) g x.
Proof. intros same. induction vs; intros [|x]; cbn; auto. Qed.

Lemma choose_other {A} x xs : forall (vs : list A) other, ~ In x xs -> choose xs vs x other = other.
Proof.
  induction xs as [|y xs IH]; intros [|v vs] other; auto. intros [? ?]%differ_from.
  cbn. rewrite IH by auto. now compare_numbers.
Qed.

Lemma choose_all {A} xs : NoDup xs -> forall (vs : list A) f, length xs = length vs ->
  map (fun x => choose xs vs x (f x)) xs = vs.
Proof.
  induction 1 as [|y xs ? ? IH]; intros [|v vs] f; try easy. intros [= ?]. cbn. f_equal.
  - now rewrite choose_other, Nat.eqb_refl.
  - now apply (IH vs (fun x => if x =? y then v else f x)).
Qed.

Lemma choose_in_span {A} a n x (v : nat -> A) i other :
  NoDup (span a n x) -> a <= i < a + n -> choose (span a n x) (span a n v) (x i) other = v i.
Proof.
  intros distinct. pose proof (choose_all _ distinct (span a n v) (fun _ => other)) as same.
  rewrite !length_span, map_span in same. now apply span_cases in same as [_ same]; [apply same|].
Qed.

Lemma unbind_none k j n xs : xs = [] -> unbind k j n xs = [].
Proof. now intros ->. Qed.

Lemma app_none (xs ys : list name) : xs = [] -> ys = [] -> xs ++ ys = [].
Proof. now intros -> ->. Qed.

Lemma in_unbind k j n x xs : In x xs -> bound k j n <= x -> In (x - bound k j n) (unbind k j n xs).
Proof.
  intros. rewrite <- outside_minus. apply in_map, filter_In. split; [easy|].
  compare_numbers; reflexivity || lia.
Qed.

Class Action {images : Images} := {
  act : forall k, substitution -> image k -> image k;
  act_variable : forall k s x, act k s (variable k x) = s k x;
  rename_variable : forall k r x, rename_image k r (variable k x) = variable k (r k x)
}.

Section Relations.
  Context {images : Images} {action : Action}.

  Definition renames (r : renaming) (s : substitution) := forall k x, s k x = variable k (r k x).

  Definition is_identity (s : substitution) := forall k x, s k x = variable k x.

  Definition agree (s t : substitution) (names : kind -> list name) :=
    forall k x, In x (names k) -> s k x = t k x.

  Definition ups := fold_left (fun s (b : kind * nat) => up (fst b) (snd b) s).

  (** [u] is [t] and then [s], under any binders. *)
  Definition fuses (s t u : substitution) :=
    forall bs k x, act k (ups bs s) (ups bs t k x) = ups bs u k x.

  Lemma renames_up k n r s : renames r s -> renames (lift k n r) (up k n s).
  Proof. intros same j x. unfold up, lift. compare_numbers; now rewrite ?same, ?rename_variable. Qed.

  Lemma identity_up k n s : is_identity s -> is_identity (up k n s).
  Proof.
    intros same j x. unfold up. compare_numbers; [easy|].
    rewrite same, rename_variable, outside_minus. f_equal. unfold shift. lia.
  Qed.

  Lemma agree_up k n s t names :
    agree s t (fun j => unbind k j n (names j)) -> agree (up k n s) (up k n t) names.
  Proof.
    intros same j x ?. unfold up. compare_numbers; [easy|].
    rewrite outside_minus, same; auto using in_unbind.
  Qed.

  Lemma agree_less s t names more :
    agree s t more -> (forall k x, In x (names k) -> In x (more k)) -> agree s t names.
  Proof. unfold agree. auto. Qed.

  Lemma fuses_up k n s t u : fuses s t u -> fuses (up k n s) (up k n t) (up k n u).
  Proof. intros same bs. exact (same ((k, n) :: bs)). Qed.

  Lemma fuses_by (P : substitution -> substitution -> substitution -> Prop) :
    (forall s t u k n, P s t u -> P (up k n s) (up k n t) (up k n u)) ->
    (forall s t u k x, P s t u -> act k s (t k x) = u k x) ->
    forall s t u, P s t u -> fuses s t u.
  Proof. intros step base s t u holds bs. revert s t u holds. induction bs; cbn; auto. Qed.

  Class Laws {A} (sub : substitution -> A -> A) (names : kind -> A -> list name) : Prop := {
    law_identity : forall a s, is_identity s -> sub s a = a;
    law_agree : forall a s t, agree s t (fun k => names k a) -> sub s a = sub t a;
    law_fuse : forall a s t u, fuses s t u -> sub s (sub t a) = sub u a
  }.

  Class ImageLaws : Prop := {
    image_rename : forall k a r s, renames r s -> rename_image k r a = act k s a;
    image_identity : forall k a s, is_identity s -> act k s a = a;
    image_fuse : forall k a s t u, fuses s t u -> act k s (act k t a) = act k u a
  }.

  Lemma at_same_kind k f s : at_kind k f s k = f.
  Proof.
    unfold at_kind. destruct (Nat.eq_dec k k) as [same|]; [|easy].
    now rewrite (Eqdep_dec.UIP_refl_nat _ same).
  Qed.

  Lemma at_other_kind k j f s : k <> j -> at_kind k f s j = s j.
  Proof. unfold at_kind. now destruct (Nat.eq_dec k j). Qed.

  Lemma override_same s k xs vs x : override s k xs vs k x = choose xs vs x (s k x).
  Proof. unfold override. now rewrite at_same_kind. Qed.

  Lemma override_other s k j xs vs x : k <> j -> override s k xs vs j x = s j x.
  Proof. intros. unfold override. now rewrite at_other_kind. Qed.

  Context {image_laws : ImageLaws}.

  Let of_renaming (r : renaming) : substitution := fun k x => variable k (r k x).

  Lemma act_rename r s u k a :
    (forall j x, s j (r j x) = u j x) -> act k s (rename_image k r a) = act k u a.
  Proof.
    intros same. rewrite (image_rename k a r (of_renaming r)) by easy. apply image_fuse.
    apply (fuses_by (fun s t u => exists r, renames r t /\ forall j x, s j (r j x) = u j x)).
    - clear r s u k a same. intros s t u k n (r & is_r & same). exists (lift k n r). split; [now apply renames_up|].
      intros j x. unfold up, lift. destruct (Nat.ltb_spec x (bound k j n)); compare_numbers;
        try easy; try lia. rewrite <- same, !outside_minus. do 2 f_equal. lia.
    - clear r s u k a same. intros s t u k x (r & is_r & same). now rewrite is_r, act_variable.
    - now exists r.
  Qed.

  Lemma up_shift k n s j x : up k n s j (shift k n j x) = rename_image j (shift k n) (s j x).
  Proof.
    unfold up, shift at 1 2 4. compare_numbers; [lia|]. rewrite outside_minus. do 2 f_equal. lia.
  Qed.

  Lemma rename_act r s k a :
    rename_image k r (act k s a) = act k (fun j x => rename_image j r (s j x)) a.
  Proof.
    rewrite (image_rename k _ r (of_renaming r)) by easy. apply image_fuse.
    apply (fuses_by (fun s t u => exists r, renames r s /\ forall j x, rename_image j r (t j x) = u j x)).
    - clear r s k a. intros s t u k n (r & is_r & same). exists (lift k n r).
      split; [now apply renames_up|]. intros j x. unfold up. compare_numbers.
      + rewrite rename_variable. unfold lift. compare_numbers; easy || lia.
      + rewrite <- same, (image_rename j _ (lift k n r) (up k n s)) by now apply renames_up.
        rewrite (image_rename j (rename_image j r _) _ (of_renaming (shift k n))) by easy.
        rewrite !(act_rename _ _ (fun j x => variable j (shift k n j (r j x)))); try easy.
        intros i y. now rewrite up_shift, is_r, rename_variable.
    - clear r s k a. intros s t u k x (r & ? & <-). symmetry. now apply image_rename.
    - now exists r.
  Qed.

  Lemma fuses_pointwise s t u : (forall k x, act k s (t k x) = u k x) -> fuses s t u.
  Proof.
    apply (fuses_by (fun s t u => forall k x, act k s (t k x) = u k x)); [|auto].
    clear s t u. intros s t u k n same j x. unfold up at 2 3. compare_numbers.
    - rewrite act_variable. unfold up. compare_numbers; easy || lia.
    - rewrite <- same, rename_act. apply act_rename, up_shift.
  Qed.

  Context {A} (sub : substitution -> A -> A) {names} {laws : Laws sub names}.

  Let extend s k vs := at_kind k (pick vs (s k)) s.

  Lemma sub_unchanged a : sub unchanged a = a.
  Proof. now apply law_identity. Qed.

  Lemma instantiate_up k vs s a :
    sub (instantiate k vs) (sub (up k (length vs) s) a) = sub (extend s k vs) a.
  Proof.
    apply law_fuse, fuses_pointwise. intros j x.
    assert (forall b, act j (instantiate k vs) (rename_image j (shift k (length vs)) b) = b) as cancel.
    { intros b. rewrite (act_rename _ _ unchanged); [now apply image_identity|].
      intros i y. unfold instantiate, shift, bound. destruct (Nat.eqb_spec k i) as [<-|].
      - rewrite at_same_kind, pick_after by lia. unfold unchanged. f_equal. lia.
      - now rewrite at_other_kind. }
    unfold up, extend, bound. rewrite outside_minus. destruct (Nat.eqb_spec k j) as [<-|].
    - rewrite at_same_kind. compare_numbers; [|now rewrite cancel, pick_after].
      rewrite act_variable. unfold instantiate. rewrite at_same_kind. now apply pick_before.
    - cbn. now rewrite cancel, at_other_kind, Nat.sub_0_r.
  Qed.

  Lemma after_instantiate k vs s a :
    sub s (sub (instantiate k vs) a) = sub (extend s k (map (act k s) vs)) a.
  Proof.
    apply law_fuse, fuses_pointwise. intros j x. unfold instantiate, extend.
    destruct (Nat.eq_dec k j) as [<-|].
    - rewrite !at_same_kind. apply pick_map, act_variable.
    - rewrite !at_other_kind by easy. apply act_variable.
  Qed.

  Lemma sub_instantiate k vs ws n s a b :
    sub (up k n s) a = b -> map (act k s) vs = ws -> length vs = n ->
    sub s (sub (instantiate k vs) a) = sub (instantiate k ws) b.
  Proof. intros <- <- <-. now rewrite after_instantiate, <- instantiate_up, length_of_map. Qed.

  Lemma override_opened k xs vs n s a :
    NoDup xs -> avoids xs (unbind k k n (names k a)) -> length xs = n -> length vs = n ->
    sub (override s k xs vs) (sub (open k xs) a) = sub (extend s k vs) a.
  Proof.
    intros ? absent ? <-. unfold open. rewrite after_instantiate, map_map.
    rewrite (map_ext _ (fun x => choose xs vs x (s k x))), choose_all
      by (easy || (intros; now rewrite act_variable, override_same)).
    apply law_agree. intros j x occurs. unfold extend. destruct (Nat.eq_dec k j) as [<-|].
    - rewrite !at_same_kind. destruct (Nat.ltb_spec x (length vs)); [now apply pick_before|].
      rewrite !pick_after, override_same by easy. apply choose_other. intros ?%absent; auto.
      apply (in_unbind k k (length vs)) in occurs; unfold bound in *; now rewrite Nat.eqb_refl in *.
    - now rewrite !at_other_kind, override_other.
  Qed.

  (** The names under which a body was opened do not matter. *)
  Lemma reopen_under k xs vs n s a :
    NoDup xs -> avoids xs (unbind k k n (names k a)) -> length xs = n -> length vs = n ->
    sub (override s k xs vs) (sub (open k xs) a) = sub (instantiate k vs) (sub (up k n s) a).
  Proof. intros ? ? ? <-. rewrite instantiate_up. now apply override_opened with (length vs). Qed.

  Lemma reopen k xs vs n a :
    NoDup xs -> avoids xs (unbind k k n (names k a)) -> length xs = n -> length vs = n ->
    sub (override unchanged k xs vs) (sub (open k xs) a) = sub (instantiate k vs) a.
  Proof. apply override_opened. Qed.

  (** Names that a body lacks can only be replaced in what was put into it. *)
  Lemma override_instantiated k ys ws vs a : avoids ys (unbind k k (length vs) (names k a)) ->
    sub (override unchanged k ys ws) (sub (instantiate k vs) a)
    = sub (instantiate k (map (act k (override unchanged k ys ws)) vs)) a.
  Proof.
    intros absent. rewrite after_instantiate. apply law_agree. intros j x occurs.
    unfold extend, instantiate. destruct (Nat.eq_dec k j) as [<-|].
    - rewrite !at_same_kind. destruct (Nat.ltb_spec x (length vs)).
      + apply pick_before. now rewrite length_of_map.
      + rewrite !pick_after, override_same, length_of_map by now rewrite length_of_map.
        apply choose_other. intros ?%absent; auto.
        apply (in_unbind k k (length vs)) in occurs; unfold bound in *; now rewrite Nat.eqb_refl in *.
    - now rewrite !at_other_kind, override_other.
  Qed.

  Lemma override_absent k xs vs s a : avoids xs (names k a) -> sub (override s k xs vs) a = sub s a.
  Proof.
    intros absent. apply law_agree. intros j x occurs. destruct (Nat.eq_dec k j) as [<-|].
    - rewrite override_same. apply choose_other. now intros ?%absent.
    - now apply override_other.
  Qed.
End Relations.

Ltac under_binders :=
  repeat first [assumption | apply renames_up | apply identity_up | apply fuses_up | apply agree_up];
  match goal with
  | same : agree _ _ _ |- agree _ _ _ =>
      apply (agree_less _ _ _ _ same); intros ? ? ?; simpl; rewrite ?in_app_iff; tauto
  end.

Ltac each_element law :=
  let l := fresh in let IH := fresh in
  intros l; induction l; intros; simpl; f_equal;
  first [eapply law | match goal with IH : forall _, _ |- _ => eapply IH end]; eassumption || under_binders.

(** A law of elements is a law of lists and of maps. These proofs stay transparent, so that Rocq
    sees the recursion through them. *)
Section Containers.
  Context {images : Images} {action : Action} {A : Type}.
  Context {rename : renaming -> A -> A} {sub : substitution -> A -> A} {names : kind -> A -> list name}.

  Lemma list_rename (law : forall a r s, renames r s -> rename r a = sub s a) :
    forall l r s, renames r s -> map (rename r) l = map (sub s) l.
  Proof. each_element law. Defined.

  Lemma map_rename (law : forall a r s, renames r s -> rename r a = sub s a) :
    forall m r s, renames r s -> map_values (rename r) m = map_values (sub s) m.
  Proof. each_element law. Defined.

  Lemma list_identity (law : forall a s, is_identity s -> sub s a = a) :
    forall l s, is_identity s -> map (sub s) l = l.
  Proof. each_element law. Defined.

  Lemma map_identity (law : forall a s, is_identity s -> sub s a = a) :
    forall m s, is_identity s -> map_values (sub s) m = m.
  Proof. each_element law. Defined.

  Lemma list_agree (law : forall a s t, agree s t (fun k => names k a) -> sub s a = sub t a) :
    forall l s t, agree s t (fun k => in_elements (names k) l) -> map (sub s) l = map (sub t) l.
  Proof. each_element law. Defined.

  Lemma map_agree (law : forall a s t, agree s t (fun k => names k a) -> sub s a = sub t a) :
    forall m s t, agree s t (fun k => in_values (names k) m) ->
    map_values (sub s) m = map_values (sub t) m.
  Proof. each_element law. Defined.

  Lemma list_fuse (law : forall a s t u, fuses s t u -> sub s (sub t a) = sub u a) :
    forall l s t u, fuses s t u -> map (sub s) (map (sub t) l) = map (sub u) l.
  Proof. each_element law. Defined.

  Lemma map_fuse (law : forall a s t u, fuses s t u -> sub s (sub t a) = sub u a) :
    forall m s t u, fuses s t u -> map_values (sub s) (map_values (sub t) m) = map_values (sub u) m.
  Proof. each_element law. Defined.
End Containers.

Lemma list_none {A} {f : A -> list name} (law : forall a, f a = []) : forall l, in_elements f l = [].
Proof. induction l; [reflexivity | now apply app_none]. Defined.

Lemma map_none {A} {f : A -> list name} (law : forall a, f a = []) : forall m, in_values f m = [].
Proof. induction m; [reflexivity | now apply app_none]. Defined.

Ltac at_variable :=
  match goal with
  | same : renames _ _ |- _ => rewrite same; reflexivity
  | same : is_identity _ |- _ => rewrite same; reflexivity
  | same : fuses _ _ _ |- _ = _ ?k ?x => exact (same [] k x)
  | same : fuses _ _ ?u |- context [?u ?k ?x] =>
      rewrite <- (same [] k x : _ = u k x); solve [auto with laws nocore]
  | same : agree ?s _ _ |- context [?s ?k ?x] => rewrite (same k x) by (simpl; tauto); reflexivity
  end.

(** [parts] applies the same law to a part. *)
Ltac law_by_cases parts :=
  let a := fresh in
  intros a; destruct a; intros; simpl;
  first [reflexivity | at_variable | f_equal; (parts; eassumption || under_binders)].

Ltac no_names parts :=
  let a := fresh in
  intros a; destruct a; simpl;
  repeat first
  [reflexivity | apply app_none | apply unbind_none | parts | apply list_none | apply map_none | intro].

#[global] Hint Resolve list_none map_none : laws.

Ltac law_of_image laws := first [laws | intros; simpl; first [at_variable | symmetry; at_variable]].

Ltac in_lists tac :=
  match goal with |- context [map _ ?l] => is_var l; induction l; simpl in *; tac end.

Ltac equal_by_cases :=
  let a := fresh in
  intros a; destruct a; intros; simpl;
  first [solve [auto 1 with laws] | f_equal; first [solve [auto 1 with laws] | in_lists ltac:(f_equal; auto 1 with laws)]].

Ltac injective_list :=
  match goal with same : map _ ?l = map _ ?m |- ?l = ?m =>
    revert m same; induction l; intros [|? ?] same; try discriminate same; [reflexivity|];
    injection same; intros; f_equal; auto 2 with laws
  end.

Ltac injective_by_cases :=
  let same := fresh in
  intros [] [] same; simpl in same; try discriminate same; try reflexivity;
  injection same; clear same; intros; f_equal; first [solve [auto 2 with laws] | lia | injective_list].

(** Goes through the kinds, and then through the numbers that are none. *)
Ltac each_kind k count :=
  lazymatch count with 0 => idtac | S ?count => destruct k as [|k]; [|each_kind k count] end.
