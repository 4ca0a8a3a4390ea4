// `show (0 <+> inc)` is stuck at `0 <+> inc`, which is smaller but has no type within the index bound.

nat n
syntax e ::= n | inc | e <+> e @left 5 | show e @right 8
syntax v ::= n | inc
syntax T ::= Nat | T -> T @right 4 | T \/ T @right 3
judgment e => v @result v

--- val
v => v

e1 => v
e2 => v
--- agree
e1 <+> e2 => v

e1 => n1
e2 => n2
--- left
e1 <+> e2 => n1

e => v
--- show
show e => 0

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
--- t-choice
|- e1 <+> e2 : T

|- e : Nat \/ (Nat -> Nat)
--- t-show
|- show e : Nat

soundness
  index T
  configuration |- e : T
  result |- v : T

bound size 4
expect forall-progress fails at agree
expect may-progress fails
