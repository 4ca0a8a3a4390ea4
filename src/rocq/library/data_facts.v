(** * Facts about names, maps and ranges *)

Arguments of_kind k j xs /.

Ltac compare_numbers :=
  repeat match goal with
  | |- context [?a <? ?b] => destruct (Nat.ltb_spec a b)
  | |- context [?a =? ?b] => destruct (Nat.eqb_spec a b)
  end.

Lemma lookup_update {V} (m : fmap V) : forall x v y,
  lookup (update m x v) y = if y =? x then Some v else lookup m y.
Proof.
  induction m as [|g w m IH]; intros x v y; cbn [update].
  - cbn [lookup]. compare_numbers; reflexivity || lia.
  - destruct (Nat.ltb_spec x g); [|destruct (Nat.eqb_spec x g)]; cbn [lookup]; rewrite ?IH;
      compare_numbers; try reflexivity; try lia. f_equal. lia.
Qed.

Lemma lookup_here {V} (m : fmap V) x v w : v = w -> lookup (update m x v) x = Some w.
Proof. intros <-. now rewrite lookup_update, Nat.eqb_refl. Qed.

Lemma lookup_there {V} (m : fmap V) x v y w :
  y <> x -> lookup m y = Some w -> lookup (update m x v) y = Some w.
Proof. rewrite lookup_update. now compare_numbers. Qed.

Lemma lookup_cases {V} (m : fmap V) x v y w :
  lookup (update m x v) y = Some w -> y = x /\ w = v \/ y <> x /\ lookup m y = Some w.
Proof. rewrite lookup_update. compare_numbers; intuition congruence. Qed.

Lemma lookup_empty {V} x (v : V) : lookup empty x = Some v -> False.
Proof. discriminate. Qed.

Lemma lookup_entries {V} (m : fmap V) : forall x v, lookup m x = Some v -> In (x, v) (entries m).
Proof.
  induction m as [|g w m IH]; intros x v; cbn [lookup entries]; compare_numbers; try discriminate.
  - intros. left. congruence.
  - intros. right. apply in_map_iff. exists (x - g - 1, v). split; [cbn; f_equal; lia | auto].
Qed.

Lemma lookup_map_values {V W} (f : V -> W) m : forall x,
  lookup (map_values f m) x = option_map f (lookup m x).
Proof. induction m; intros x; cbn [lookup map_values]; compare_numbers; auto. Qed.

Lemma every_entry {V} (m : fmap V) (P : name -> V -> Prop) :
  Forall (fun p => P (fst p) (snd p)) (entries m) -> forall x v, lookup m x = Some v -> P x v.
Proof. rewrite Forall_forall. intros all x v at_x. exact (all _ (lookup_entries _ _ _ at_x)). Qed.

Lemma in_dom_or_not {V} x (m : fmap V) : in_dom x m \/ ~ in_dom x m.
Proof. unfold in_dom. destruct (lookup m x); [eauto | right; now intros []]. Qed.

Lemma in_dom_update {V} (m : fmap V) x v y : (y <> x -> in_dom y m) -> in_dom y (update m x v).
Proof. unfold in_dom. rewrite lookup_update. compare_numbers; eauto. Qed.

Lemma submap_refl {V} (m : fmap V) : submap m m.
Proof. now intro. Qed.

Lemma submap_trans {V} (a b c : fmap V) : submap b c -> submap a b -> submap a c.
Proof. unfold submap. auto. Qed.

Lemma same_dom_sym {V W} (m : fmap V) (n : fmap W) : same_dom m n -> same_dom n m.
Proof. now intros []. Qed.

Lemma same_dom_empty {V W} : same_dom (@empty V) (@empty W).
Proof. now split. Qed.

Lemma same_dom_update {V W} (m : fmap V) (n : fmap W) x v w :
  same_dom m n -> same_dom (update m x v) (update n x w).
Proof.
  intros [there back]. split; intros y u; unfold in_dom; rewrite !lookup_update;
    compare_numbers; eauto; [apply there | apply back].
Qed.

Lemma in_span {A} (f : nat -> A) a n v : In v (span a n f) <-> exists i, a <= i < a + n /\ v = f i.
Proof.
  unfold span. rewrite in_map_iff. split; intros (i & ? & ?); exists i; rewrite in_seq in *; auto.
Qed.

Lemma length_span {A} (f : nat -> A) n : forall a, length (span a n f) = n.
Proof. unfold span. induction n; cbn; auto. Qed.

Lemma length_of_map {A B} (f : A -> B) l : length (map f l) = length l.
Proof. induction l; cbn; auto. Qed.

