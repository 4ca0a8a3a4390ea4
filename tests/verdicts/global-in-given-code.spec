// t-call does not check the type of the global x, which occurs only in the code of P.

name x, y
name f
nat n
syntax e ::= x | n | true | succ e @right 8 | f()
syntax v ::= n | true
syntax T ::= Nat | Bool
syntax d ::= proc e
map P : f -> d
map E : x -> v
map G : x -> T
given P
example P = {f: proc succ x}
judgment E |- e => v @result v

--- val
E |- v => v

--- var
E |- x => E(x)

E |- e => n
--- succ
E |- succ e => n

P(f) = proc e
E |- e => v
--- call
E |- f() => v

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

P(f) = proc succ x
x in dom(G)
--- t-call
G |- f() : Nat

judgment E : G

dom(E) = dom(G)
for x in dom(E): {} |- E(x) : G(x)
--- env
E : G

soundness
  index T
  configuration E : G
  configuration G |- e : T
  result {} |- v : T

bound size 3
expect local-preservation fails at call
