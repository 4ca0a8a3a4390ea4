// The lemma holds: a differs from all names in G, also those in entries that the term does not use.

name x, y
name a
syntax e ::= x | v | newkey | same(e, e) | let x = e1 in e2 @right 0 @bind x in e2
syntax v ::= unit
syntax T ::= Key a | Unit | Top | List T
map G : x -> T
judgment G |- e : T

G(x) = T
--- t-var
G |- x : T

a fresh
--- t-new
G |- newkey : Key a

G |- e1 : T1
G[x := T1] |- e2 : T
--- t-let
G |- let x = e1 in e2 : T

G |- e1 : Key a
G |- e2 : Key a
--- t-same
G |- same(e1, e2) : Unit

G |- e : T
--- t-top
G |- e : Top

lemma
G(x) = Key a
--- new-key-differs
not G |- same(x, newkey) : _

bound size 3
