// Effects are sets, by equations.
syntax e ::= unit | throw X | catch X e @right 3 | e; e @right 2
syntax X ::= A | B
syntax r ::= unit | raised X
syntax F ::= none | X | F + F @left 5
equation F1 + F2 = F2 + F1
equation (F1 + F2) + F3 = F1 + (F2 + F3)
equation F + F = F
equation F + none = F
judgment e => r @result r

------------ unit
unit => unit

------------------- throw
throw X => raised X

e => raised X
----------------- catch
catch X e => unit

e => r
r != raised X
-------------- pass
catch X e => r

e1 => unit
e2 => r
----------- seq
e1; e2 => r

e1 => raised X
------------------ seq-raise
e1; e2 => raised X

judgment e ! F
judgment r obeys F

-------- t-unit
unit ! F

--------------- t-throw
throw X ! X + F

e ! X + F
------------- t-catch
catch X e ! F

e1 ! F1
e2 ! F2
---------------- t-seq
e1; e2 ! F1 + F2

------------ r-unit
unit obeys F

-------------------- r-raised
raised X obeys X + F

soundness
  index F
  configuration e ! F
  result r obeys F

bound size 5
