// A linear calculus whose contexts are split by induction. t-pair checks the first part twice.

name x, y
syntax e ::= x | <e, e>
syntax v ::= unit | true | [v, v]
syntax T ::= Unit | Bool | T * T  @left 3
map G : x -> T
map E : x -> v

judgment E |- e => v  @result v

--- var
E |- x => E(x)

E |- e1 => v1
E |- e2 => v2
--- pair
E |- <e1, e2> => [v1, v2]

judgment G1 & G2 ~ G

--- split-none
{} & {} ~ {}

G1 & G2 ~ G
x not in dom(G)
--- split-left
G1[x := T] & G2 ~ G[x := T]

G1 & G2 ~ G
x not in dom(G)
--- split-right
G1 & G2[x := T] ~ G[x := T]

judgment G |- e : T

--- t-var
{x: T} |- x : T

G1 & G2 ~ G
G1 |- e1 : T1
G2 |- e2 : T2
--- t-pair
G |- <e1, e2> : T1 * T1

judgment v : T

--- v-unit
unit : Unit

--- v-true
true : Bool

v1 : T1
v2 : T2
--- v-pair
[v1, v2] : T1 * T2

judgment E :: G

--- env-none
{} :: {}

E :: G
v : T
--- env-more
E[x := v] :: G[x := T]

soundness
  index T
  configuration E :: G
  configuration G |- e : T
  result v : T

bound size 5
expect local-preservation fails at pair
