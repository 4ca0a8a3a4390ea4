(** From here on, maps, ranges and substitutions are reasoned about by their laws alone. *)
Opaque member large lookup update update_all keys entries span unbind up override instantiate close unchanged.
Arguments open : simpl never.
Arguments apart : simpl never.
Arguments In : simpl never.
Arguments lemma : simpl never.
Arguments known : simpl never.
Arguments hypothesis : simpl never.
Arguments conf_has : simpl never.
Arguments result_has : simpl never.
Arguments in_values : simpl never.
Arguments Nat.add : simpl never.
Arguments Nat.mul : simpl never.
Arguments Nat.max : simpl never.
Arguments Nat.min : simpl never.
Arguments Nat.eqb : simpl nomatch.
Arguments Z.add : simpl never.
Arguments Z.sub : simpl never.
Arguments Z.mul : simpl never.
Arguments Z.div : simpl never.
Arguments Z.modulo : simpl never.
Arguments Z.of_nat : simpl never.
