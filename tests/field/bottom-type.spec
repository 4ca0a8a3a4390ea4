// Algorithmic subtyping with pairs, Bot, exceptions and recursive functions.
name x, f
int i
syntax e ::= x | i | fail
           | rec f(x:T1):T2 = e  @right 0 @bind f in e @bind x in e
           | e e @left 9
           | e / e @left 6
           | <e, e> | fst e @right 8
           | try e catch e @right 1
           | e as T @left 2
syntax v within e ::= i | rec f(x:T1):T2 = e | <v, v>
syntax r ::= v | error
syntax T, S ::= Int | Top | Bot | T -> T @right 1 | T * T @left 3
map G : x -> T

judgment e => r @result r

--- int
i => i

--- fun
rec f(x:T1):T2 = e => rec f(x:T1):T2 = e

--- fail
fail => error

e1 => rec f(x:T1):T2 = e
e2 => v
e[(rec f(x:T1):T2 = e)/f, v/x] => r
--- app
e1 e2 => r

e1 => error
--- app1
e1 e2 => error

e1 => v
e2 => error
--- app2
e1 e2 => error

e1 => i1
e2 => i2
where i2 != 0
where i = i1 / i2
--- div
e1 / e2 => i

e1 => i1
e2 => 0
--- div0
e1 / e2 => error

e1 => error
--- div1
e1 / e2 => error

e1 => v
e2 => error
--- div2
e1 / e2 => error

e1 => v1
e2 => v2
--- pair
<e1, e2> => <v1, v2>

e1 => error
--- pair1
<e1, e2> => error

e1 => v
e2 => error
--- pair2
<e1, e2> => error

e => <v1, v2>
--- fst
fst e => v1

e => error
--- fst1
fst e => error

e1 => v
--- try
try e1 catch e2 => v

e1 => error
e2 => r
--- catch
try e1 catch e2 => r

e => r
--- as
e as T => r

judgment S <: T

--- s-int
Int <: Int

--- s-top
T <: Top

--- s-bot
Bot <: T

T1 <: S1
S2 <: T2
--- s-fun
S1 -> S2 <: T1 -> T2

S1 <: T1
S2 <: T2
--- s-pair
S1 * S2 <: T1 * T2

--- s-refl
T <: T

judgment G |- e : T

G(x) = T
--- t-var
G |- x : T

--- t-int
G |- i : Int

--- t-fail
G |- fail : Bot

G[f := T1 -> T2][x := T1] |- e : T2
--- t-fun
G |- rec f(x:T1):T2 = e : T1 -> T2

G |- e1 : T1 -> T2
G |- e2 : T1
--- t-app
G |- e1 e2 : T2

G |- e1 : Int
G |- e2 : Int
--- t-div
G |- e1 / e2 : Int

G |- e1 : T1
G |- e2 : T2
--- t-pair
G |- <e1, e2> : T1 * T2

G |- e : T1 * T2
--- t-fst
G |- fst e : T1

G |- e1 : T
G |- e2 : T
--- t-try
G |- try e1 catch e2 : T

G |- e : T
--- t-as
G |- e as T : T

G |- e : S
S <: T
--- t-sub
G |- e : T

judgment |- r :: T

{} |- v : T
--- r-val
|- v :: T

--- r-err
|- error :: T

soundness
  index T
  configuration {} |- e : T
  result |- r :: T

bound size 3