Lemma map_span {A B} (g : A -> B) f a n : map g (span a n f) = span a n (fun i => g (f i)).
Proof. apply map_map. Qed.

Lemma span_last {A} (f : nat -> A) a n : span a (S n) f = span a n f ++ [f (a + n)].
Proof. unfold span. now rewrite seq_S, map_app. Qed.

Lemma span_equal {A} (f g : nat -> A) a n m :
  n = m -> (forall i, a <= i < a + n -> f i = g i) -> span a n f = span a m g.
Proof. intros <- same. apply map_ext_in. intros i. rewrite in_seq. apply same. Qed.

Lemma span_cases {A} (f g : nat -> A) a n m :
  span a n f = span a m g -> n = m /\ forall i, a <= i < a + n -> f i = g i.
Proof.
  intros same. assert (n = m) as <- by now rewrite <- (length_span f n a), same, length_span.
  split; [reflexivity|]. intros i. rewrite <- in_seq. now apply ext_in_map.
Qed.

Lemma span_none {A} (f : nat -> A) a : [] = span a 0 f.
Proof. reflexivity. Qed.

Lemma span_single {A} (f : nat -> A) a v : f a = v -> [v] = span a 1 f.
Proof. now intros <-. Qed.

Lemma span_first {A} (f : nat -> A) a n l : l = f a :: span (S a) n f -> l = span a (S n) f.
Proof. easy. Qed.

Lemma span_moved {A} (f : nat -> A) a b n m : m = n -> span b m (fun i => f (i - b + a)) = span a n f.
Proof.
  intros ->. induction n; [easy|]. rewrite !span_last, IHn. do 3 f_equal. lia.
Qed.

Lemma span_joined {A} (f g : nat -> A) a b n m :
  span a (n + m) (fun i => if i <? a + n then f i else g (i - (a + n) + b)) = span a n f ++ span b m g.
Proof.
  rewrite <- (span_moved g b (a + n) m m eq_refl). unfold span. rewrite seq_app, map_app.
  f_equal; apply map_ext_in; intros i ?%in_seq; compare_numbers; reflexivity || lia.
Qed.

Lemma moved_cases {A} (f g : nat -> A) a b n m :
  span a n f = span b m g -> n = m /\ forall i, b <= i < b + m -> g i = f (i - b + a).
Proof.
  rewrite <- (span_moved f a b n n eq_refl). intros [<- same]%span_cases. split; [easy|].
  intros. symmetry. now apply same.
Qed.

Lemma first_cases {A} (f : nat -> A) a n v l :
  span a n f = v :: l -> 0 < n /\ v = f a /\ span (S a) (n - 1) f = l.
Proof. destruct n; [easy|]. intros [= <- <-]. replace (S n - 1) with n; repeat split; lia. Qed.

Lemma none_cases {A} (f : nat -> A) a n : span a n f = [] -> n = 0.
Proof. now destruct n. Qed.

Lemma same_stretch {A} (f g : nat -> A) a n m l l' :
  span a n f = span a m g -> l = l' -> span a n f ++ l = span a m g ++ l'.
Proof. congruence. Qed.

Lemma shorter_stretch {A B} (c d : nat -> A) (r s : nat -> B) a n m l l' next result :
  m < n -> r (a + m) = result -> c (a + m) = next ->
  span a m (fun i => (c i, r i)) = span a m (fun i => (d i, s i)) ->
  span (S (a + m)) (n - S m) (fun i => (c i, r i)) ++ l = l' ->
  span a n (fun i => (c i, r i)) ++ l = span a m (fun i => (d i, s i)) ++ (next, result) :: l'.
Proof.
  intros ? <- <- <- <-. replace n with (m + S (n - S m)) at 1 by lia.
  unfold span. now rewrite seq_app, map_app, <- app_assoc.
Qed.

Lemma distinct_members {A} (f : nat -> A) a n i j :
  NoDup (span a n f) -> f i = f j -> a <= i < a + n -> a <= j < a + n -> i = j.
Proof.
  induction n as [|n IH]; [lia|]. rewrite span_last. intros [? absent]%NoDup_remove same ? ?.
  rewrite app_nil_r, in_span in *.
  destruct (Nat.eq_dec i (a + n)) as [->|], (Nat.eq_dec j (a + n)) as [->|];
    [easy | destruct absent; exists j | destruct absent; exists i | apply IH]; auto; try split; auto; lia.
Qed.

