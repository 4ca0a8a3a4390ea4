(** * Tactics: replaying a derivation of the engine

    Each step names its rule, and its premises are among the assumptions. What is left to find are
    the names of binders and the lengths of ranges, which are below [most]. *)

Ltac unsealed tac :=
  with_strategy transparent
    [lookup update update_all keys entries span unbind up override instantiate close unchanged]
    tac.

Ltac compute_goal := unsealed ltac:(cbv -[large]).
Ltac compute_argument t := unsealed ltac:(idtac; let value := eval cbv -[large] in t in change t with value).

Ltac each_number n most :=
  lazymatch most with
  | 0 => fail
  | S ?less => each_number n less + unify n less
  end.

Ltac unknown_list A count :=
  lazymatch count with
  | 0 => constr:(@nil A)
  | S ?less => let rest := unknown_list A less in open_constr:((_ : A) :: rest)
  end.

(** An unknown family is a table of unknowns. *)
Ltac tabulate most :=
  repeat match goal with
  | |- context [?f] =>
      is_evar f;
      lazymatch type of f with nat -> ?A =>
        let members := unknown_list A most in
        let other := open_constr:(_ : A) in
        unify f (fun i => nth i members other)
      end
  end.

Ltac choose_lengths most :=
  lazymatch goal with
  | |- context [span _ ?n _] =>
      tryif has_evar n then (choose_in n most; choose_lengths most) else
      (lazymatch goal with |- context C [span ?a n ?f] =>
         let indexes := eval cbv in (seq a n) in
         let l := eval cbv [map nth] in (map f indexes) in
         let G := context C [l] in change G
       end; choose_lengths most)
  | _ => idtac
  end
with choose_in t most :=
  tryif has_evar t then
    (let n := match t with context [?n] => let _ := match goal with _ => is_evar n end in n end in
     each_number n most; choose_in t most)
  else idtac.

Ltac choose_binders most :=
  tryif match goal with |- context [close _ ?xs] => has_evar xs end
  then (lazymatch goal with |- ?P =>
          let xs := match P with context [close _ ?xs] => let _ := match goal with _ => has_evar xs end in xs end in
          choose_in xs most end; choose_binders most)
  else idtac.

Lemma each_between (P : nat -> Prop) a b : Forall P (seq a (S b - a)) -> forall i, a <= i <= b -> P i.
Proof. rewrite Forall_forall. intros all i ?. apply all, in_seq. lia. Qed.

Lemma at_most_one {A} (o : option A) (P : A -> Prop) :
  match o with Some a => P a | None => True end -> forall a, o = Some a -> P a.
Proof. now intros ? a ->. Qed.

Fixpoint absent (x : name) (l : list name) :=
  match l with [] => true | y :: l => negb (x =? y) && absent x l end%bool.

Lemma is_absent x l : absent x l = true -> ~ In x l.
Proof. induction l; cbn; [easy|]. destruct (Nat.eqb_spec x a); [easy | intuition]. Qed.

Ltac is_computed t :=
  lazymatch t with
  | span _ _ _ => fail
  | _ ++ _ => fail
  | ?f _ => tryif is_inclusion f then fail else idtac
  | _ => idtac
  end.

Ltac replay most := unpack; replay_ready most; replay_ready most; replay_one most
with replay_ready most :=
  lazymatch goal with
  | |- apart _ ?others => tryif has_evar others then idtac else replay_one most
  | |- lookup ?m ?x = _ => tryif has_evar (m, x) then idtac else replay_one most
  | |- ?a = ?b =>
      tryif (has_evar a; first [has_evar b | is_computed a]) then idtac
      else tryif (has_evar b; is_computed b) then idtac else replay_one most
  | |- ?P => tryif is_judgment P then replay_one most else tryif waits then idtac else replay_one most
  end
with replay_one most :=
  lazymatch goal with
  | |- ?P => tryif has_evar P then (tabulate most; choose_lengths most; replay_step most)
             else (once (choose_lengths most; replay_step most))
  end
