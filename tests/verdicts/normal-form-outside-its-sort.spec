// Sound. `none` and `inl unit` are one term, and a v.

syntax e ::= v | none
syntax v ::= unit | inl v @right 8
syntax T ::= Unit | Left T @right 8
equation none = inl unit
judgment e => v @result v

--- val
v => v

judgment |- e : T

--- t-unit
|- unit : Unit

|- v : T
--- t-inl
|- inl v : Left T

soundness
  index T
  configuration |- e : T
  result |- v : T

bound size 3
