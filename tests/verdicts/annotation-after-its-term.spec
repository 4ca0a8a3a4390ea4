// The annotation comes last, and dictates a type beyond the index bound.

nat n
syntax e ::= n | inc | choose e e : T
syntax v ::= n | inc
syntax T ::= Nat | T -> T @right 4 | T \/ T @right 3
judgment e => v @result v

--- val
v => v

e1 => n1
e2 => n2
--- nums
choose e1 e2 : T => n1

e1 => inc
e2 => inc
--- funs
choose e1 e2 : T => inc

judgment |- e : T

--- t-num
|- n : Nat

--- t-inc
|- inc : Nat -> Nat

|- e : T1
--- or-left
|- e : T1 \/ T2

|- e : T2
--- or-right
|- e : T1 \/ T2

|- e1 : T
|- e2 : T
--- t-choose
|- choose e1 e2 : T : T

soundness
  index T
  configuration |- e : T
  result |- v : T

bound size 8
expect forall-progress fails at nums
expect may-progress fails
