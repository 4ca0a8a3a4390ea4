// Sound. `rec {l: 0}` fits the shape `rec {l: v}`.

name l
nat n
syntax e ::= n | succ e @right 8 | rec R
map R : l -> e
syntax v within e ::= n | rec {l: v}
syntax T ::= Nat | Rec
judgment e => v @result v

--- val
v => v

judgment |- e : T

--- t-num
|- n : Nat

--- t-rec
|- rec {l: n} : Rec

soundness
  index T
  configuration |- e : T
  result |- v : T

bound size 4
