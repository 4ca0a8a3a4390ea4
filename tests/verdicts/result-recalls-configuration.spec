// A result line speaks of the store of the configuration, which `clear` does not keep.

name x
nat n
syntax e ::= n | clear
map M : x -> n
syntax T ::= Nat
judgment <M, e> => <M', n> @result M', n

--- num
<M, n> => <M, n>

--- clear
<M, clear> => <{}, 0>

judgment |- e : T

--- t-num
|- n : Nat

--- t-clear
|- clear : Nat

soundness
  index T
  configuration |- e : T
  result |- n : T
  result M subset M'

bound size 3
expect local-preservation fails at clear
