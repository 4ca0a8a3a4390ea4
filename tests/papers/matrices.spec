// Rows of any lengths, with errors that pass through both loops.
nat n
syntax e ::= n | true | oops | sum(row; ...)
syntax row ::= [e, ...]
syntax v ::= n | true
syntax r ::= v | error
syntax T ::= Nat | Bool

judgment e => r  @result r
propagate error

--- val
v => v

--- oops
oops => error

for i in 1..m: for j in 1..k_i: e_{i,j} => n_{i,j}
where n' = m
--- sum
sum([e_{1,1}, ..., e_{1,k_1}]; ...; [e_{m,1}, ..., e_{m,k_m}]) => n'

judgment |- e : T

--- t-num
|- n : Nat

--- t-true
|- true : Bool

--- t-oops
|- oops : T

for i in 1..m: for j in 1..k_i: |- e_{i,j} : Nat
--- t-sum
|- sum([e_{1,1}, ..., e_{1,k_1}]; ...; [e_{m,1}, ..., e_{m,k_m}]) : Nat

soundness
  index T
  configuration |- e : T
  result r = v implies |- v : T

bound size 5
