// `any => 10` goes ten times through the same configuration, and digit has no rule for 10.

nat n
syntax e ::= n | any | digit e @right 8
syntax v ::= n
syntax T ::= Nat
judgment e => v @result v

--- val
v => v

--- any-zero
any => 0

any => n
where n' = n + 1
--- any-succ
any => n'

e => n
where n < 10
--- digit
digit e => n

judgment |- e : T

--- t-num
|- n : Nat

--- t-any
|- any : Nat

--- t-digit
|- digit any : Nat

soundness
  index T
  configuration |- e : T
  result |- v : T

bound size 2
bound fuel 100
expect forall-progress fails at digit
