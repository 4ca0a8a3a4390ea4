// `pick n` gives a numeral up to n, and `big` wants one above 2: no pick helps while n is small.

nat n
syntax e ::= n | pick n | big e  @right 8
syntax T ::= Nat
judgment e => n  @result n

--- val
n => n

where n' <= n
--- pick
pick n => n'

e => n
where n > 2
--- big
big e => n

judgment |- e : T

--- t-num
|- n : Nat

--- t-pick
|- pick n : Nat

where n >= 2
--- t-big
|- big (pick n) : Nat

soundness
  index T
  configuration |- e : T
  result |- n : T

bound size 2
expect forall-progress fails at big
expect may-progress fails
