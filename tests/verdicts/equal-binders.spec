// Sound. Of two equal binders the later wins.

name x, y
nat n
syntax e ::= x | v | succ e @right 8
syntax v ::= n | true | \(x, ...). e @right 0 @bind x in e
syntax e += e(e, ...) @left 9
syntax T ::= Nat | Bool | (T, ...) -> T @right 1
map G : x -> T
judgment e => v @result v

--- val
v => v

e => \(x_1, ..., x_k). e'
for i in 1..k: e_i => v_i
e'[v_1/x_1, ..., v_k/x_k] => v
--- app
e(e_1, ..., e_k) => v

e => n
--- succ
succ e => n

judgment G |- e : T

--- t-var
G |- x : G(x)

--- t-num
G |- n : Nat

--- t-true
G |- true : Bool

G |- e : Nat
--- t-succ
G |- succ e : Nat

G[x_1 := T_1, ..., x_k := T_k] |- e : T
--- t-abs
G |- \(x_1, ..., x_k). e : (T_1, ..., T_k) -> T

G |- e : (T_1, ..., T_k) -> T
for i in 1..k: G |- e_i : T_i
--- t-app
G |- e(e_1, ..., e_k) : T

soundness
  index T
  configuration {} |- e : T
  result {} |- v : T

bound size 5