(** If [n] distinct terms are each found among [n] others, all of those are met. *)
Lemma all_met {A B} (l : nat -> B) (f g : nat -> A) n :
  NoDup (span 1 n l) -> (forall i j, f i = f j -> l i = l j) ->
  (forall i, 1 <= i <= n -> exists j, 1 <= j <= n /\ f i = g j) ->
  forall j, 1 <= j <= n -> exists i, 1 <= i <= n /\ g j = f i.
Proof.
  intros distinct determines among j ?.
  assert (NoDup (span 1 n f)) as differ.
  { clear - distinct determines. revert distinct. generalize 1.
    induction n as [|n IH]; intros a; [constructor|]. intros [absent ?]%NoDup_cons_iff.
    constructor; [|now apply IH]. intros (i & ? & ?)%(in_span f (S a)).
    apply absent, (in_span l (S a)). eauto. }
  assert (In (g j) (span 1 n f)) as (i & ? & ?)%in_span; [|exists i; split; [lia | easy]].
  apply (NoDup_length_incl differ (l' := span 1 n g)).
  - now rewrite !length_span.
  - intros v (i & ? & ->)%in_span. destruct (among i) as (k & ? & ->); [lia|].
    apply in_span. exists k. split; [lia | easy].
  - apply in_span. exists j. split; [lia | easy].
Qed.

Lemma distinct_alike {A} (f g : list A) : NoDup f -> f = g -> NoDup g.
Proof. congruence. Qed.

Lemma is_span {A} (other : A) (l : list A) : exists n f, l = span 1 n f.
Proof.
  induction l as [|v l (n & f & ->)] using rev_ind; [now exists 0, (fun _ => other)|].
  exists (S n), (fun i => if i =? 1 + n then v else f i). rewrite span_last, Nat.eqb_refl.
  f_equal. apply span_equal; [reflexivity|]. intros. compare_numbers; reflexivity || lia.
Qed.

(** Any list as a family. *)
Definition member {A} (other : A) (l : list A) (i : nat) := nth (i - 1) l other.

Lemma span_members {A} (other : A) l : span 1 (length l) (member other l) = l.
Proof.
  induction l as [|v l IH]; [easy|]. rewrite <- IH at 3. unfold span. cbn [length seq map]. f_equal.
  rewrite <- seq_shift, map_map. apply map_ext_in. intros [|i] ?%in_seq; [lia|].
  unfold member. cbn. now rewrite Nat.sub_0_r.
Qed.

Lemma member_occurs {A} (other : A) l i : 1 <= i <= length l -> In (member other l i) l.
Proof. intros. apply nth_In. lia. Qed.

Lemma update_all_last {V} (m : fmap V) a n (x : nat -> name) v :
  update_all m (span a (S n) (fun i => (x i, v i)))
  = update (update_all m (span a n (fun i => (x i, v i)))) (x (a + n)) (v (a + n)).
Proof. unfold update_all. now rewrite span_last, fold_left_app. Qed.

Lemma lookup_span_cases {V} (m : fmap V) a (x : nat -> name) v y w n :
  lookup (update_all m (span a n (fun i => (x i, v i)))) y = Some w ->
  (exists i, a <= i < a + n /\ y = x i /\ w = v i) \/ ~ In y (span a n x) /\ lookup m y = Some w.
Proof.
  induction n as [|n IH]; [now right|]. rewrite update_all_last, span_last, in_app_iff.
  intros [[]|[? [(i & ? & ?)|[]]%IH]]%lookup_cases.
  - left. exists (a + n). split; [lia | auto].
  - left. exists i. split; [lia | auto].
  - right. cbn. intuition.
Qed.

Lemma lookup_past_span {V} (m : fmap V) a (x : nat -> name) v y w n :
  ~ In y (span a n x) -> lookup m y = Some w ->
  lookup (update_all m (span a n (fun i => (x i, v i)))) y = Some w.
Proof.
  induction n as [|n IH]; [easy|]. rewrite update_all_last, span_last, in_app_iff. cbn [In].
  intros. apply lookup_there; intuition.
Qed.

Lemma lookup_in_span {V} (m : fmap V) a (x : nat -> name) v i w n :
  NoDup (span a n x) -> a <= i < a + n -> v i = w ->
  lookup (update_all m (span a n (fun i => (x i, v i)))) (x i) = Some w.
Proof.
  induction n as [|n IH]; [lia|]. rewrite update_all_last, span_last.
  intros [? absent]%NoDup_remove ? ?. rewrite app_nil_r in *.
  destruct (Nat.eq_dec i (a + n)) as [->|]; [now apply lookup_here|].
  apply lookup_there; [|apply IH; auto; lia].
  contradict absent. apply in_span. exists i. split; [lia | auto].
Qed.

Lemma same_dom_span {V W} (m : fmap V) (m' : fmap W) a (x : nat -> name) v w n : same_dom m m' ->
  same_dom (update_all m (span a n (fun i => (x i, v i))))
    (update_all m' (span a n (fun i => (x i, w i)))).
Proof. intros. induction n; [easy|]. rewrite !update_all_last. now apply same_dom_update. Qed.

(** Half of [apart]. *)
Definition avoids (xs others : list name) := forall x, In x xs -> ~ In x others.

Lemma avoids_app xs l m : avoids xs (l ++ m) <-> avoids xs l /\ avoids xs m.
Proof. unfold avoids. setoid_rewrite in_app_iff. firstorder. Qed.

Lemma avoids_cons xs y l : avoids xs (y :: l) <-> ~ In y xs /\ avoids xs l.
Proof. unfold avoids. cbn. firstorder congruence. Qed.

Lemma avoids_nil xs : avoids xs [].
Proof. now intros ? ? []. Qed.

Lemma avoids_key {V} xs (m : fmap V) x v : avoids xs (keys m) -> lookup m x = Some v -> ~ In x xs.
Proof. intros no at_x%lookup_entries ?. now apply (no x), (in_map fst _ (x, v)). Qed.

Lemma avoids_value {V} xs f (m : fmap V) : forall x v,
  avoids xs (in_values f m) -> lookup m x = Some v -> avoids xs (f v).
Proof.
  induction m as [|g w m IH]; intros x v; [easy|]. cbn [in_values lookup].
  intros []%avoids_app. compare_numbers; [easy | now intros [= <-] | eauto].
Qed.

Lemma avoids_part xs ys l : avoids xs l -> incl ys xs -> avoids ys l.
Proof. unfold avoids. auto. Qed.

Lemma avoids_member a n x l : avoids (span a n x) l -> forall i, a <= i < a + n -> avoids [x i] l.
Proof. intros no i ? y [<-|[]]. apply no, in_span. eauto. Qed.

Lemma avoids_element {A} xs f a n (g : nat -> A) :
  avoids xs (in_elements f (span a n g)) -> forall i, a <= i < a + n -> avoids xs (f (g i)).
Proof.
  intros no i ?. assert (In (g i) (span a n g)) as occurs by (apply in_span; eauto).
  induction (span a n g); [easy|]. apply avoids_app in no as []. destruct occurs as [<-|]; auto.
Qed.

Lemma differ_from (x y : name) xs : ~ In x (y :: xs) <-> x <> y /\ ~ In x xs.
Proof. cbn. intuition. Qed.

(** Infinitely many names that are not among the [others]. *)
Definition unused (others : list name) (i : nat) : name := S (fold_right Nat.max 0 others) + i.

Lemma unused_absent others i : ~ In (unused others i) others.
Proof.
  enough (forall x, In x others -> x <= fold_right Nat.max 0 others) as below.
  - intros ?%below. unfold unused in *. lia.
  - induction others as [|y l IH]; cbn; [easy|]. intros x [|?%IH]; lia.
Qed.

Lemma unused_key {V} (m : fmap V) : ~ in_dom (unused (keys m) 0) m.
Proof. intros [v at_x%lookup_entries]. exact (unused_absent _ _ (in_map fst _ _ at_x)). Qed.

Lemma apart_nil others : apart [] others.
Proof. split; [constructor | easy]. Qed.

Lemma apart_cons x xs others : ~ In x others -> apart xs (x :: others) -> apart (x :: xs) others.
Proof.
  intros ? [? [? rest]%avoids_cons]. split; [now constructor|]. intros y [<-|]; auto.
Qed.

Lemma apart_one others i : apart [unused others i] others.
Proof. apply apart_cons; [apply unused_absent | apply apart_nil]. Qed.

Lemma apart_span others a n : apart (span a n (unused others)) others.
Proof.
  split; [|intros x (i & _ & ->)%in_span; apply unused_absent].
  revert a. induction n; intros a; constructor; [|apply IHn].
  intros (i & ? & ?)%(in_span _ (S a)). unfold unused in *. lia.
Qed.

Lemma positive_quotient a b : (0 < b -> quotient a b = a / b)%Z.
Proof. intros. unfold quotient. rewrite Z.sgn_pos, Z.abs_eq; lia. Qed.

Lemma same_application {A B} (f g : A -> B) a b : f = g -> a = b -> f a = g b.
Proof. congruence. Qed.
