// Exceptions with handlers, and a chain of three types under transitive subtyping.
syntax e ::= v | raise | half e @right 8 | try e else e @right 2
syntax v ::= zero | one | fraction
syntax r ::= v | error
syntax T ::= Zero | Whole | Number

judgment e => r @result r

------ val
v => v

-------------- raise
raise => error

e => zero
-------------- half-zero
half e => zero

e => one
------------------ half-one
half e => fraction

e => error
--------------- half-error
half e => error

e1 => v
------------------- try-value
try e1 else e2 => v

e1 => error
e2 => r
------------------- try-error
try e1 else e2 => r

judgment T <: T

------------- zero-whole
Zero <: Whole

--------------- whole-number
Whole <: Number

T1 <: T2
T2 <: T3
-------- transitive
T1 <: T3

judgment |- e : T

-------------- t-zero
|- zero : Zero

-------------- t-one
|- one : Whole

-------------------- t-fraction
|- fraction : Number

------------ t-raise
|- raise : T

|- e : Whole
------------------ t-half
|- half e : Number

|- e1 : T
|- e2 : T
--------------------- t-try
|- try e1 else e2 : T

|- e : T1
T1 <: T2
--------- t-sub
|- e : T2

judgment r fits T

|- v : T
-------- fits-value
v fits T

------------ fits-error
error fits T

soundness
  index T
  configuration |- e : T
  result r fits T

bound size 5
