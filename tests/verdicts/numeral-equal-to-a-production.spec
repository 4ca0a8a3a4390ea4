// The `n` of `any` is still a numeral where it equals `short`.

syntax T ::= Nat
syntax e ::= v
  | any
  | want(e)
  | short
syntax v ::= n
nat n
name x
map G : x -> T
equation 1 = short
judgment e => v @result v
judgment G |- e : T
soundness
  index T
  configuration {} |- e : T
  result {} |- v : T
bound size 2

where n <= 1
--- any
any => n

e => n
where n mod 2 = 0
--- want
want(e) => n

--- t-want
G |- want(any) : Nat

--- t-any
G |- any : Nat

--- t-n
G |- n : Nat

expect forall-progress fails at want
