// Effects with arguments, and a rule that enlarges them.
name x
name r
syntax o ::= read r | write r
set F : o
syntax e ::= x | v | e e  @left 9 | get r | put r | private r in e  @right 0
syntax v ::= unit | \x. e  @right 0 @bind x in e
syntax T ::= Unit | T -[F]-> T  @right 1
map G : x -> T

judgment e => v ! F  @result v, F

--- val
v => v ! {}

e1 => \x. e ! F1    e2 => v2 ! F2    [v2/x]e => v ! F3
--- app
e1 e2 => v ! F1 union F2 union F3

--- get
get r => unit ! {read r}

--- put
put r => unit ! {write r}

e => v ! F
--- private
private r in e => v ! F minus {read r, write r}

judgment G |- e : T ! F

x : T in G
--- t-var
G |- x : T ! {}

--- t-unit
G |- unit : Unit ! {}

G, x : T1 |- e : T2 ! F
--- t-abs
G |- \x. e : T1 -[F]-> T2 ! {}

G |- e1 : T1 -[F]-> T2 ! F    G |- e2 : T1 ! F
--- t-app
G |- e1 e2 : T2 ! F

--- t-get
G |- get r : Unit ! {read r}

--- t-put
G |- put r : Unit ! {write r}

G |- e : T ! F
--- t-private
G |- private r in e : T ! F minus {read r, write r}

G |- e : T ! F    F subset F'
--- t-sub
G |- e : T ! F'

soundness
  index T, F'
  configuration {} |- e : T ! F'
  result {} |- v : T ! {}    F subset F'

bound size 4
bound index 2
