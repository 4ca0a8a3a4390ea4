// Corules list the types of a term with unknown parts, which or-left could fill for ever.

syntax T ::= Bool
  | Nat
  | Or(T, T)
syntax e ::= v
  | x
  | loop
  | sugar(e)
syntax v ::= true
  | false
  | n
nat n
name x
map G : x -> T
map E : x -> v
judgment E :: G
judgment E |- e => v @result v
judgment G |- e : T
soundness
  index T
  configuration E :: G
  configuration G |- e : T
  result {} |- v : T
bound size 2
bound lemma 2

--- val
E |- v => v

--- t-true
G |- true : Bool

--- t-false
G |- false : Bool

--- t-n
G |- n : Nat

--- t-var
G |- x : G(x)

x not in dom(E)
--- var
E[x := v] |- x => v

for i in 1..k: {} |- v_i : T_i
--- agree
{x_1: v_1, ..., x_k: v_k} :: {x_1: T_1, ..., x_k: T_k}

E |- loop => v
--- loop
E |- loop => v

{} |- loop : T
--- t-loop
G |- loop : T

=== co-loop
G |- loop : Bool

G |- e : T1
--- or-left
G |- e : Or(T1, T2)

G |- e : T2
--- or-right
G |- e : Or(T1, T2)

E |- 0 => v
--- sugar
E |- sugar(e) => false

G |- e : Bool
--- t-sugar
G |- sugar(e) : Nat

lemma
--- unit0
{} |- 0 : Nat
expect local-preservation fails at sugar
