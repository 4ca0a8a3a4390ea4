// ML with references, and the value restriction.
name x, y
name a, b
name l
syntax e ::= x | v | e e @left 9 | let x = e1 in e2 @right 0 @bind x in e2 | ref e @right 8 | !e @right 10 | e := e @right 2
syntax v ::= unit | l | \x. e @right 0 @bind x in e
syntax T ::= a | Unit | T -> T @right 1 | Ref T @right 5
syntax s ::= ∀ a, ... . T @right 0 @bind a in T
map G : x -> s
map S : l -> T
map M : l -> v
free ftv : a

function close(G, S, e, T) = s
  close(G, S, v, T) = ∀ a_1, ..., a_n . T  if {a_1, ..., a_n} = ftv(T) ∖ (ftv(G) ∪ ftv(S))
  close(G, S, e, T) = ∀ . T otherwise

judgment s > T

--- inst
∀ a_1, ..., a_n . T > [a_1 ↦ T_1, ..., a_n ↦ T_n]T

judgment M; e => M'; v @result M', v

--- val
M; v => M; v

M; e1 => M1; \x. e    M1; e2 => M2; v2    M2; [v2/x]e => M3; v
--- app
M; e1 e2 => M3; v

M; e1 => M1; v1    M1; [v1/x]e2 => M2; v
--- let
M; let x = e1 in e2 => M2; v

M; e => M1; v    l ∉ dom(M1)
--- ref
M; ref e => M1 ⊎ {l: v}; l

M; e => M1; l
--- get
M; !e => M1; M1(l)

M; e1 => M1; l    M1; e2 => M2; v
--- set
M; e1 := e2 => M2, l: v; unit

judgment G; S |- e : T

G(x) > T
--- t-var
G; S |- x : T

--- t-unit
G; S |- unit : Unit

--- t-loc
G; S |- l : Ref S(l)

G, x: ∀ . T1; S |- e : T2
--- t-abs
G; S |- \x. e : T1 -> T2

G; S |- e1 : T1 -> T2    G; S |- e2 : T1
--- t-app
G; S |- e1 e2 : T2

G; S |- e1 : T1    G, x: close(G, S, e1, T1); S |- e2 : T
--- t-let
G; S |- let x = e1 in e2 : T

G; S |- e : T
--- t-ref
G; S |- ref e : Ref T

G; S |- e : Ref T
--- t-get
G; S |- !e : T

G; S |- e1 : Ref T    G; S |- e2 : T
--- t-set
G; S |- e1 := e2 : Unit

soundness
  index S, T
  configuration S ⊆ S1    dom(M) = dom(S1)    for l in dom(M): ∅; S1 |- M(l) : S1(l)
  configuration ∅; S1 |- e : T
  result S ⊆ S2    dom(M') = dom(S2)    for l in dom(M'): ∅; S2 |- M'(l) : S2(l)
  result ∅; S2 |- v : T

bound size 4
