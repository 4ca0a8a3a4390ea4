// Measures in units, each of which converts to at most one other. Records are keyed by units, a
// global name is a program, and a conversion tests its numeral.
name u includes base
nat n

syntax v ::= n of u | rec R
syntax e ::= v | u | e as u @left 2 | e at u @left 2
map R : u -> v
map U : u -> u

given U
  require base not in dom(U)

judgment u reaches u

----------- same
u reaches u

U(u1) = u2
u2 reaches u3
------------- step
u1 reaches u3

judgment e => v @result v

------ val
v => v

U(u) = u'
------------ global
u => 1 of u'

e => n of u1
u1 reaches u2
where n > 0
------------------ convert
e as u2 => n of u2

e => 0 of u1
u1 reaches u2
------------------ convert-zero
e as u2 => 0 of u2

R(u) = v
--------------- at
rec R at u => v

judgment |- e : u

u reaches base
-------------- t-measure
|- n of u : u

U(u) = u'
u' reaches base
--------------- t-global
|- u : u'

|- e : u
u reaches base
-------------- t-as
|- e as u : u

|- R(u) : u'
------------------- t-at
|- rec R at u : u'

|- e : u1
u1 reaches u2
------------- t-sub
|- e : u2

soundness
  index u
  configuration |- e : u
  result |- v : u

bound size 3
