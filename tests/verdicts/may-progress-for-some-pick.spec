// `inv rand` can be stuck at 0, but it need not be.

nat n
syntax e ::= n | rand | inv e @right 8
syntax v ::= n
syntax T ::= Nat
judgment e => v @result v

--- val
v => v

--- rand
rand => n

e => n
where n' = 100 / n
--- inv
inv e => n'

judgment |- e : T

--- t-num
|- n : Nat

--- t-rand
|- rand : Nat

--- t-inv
|- inv rand : Nat

soundness
  index T
  configuration |- e : T
  result |- v : T

bound size 3
expect forall-progress fails at inv
