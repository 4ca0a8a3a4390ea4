(** * What follows from the conditions, and how they follow from obligations *)

Section Each.
  Context {A B : Type} (P : A -> B -> Prop).

  Definition each (ps : list (A * B)) := forall p, In p ps -> P (fst p) (snd p).

  Lemma each_nil : each [].
  Proof. easy. Qed.

  Lemma each_cons c r ps : each ((c, r) :: ps) <-> P c r /\ each ps.
  Proof.
    split; [|intros [] p [<-|]; auto].
    intros all. split; [apply (all (c, r)); now left | intros p ?; apply all; now right].
  Qed.

  Lemma each_span (c : nat -> A) r a n ps :
    each (span a n (fun i => (c i, r i)) ++ ps) <-> (forall i, a <= i < a + n -> P (c i) (r i)) /\ each ps.
  Proof.
    split; [|intros [] p [(i & ? & ->)%in_span|]%in_app_or; cbn; auto].
    intros all. split; [intros i ? | intros p ?; apply all, in_or_app; auto].
    apply (all (c i, r i)), in_or_app. left. apply in_span. eauto.
  Qed.
End Each.

Section Consequences.
  Context {conf result index : Type} (L : semantics conf result index).

  Definition all_passed := each (passed L).

  Lemma preserves_past done rest at_last :
    all_passed done -> preserves L (done ++ rest) at_last -> preserves L rest at_last.
  Proof.
    induction done as [|[c r] done IH]; [easy|]. intros all (i & ? & next).
    destruct (all (c, r)); [now left|]. apply IH; [intros p ?; apply all; now right | auto].
  Qed.

  Theorem preservation : local_preservation L ->
    forall c r, evaluates L c r -> forall i, conf_has L i c -> result_has L i r.
  Proof.
    intros local. induction 1 as [c ps r ? ? IH]. intros i ?.
    apply (preserves_past ps []); [split; auto | rewrite app_nil_r; eauto].
  Qed.

  Lemma derivable_passed ps : local_preservation L -> derivable L ps -> all_passed ps.
  Proof. split; eauto using preservation. Qed.

  Lemma next_typed c done next r : local_preservation L ->
    typed L c -> accepts L c (done ++ [(next, r)]) -> derivable L done -> typed L next.
  Proof.
    intros local [i has] (rest & last & rule) ?. rewrite <- app_assoc in rule.
    destruct (preserves_past _ _ _ (derivable_passed _ local H) (local _ _ _ _ rule has)) as (j & ? & _).
    now exists j.
  Qed.

  Theorem soundness_must : local_preservation L /\ exists_progress L /\ forall_progress L ->
    forall c, typed L c -> ~ goes_wrong L c.
  Proof.
    intros (local & starts & goes_on) c is_typed wrong. induction wrong; eauto.
    apply IHwrong, (next_typed c done next r); auto. exists rest, last. now rewrite <- app_assoc.
  Qed.

  (** [P] holds of each premise and those before it, as long as those have passed. *)
  Definition along (P : list (conf * result) -> conf -> Prop) done ps :=
    forall before next r rest, ps = before ++ (next, r) :: rest -> all_passed before ->
    P (done ++ before) next.

  Lemma along_nil P done : along P done [].
  Proof. now intros []. Qed.

  Lemma along_cons (P : _ -> _ -> Prop) done c r ps :
    P done c -> (passed L c r -> along P (done ++ [(c, r)]) ps) -> along P done ((c, r) :: ps).
  Proof.
    intros first later [|p before] next r' rest [= ] all; subst; [now rewrite app_nil_r|].
    change (P (done ++ [(c, r)] ++ before) next). rewrite app_assoc.
    eapply later; [apply (all (c, r)); now left | reflexivity | intros q ?; apply all; now right].
  Qed.

  Lemma along_span (P : _ -> _ -> Prop) (c : nat -> conf) r ps n : forall a done,
    (forall m, m < n -> (forall i, a <= i < a + m -> passed L (c i) (r i)) ->
      P (done ++ span a m (fun i => (c i, r i))) (c (a + m))) ->
    ((forall i, a <= i < a + n -> passed L (c i) (r i)) ->
      along P (done ++ span a n (fun i => (c i, r i))) ps) ->
    along P done (span a n (fun i => (c i, r i)) ++ ps).
  Proof.
    revert ps. induction n as [|n IH]; intros ps a done each later.
    - rewrite app_nil_r in later. apply later. lia.
    - rewrite span_last, <- app_assoc in *. apply IH; [auto|]. intros earlier.
      apply along_cons; [auto|]. intros. rewrite <- app_assoc. apply later. intros i ?.
      destruct (Nat.eq_dec i (a + n)) as [->|]; [easy | apply earlier; lia].
  Qed.

  Lemma local_preservation_by_rules :
    (forall c ps r, instance L c ps r -> typed L c -> along (fun _ => typed L) [] ps) ->
    (forall c ps r, instance L c ps r ->
      forall i, conf_has L i c -> all_passed ps -> result_has L i r) ->
    local_preservation L.
  Proof.
    intros premises results.
    assert (forall c r, evaluates L c r -> passed L c r) as keeps.
    { intros c r derived. split; [easy|]. induction derived. intros. eapply results; eauto. now split; auto. }
    intros c ps r i rule has.
    enough (forall rest done, ps = done ++ rest -> all_passed done -> preserves L rest (result_has L i r))
      as general by now apply (general ps []).
    induction rest as [|[next r'] rest IH]; intros done -> all.
    - rewrite app_nil_r in rule. cbn. eauto.
    - destruct (premises _ _ _ rule (ex_intro _ i has) _ _ _ _ eq_refl all) as [j ?].
      exists j. split; [easy|]. intros ? _. apply (IH (done ++ [(next, r')])); [now rewrite <- app_assoc|].
      intros p [|[<-|[]]]%in_app_or; auto.
  Qed.

  Lemma forall_progress_by_rules : local_preservation L ->
    (forall c ps r, instance L c ps r -> typed L c ->
      along (fun done next => forall r', passed L next r' -> accepts L c (done ++ [(next, r')])) [] ps) ->
    forall_progress L.
  Proof.
    intros local each c done next r rest last rule ? ? r' ?.
    apply (each _ _ _ rule H done next r rest); auto using derivable_passed.
    split; eauto using preservation.
  Qed.

  Lemma evaluates_by c ps r : instance L c ps r -> each (evaluates L) ps -> evaluates L c r.
  Proof. apply by_instance. Qed.

  Lemma evaluates_only (P : conf -> result -> Prop) :
    (forall c ps r, instance L c ps r -> each P ps -> P c r) -> forall c r, evaluates L c r -> P c r.
  Proof. induction 2; eauto. Qed.

  (** Each way in which a counterexample refutes a condition. *)
  Lemma result_loses_index c r i :
    evaluates L c r -> conf_has L i c -> ~ result_has L i r -> ~ local_preservation L.
  Proof. intros ? ? lacks local. eauto using preservation. Qed.

  Lemma premise_has_no_index c done next : typed L c -> each (evaluates L) done ->
    (exists r, accepts L c (done ++ [(next, r)])) -> ~ typed L next -> ~ local_preservation L.
  Proof. intros ? ? [r ?] lacks local. eauto using next_typed. Qed.

  Lemma no_rule_applies c : typed L c -> ~ accepts L c [] -> ~ exists_progress L.
  Proof. auto. Qed.

  Lemma no_rule_accepts c done next r' : typed L c -> each (evaluates L) done -> evaluates L next r' ->
    (exists r, accepts L c (done ++ [(next, r)])) -> ~ accepts L c (done ++ [(next, r')]) ->
    ~ forall_progress L.
  Proof. intros ? ? ? (r & rest & last & rule) no goes_on. rewrite <- app_assoc in rule. eauto. Qed.
End Consequences.
