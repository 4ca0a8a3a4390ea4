// `true` is a Bool as a configuration and a Nat as a result, by two judgments that look alike.

name x
name l
nat n
syntax e ::= x | n | true | succ e @right 8
syntax v ::= n | true | l
syntax T ::= Nat | Bool
map G : x -> T
map S : l -> T
judgment e => v @result v

--- num
n => n

--- true
true => true

e => n
where n' = n + 1
--- succ
succ e => n'

judgment G |- e : T

--- t-num
G |- n : Nat

--- t-true
G |- true : Bool

G |- e : Nat
--- t-succ
G |- succ e : Nat

judgment S |- v : T

--- v-num
S |- n : Nat

--- v-true
S |- true : Nat

soundness
  index T
  configuration {} |- e : T
  result {} |- v : T

bound size 3
expect local-preservation fails at true
