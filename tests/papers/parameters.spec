// Functions with a list of annotated parameters.
name x, y
syntax e ::= x | v | call e(e, ...)
syntax v ::= true | zero | fun(d, ...) e  @right 0 @bind x of d in e
syntax d ::= x : T
syntax T ::= Bool | Nat | (T, ...) -> T  @right 1
map G : x -> T

judgment e => v  @result v

--- val
v => v

e => fun(x_1 : T_1, ..., x_n : T_n) e'    for i in 1..n: e_i => v_i
[v_1/x_1, ..., v_n/x_n]e' => v
--- call
call e(e_1, ..., e_n) => v

judgment G |- e : T

x: T ∈ G
--- t-var
G |- x : T

--- t-true
G |- true : Bool

--- t-zero
G |- zero : Nat

distinct(x_1, ..., x_n)    G, x_1: T_1, ..., x_n: T_n |- e : T
--- t-fun
G |- fun(x_1 : T_1, ..., x_n : T_n) e : (T_1, ..., T_n) -> T

G |- e : (T_1, ..., T_n) -> T    for i in 1..n: G |- e_i : T_i
--- t-call
G |- call e(e_1, ..., e_n) : T

soundness
  index T
  configuration ∅ |- e : T
  result ∅ |- v : T

bound size 6
