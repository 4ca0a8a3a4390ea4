// Pairs, sums, let, lists and exceptions, as in a course.
name x, y, z
nat n
syntax e ::= x | n | true | false | nil[T]
           | fun x:T => e     @right 0 @bind x in e
           | e e              @left 9
           | e + e            @left 5
           | e < e            @left 4
           | if e then e else e @right 1
           | let x = e1 in e2 @right 0 @bind x in e2
           | (e, e)
           | fst e @right 8 | snd e @right 8
           | inl[T] e @right 8 | inr[T] e @right 8
           | case e of inl x => e1 or inr y => e2  @right 0 @bind x in e1 @bind y in e2
           | e :: e @right 3
           | match e with nil => e1 or x :: y => e2 @right 0 @bind x in e2 @bind y in e2
syntax v within e ::= n | true | false | nil[T] | fun x:T => e | (v, v) | inl[T] v | inr[T] v | v :: v
syntax T ::= nat | bool | T -> T @right 1 | T * T @left 3 | T + T @left 2 | list T @right 5
map G : x -> T

judgment e ==> v @result v

--- E-Num
n ==> n

--- E-True
true ==> true

--- E-False
false ==> false

--- E-Nil
nil[T] ==> nil[T]

--- E-Fun
fun x:T => e ==> fun x:T => e

e1 ==> fun x:T => e
e2 ==> v2
e[v2/x] ==> v
--- E-App
e1 e2 ==> v

e1 ==> n1
e2 ==> n2
where n = n1 + n2
--- E-Add
e1 + e2 ==> n

e1 ==> n1
e2 ==> n2
where n1 < n2
--- E-Lt
e1 < e2 ==> true

e1 ==> n1
e2 ==> n2
where n1 >= n2
--- E-Ge
e1 < e2 ==> false

e1 ==> true
e2 ==> v
--- E-IfT
if e1 then e2 else e3 ==> v

e1 ==> false
e3 ==> v
--- E-IfF
if e1 then e2 else e3 ==> v

e1 ==> v1
e2[v1/x] ==> v
--- E-Let
let x = e1 in e2 ==> v

e1 ==> v1
e2 ==> v2
--- E-Pair
(e1, e2) ==> (v1, v2)

e ==> (v1, v2)
--- E-Fst
fst e ==> v1

e ==> (v1, v2)
--- E-Snd
snd e ==> v2

e ==> v
--- E-Inl
inl[T] e ==> inl[T] v

e ==> v
--- E-Inr
inr[T] e ==> inr[T] v

e ==> inl[T] v1
e1[v1/x] ==> v
--- E-CaseL
case e of inl x => e1 or inr y => e2 ==> v

e ==> inr[T] v1
e2[v1/y] ==> v
--- E-CaseR
case e of inl x => e1 or inr y => e2 ==> v

e1 ==> v1
e2 ==> v2
--- E-Cons
e1 :: e2 ==> v1 :: v2

e ==> nil[T]
e1 ==> v
--- E-MatchNil
match e with nil => e1 or x :: y => e2 ==> v

e ==> v1 :: v2
e2[v1/x][v2/y] ==> v
--- E-MatchCons
match e with nil => e1 or x :: y => e2 ==> v

judgment G |- e : T

G(x) = T
--- T-Var
G |- x : T

--- T-Num
G |- n : nat

--- T-True
G |- true : bool

--- T-False
G |- false : bool

--- T-Nil
G |- nil[T] : list T

G[x := T1] |- e : T2
--- T-Fun
G |- fun x:T1 => e : T1 -> T2

G |- e1 : T1 -> T2
G |- e2 : T1
--- T-App
G |- e1 e2 : T2

G |- e1 : nat
G |- e2 : nat
--- T-Add
G |- e1 + e2 : nat

G |- e1 : nat
G |- e2 : nat
--- T-Lt
G |- e1 < e2 : bool

G |- e1 : bool
G |- e2 : T
G |- e3 : T
--- T-If
G |- if e1 then e2 else e3 : T

G |- e1 : T1
G[x := T1] |- e2 : T2
--- T-Let
G |- let x = e1 in e2 : T2

G |- e1 : T1
G |- e2 : T2
--- T-Pair
G |- (e1, e2) : T1 * T2

G |- e : T1 * T2
--- T-Fst
G |- fst e : T1

G |- e : T1 * T2
--- T-Snd
G |- snd e : T2

G |- e : T1
--- T-Inl
G |- inl[T2] e : T1 + T2

G |- e : T2
--- T-Inr
G |- inr[T1] e : T1 + T2

G |- e : T1 + T2
G[x := T1] |- e1 : T
G[y := T2] |- e2 : T
--- T-Case
G |- case e of inl x => e1 or inr y => e2 : T

G |- e1 : T
G |- e2 : list T
--- T-Cons
G |- e1 :: e2 : list T

G |- e : list T1
G |- e1 : T
G[x := T1][y := list T1] |- e2 : T
--- T-Match
G |- match e with nil => e1 or x :: y => e2 : T

soundness
  index T
  configuration {} |- e : T
  result {} |- v : T
