// Two uses of gensym may pick different names, which no rule compares.

name a
syntax e ::= v | gensym | e == e @left 3
syntax v ::= sym a | true | false
syntax T ::= Sym | Bool
judgment e => v @result v

--- val
v => v

a fresh
--- gensym
gensym => sym a

e1 => sym a
e2 => sym a
--- eq-true
e1 == e2 => true

judgment |- e : T

--- t-true
|- true : Bool

--- t-gensym
|- gensym : Sym

|- e1 : Sym
|- e2 : Sym
--- t-eq
|- e1 == e2 : Bool

judgment v : T

--- v-sym
sym a : Sym

--- v-true
true : Bool

soundness
  index T
  configuration |- e : T
  result v : T

bound size 3
expect forall-progress fails at eq-true
