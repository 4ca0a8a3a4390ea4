(** * The conditions of Dagnino, "A meta-theory for big-step semantics" *)

(** [instance c ps r]: some instance of an evaluation rule meets its side conditions, has the
    evaluation premises [ps], and concludes that [c] evaluates to [r]. *)
Record semantics (conf result index : Type) := {
  instance : conf -> list (conf * result) -> result -> Prop;
  conf_has : index -> conf -> Prop;
  result_has : index -> result -> Prop
}.
Arguments instance {conf result index}.
Arguments conf_has {conf result index}.
Arguments result_has {conf result index}.

Section Conditions.
  Context {conf result index : Type} (L : semantics conf result index).

  Inductive evaluates : conf -> result -> Prop :=
  | by_instance c ps r :
      instance L c ps r -> (forall p, In p ps -> evaluates (fst p) (snd p)) -> evaluates c r.

  Definition derivable (ps : list (conf * result)) := forall p, In p ps -> evaluates (fst p) (snd p).

  Definition typed c := exists i, conf_has L i c.

  (** Some instance for [c] begins with these premises. *)
  Definition accepts c done := exists rest r, instance L c (done ++ rest) r.

  (** Each premise has an index, if those before it are derivable and their results have theirs. *)
  Fixpoint preserves (ps : list (conf * result)) (at_last : Prop) : Prop :=
    match ps with
    | [] => at_last
    | (c, r) :: ps =>
        exists i, conf_has L i c /\ (evaluates c r -> result_has L i r -> preserves ps at_last)
    end.

  Definition local_preservation :=
    forall c ps r i, instance L c ps r -> conf_has L i c -> preserves ps (result_has L i r).

  Definition exists_progress := forall c, typed c -> accepts c [].

  Definition forall_progress :=
    forall c done next r rest last, instance L c (done ++ (next, r) :: rest) last -> typed c ->
    derivable done -> forall r', evaluates next r' -> accepts c (done ++ [(next, r')]).

  (** The paper's rules for [wrong]. *)
  Inductive goes_wrong : conf -> Prop :=
  | wrong_configuration c : ~ accepts c [] -> goes_wrong c
  | wrong_result c done next r rest last r' :
      instance L c (done ++ (next, r) :: rest) last -> derivable done ->
      evaluates next r' -> ~ accepts c (done ++ [(next, r')]) -> goes_wrong c
  | wrong_premise c done next r rest last :
      instance L c (done ++ (next, r) :: rest) last -> derivable done ->
      goes_wrong next -> goes_wrong c.

  (** What an obligation may assume of an earlier premise. *)
  Definition passed c r := evaluates c r /\ forall i, conf_has L i c -> result_has L i r.
End Conditions.
