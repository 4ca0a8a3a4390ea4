// Unsound: gen also quantifies what is free in the context, as in let x = \x. let y = x in y in x unit unit.
import "../damas-milner.spec"
drop gen

function gen(G, T) = s
  gen(G, T) = forall (a_1, ..., a_n) T   if {a_1, ..., a_n} = ftv(T)

expect local-preservation fails at let
bound size 6
