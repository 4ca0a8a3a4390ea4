// `zeros n` has the type Unit only if n is 0, and force is then stuck.

nat n
syntax e ::= unit | nil | zeros n | force e @right 8
syntax v ::= unit | nil | zeros n
syntax T ::= Unit | Vec n
equation Vec 0 = Unit
judgment e => v @result v

--- val
v => v

e => unit
--- force
force e => unit

judgment |- e : T

--- t-unit
|- unit : Unit

--- t-zeros
|- zeros n : Vec n

|- e : Unit
--- t-force
|- force e : Unit

soundness
  index T
  configuration |- e : T
  result |- v : T

bound size 2
expect forall-progress fails at force
expect may-progress fails
