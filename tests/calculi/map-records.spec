// Records as maps, with width subtyping.
name l
syntax e ::= unit | obj R | e.l @left 9
syntax v ::= unit | val V
syntax T ::= Unit | Rec F
map R : l -> e
map V : l -> v
map F : l -> T
judgment e => v @result v
judgment |- e : T
judgment v has T

------------ unit
unit => unit

dom(R) = dom(V)
for l in dom(R): R(l) => V(l)
----------------------------- rec
obj R => val V

e => val V
----------- proj
e.l => V(l)

-------------- t-unit
|- unit : Unit

dom(R) = dom(F)
for l in dom(R): |- R(l) : F(l)
------------------------------- t-rec
|- obj R : Rec F

|- e : Rec F
------------- t-proj
|- e.l : F(l)

|- e : Rec F
F' subset F
------------- t-width
|- e : Rec F'

------------- v-unit
unit has Unit

for l in dom(F): V(l) has F(l)
------------------------------ v-rec
val V has Rec F

soundness
  index T
  configuration |- e : T
  result v has T

bound size 5
