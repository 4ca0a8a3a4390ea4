// Numbers and booleans, with a type system. Check it with `bscheck FILE`.

// Syntax. `n`, `v`, `e` and `T` are metavariables, and so are `e1`, `v'` and the like.
nat n
syntax v ::= n | true | false
syntax e ::= v
           | e + e                 @left 6
           | if e then e else e    @right 1
syntax T ::= Nat | Bool

// Evaluation. `@result` marks the big-step judgment, and the slot that is its result.
judgment e => v    @result v

// A rule is its premises in evaluation order, a bar with its name, and its conclusion.
------ value
v => v

e1 => n1
e2 => n2
where n = n1 + n2
----------------- add
e1 + e2 => n

e1 => true
e2 => v
-------------------------- if-true
if e1 then e2 else e3 => v

e1 => false
e3 => v
-------------------------- if-false
if e1 then e2 else e3 => v

// Typing.
judgment |- e : T

---------- t-nat
|- n : Nat

-------------- t-true
|- true : Bool

--------------- t-false
|- false : Bool

|- e1 : Nat
|- e2 : Nat
---------------- t-add
|- e1 + e2 : Nat

|- e1 : Bool
|- e2 : T
|- e3 : T
---------------------------- t-if
|- if e1 then e2 else e3 : T

// The claim: an expression of type T does not get stuck, and its result has type T.
soundness
  index T
  configuration |- e : T
  result |- v : T

// Every well-typed expression of up to this many nodes is checked.
bound size 7