with replay_step most :=
  lazymatch goal with
  | |- apart [] _ => apply apart_nil
  | |- apart (?x :: _) _ =>
      let y := eval cbv [nth] in x in
      (tryif is_evar y then each_number y most else idtac);
      apply apart_cons; [apply is_absent; compute_goal; reflexivity | replay_step most]
  | |- NoDup _ => compute_goal; repeat constructor; apply is_absent; reflexivity
  | |- submap ?m ?n => tryif first [is_evar m | is_evar n] then apply submap_refl else (unfold submap; replay_step most)
  | |- same_dom _ _ => split; replay_step most
  | |- sub_dom _ _ => unfold sub_dom; replay_step most
  | |- disjoint _ _ => unfold disjoint; replay_step most
  | |- forall x v, lookup ?m x = Some v -> @?P x v =>
      apply (every_entry m P); compute_argument (entries m); replay_step most
  | |- forall v, lookup ?m ?x = Some v -> @?P v =>
      apply (at_most_one (lookup m x) P); compute_argument (lookup m x); cbv beta iota; replay most
  | |- forall i, ?a <= i <= ?b -> @?P i =>
      choose_in b most; apply (each_between P a b); compute_argument (seq a (S b - a)); replay_step most
  | |- Forall _ [] => constructor
  | |- Forall _ (_ :: _) => constructor; [cbn [fst snd]; replay most | replay_step most]
  | |- _ \/ _ => (left + right); replay most
  | |- In _ _ => compute_goal; replay most
  | |- ?P =>
      tryif is_judgment P then
        (choose_binders most;
         tryif has_unknown_inclusion then (cast; [.. | assumed]; symmetry; replay most)
         else (compute_goal; assumed))
      else tryif (is_arithmetic P; lazymatch P with _ = _ => fail | _ => idtac end)
      then ((choose_in P most; cbv [nth]; first [arithmetic | compute_goal; intuition (congruence || lia)])
            + derive 3)
      else lazymatch P with
      | _ = _ => replay_equation most
      | ~ in_dom _ _ => intros [? absurd]; revert absurd; compute_goal; discriminate
      | ~ _ => tryif has_evar P then (guess; replay most)
               else first [compute_goal; intuition congruence | intro; prove]
      | _ => prove
      end
  end
with replay_equation most :=
  first
  [ lazymatch goal with |- ?P => is_arithmetic P; tryif has_evar P then fail else arithmetic end
  | progress simpl; replay most
  | lazymatch goal with |- ?a = ?b =>
      lazymatch a with ?f ?t => is_inclusion f; has_evar t | _ => fail end;
      compute_argument b;
      lazymatch goal with |- ?f ?t = _ => let t := eval cbv [nth] in t in is_evar t; shape t end;
      simpl; replay most
    end
  | compute_goal; reflexivity
  | lazymatch goal with |- Z.of_nat ?n = ?z => is_evar n; unify n (Z.to_nat z); reflexivity end
  | lazymatch goal with |- ?P => is_arithmetic P; has_evar P; derive 3 end ].

(** Proves one step of a derivation by [rule], and keeps it in the form in which it is looked for. *)
Ltac derived P rule most :=
  let H := fresh in
  assert (H : P) by (unshelve (cast; [.. | eapply rule]; replay most); inhabit);
  unsealed ltac:(cbv -[large] in H).

Ltac replayed most := unshelve (replay most); inhabit.

(** What a counterexample says is there. [evaluation] turns the spec's judgment into [evaluates]. *)
Ltac establish evaluation most :=
  lazymatch goal with
  | |- each _ _ => show_each ltac:(idtac; establish evaluation most)
  | |- evaluates _ _ _ => apply evaluation; replayed most
  | |- exists _, accepts _ _ _ =>
      unshelve (lazymatch goal with |- @ex ?A _ => let r := unknown_tuple A in exists r end;
                do 2 eexists; hnf; simpl; by_rule; replay most); inhabit
  | _ => replayed most
  end.

(** And what it says is not. *)
Ltac deny :=
  let H := fresh in
  intros H;
  lazymatch type of H with
  | accepts _ _ _ => destruct H as (? & ? & H); hnf in H; simpl in H; invert H
  | _ => idtac
  end; prove.

(** The same for a lemma: its premises are these facts, and its conclusion is absurd. *)
Ltac premise_is P most :=
  let H := fresh in assert (H : P) by replayed most; cast; [.. | exact H]; clear H; replay most.

Ltac deny_concrete := clear; first [solve [deny] | compute_goal; deny].
