// Exceptions with an `or` in the predicate: a result is the error, or a value of the type.

name x
syntax e ::= x | v | e e  @left 9 | throw | try e else e  @right 0
syntax v ::= unit | \x. e  @right 0 @bind x in e
syntax r ::= v | error
syntax T ::= Unit | T -> T  @right 1
map G : x -> T

judgment e => r  @result r
propagate error

------ val
v => v

e1 => \x. e    e2 => v2    [v2/x]e => r
--------------------------------------- app
e1 e2 => r

-------------- throw
throw => error

e1 => v
------------------- try
try e1 else e2 => v

e1 => error    e2 => r
---------------------- catch
try e1 else e2 => r

judgment G |- e : T

x: T ∈ G
---------- t-var
G |- x : T

---------------- t-unit
G |- unit : Unit

G, x: T1 |- e : T2
--------------------- t-abs
G |- \x. e : T1 -> T2

G |- e1 : T1 -> T2    G |- e2 : T1
---------------------------------- t-app
G |- e1 e2 : T2

-------------- t-throw
G |- throw : T

G |- e1 : T    G |- e2 : T
-------------------------- t-try
G |- try e1 else e2 : T

soundness
  index T
  configuration ∅ |- e : T
  result r = error or (r = v and ∅ |- v : T)
