// A typed calculus with prompts, composable continuations, continuation marks, and
// contracts that guard functions, lists, prompt tags and mark keys.

name x, y
name a                              // a prompt tag or a mark key
name j, k, l                        // the parties to a contract
int n

syntax B ::= Num | Bool | Unit
syntax T ::= B
           | T -> T                 @right 1
           | List T                 @right 5
           | Mark T                 @right 5
           | Prompt(T, T)
syntax b ::= true | false
syntax binop ::= plus | minus | times
syntax unop ::= negate | invert | is-zero | is-number | is-unit | is-boolean
syntax e ::= x | n | b | unit | a
           | \x:T. e                @right 0 @bind x in e
           | mu x:T. e              @right 0 @bind x in e
           | e e                    @left 9
           | if(e, e, e)
           | unop[e]
           | binop[e, e]
           | null(T)
           | cons(e, e)
           | case(e, e1, x y. e2)   @bind x, y in e2
           | new-tag(T, T)
           | prompt(e, e, v)
           | abort(T, e, e)
           | call-comp(e, e)
           | new-key(T)
           | call-cm(e, e, e)
           | update(a, e, e)
           | wcm(w, e)
           | ccm(e, T)
           | monitor(c, e, k, l, j)
           | check(e, v, k, j)
           | guard-tag(c, c, v, k, l, j)
           | guard-key(c, v, k, l, j)
           | z
syntax v within e ::= n | b | unit | a | \x:T. e | null(T) | cons(v, v)
           | guard-tag(c, c, v, k, l, j) | guard-key(c, v, k, l, j)
syntax m within v ::= a | guard-key(c, v, k, l, j)
syntax z ::= error | blame(k, j)
syntax c ::= flat(x:T. e)           @bind x in e
           | fun-c(c, c) | list-c(c) | tag-c(c, c, T, T) | key-c(c, T)

syntax w ::= none | w & m = v       // the marks of one frame; the last for a key counts
syntax W ::= w | W / w              // those of all frames, the innermost last
map S : a -> T

// An abort or a capture travels outwards as a result, until a prompt has its tag. A capture
// collects the frames that it passes in `x. e`, and the marks around its own call in `w`.
syntax t ::= z | aborting(v, v)
syntax r ::= v | t
           | capturing(x. e, w, v1, v2)     @bind x in e

// The frames in which a part of an expression is evaluated, but for the body of a prompt.
syntax F ::= in-operator(e) | in-operand(v) | in-if(e, e) | in-unop(unop)
           | in-left(binop, e) | in-right(binop, v) | in-head(e) | in-tail(v)
           | in-case(e1, x y. e2)   @bind x, y in e2
           | in-prompt-tag(e, v) | in-abort-tag(T, e) | in-abort-value(T, v)
           | in-receiver(e) | in-capture-tag(v) | in-mark-key(e, e) | in-mark-value(v, e)
           | in-update(a, e) | in-ccm(T) | in-monitor(c, k, l, j) | in-check(v, k, j)

function fill(F, e) = e
  fill(in-operator(e2), e) = e e2
  fill(in-operand(v), e) = v e
  fill(in-if(e1, e2), e) = if(e, e1, e2)
  fill(in-unop(unop), e) = unop[e]
  fill(in-left(binop, e2), e) = binop[e, e2]
  fill(in-right(binop, v), e) = binop[v, e]
  fill(in-head(e2), e) = cons(e, e2)
  fill(in-tail(v), e) = cons(v, e)
  fill(in-case(e1, x y. e2), e) = case(e, e1, x y. e2)
  fill(in-prompt-tag(e1, v), e) = prompt(e1, e, v)
  fill(in-abort-tag(T, e2), e) = abort(T, e, e2)
  fill(in-abort-value(T, v), e) = abort(T, v, e)
  fill(in-receiver(e2), e) = call-comp(e, e2)
  fill(in-capture-tag(v), e) = call-comp(v, e)
  fill(in-mark-key(e2, e3), e) = call-cm(e, e2, e3)
  fill(in-mark-value(v, e3), e) = call-cm(v, e, e3)
  fill(in-update(a, e2), e) = update(a, e, e2)
  fill(in-ccm(T), e) = ccm(e, T)
  fill(in-monitor(c, k, l, j), e) = monitor(c, e, k, l, j)
  fill(in-check(v, k, j), e) = check(e, v, k, j)

function unary(unop, v) = e
  unary(negate, n) = n'     if where n' = -n
  unary(invert, false) = true
  unary(invert, v) = false
  unary(is-zero, 0) = true
  unary(is-zero, n) = false
  unary(is-number, n) = true
  unary(is-number, v) = false
  unary(is-unit, unit) = true
  unary(is-unit, v) = false
  unary(is-boolean, b) = true
  unary(is-boolean, v) = false
  unary(unop, v) = error

function binary(binop, v, v) = e
  binary(plus, n1, n2) = n      if where n = n1 + n2
  binary(minus, n1, n2) = n     if where n = n1 - n2
  binary(times, n1, n2) = n     if where n = n1 * n2
  binary(binop, v1, v2) = error

function merge(w, w) = w
  merge(w, none) = w
  merge(w, w' & m = v) = merge(w, w') & m = v

function mark-top(W, w) = W
  mark-top(w, w') = merge(w, w')
  mark-top(W / w, w') = W / merge(w, w')

// The values of a key, innermost first.
function marks(W, a, T) = v
  marks(none, a, T) = null(T)
  marks(w & a = v, a, T) = cons(v, null(T))
  marks(w & m = v, a, T) = marks(w, a, T)
  marks(W / none, a, T) = marks(W, a, T)
  marks(W / w & a = v, a, T) = cons(v, marks(W, a, T))
  marks(W / w & m = v, a, T) = marks(W / w, a, T)

function tag(v) = a
  tag(a) = a
  tag(guard-tag(c1, c2, v, k, l, j)) = tag(v)

// The guards of a tag check what an abort sends and a prompt receives with their first
// contract, and what a continuation returns with their second.
function sent(v, e) = e
  sent(a, e) = e
  sent(guard-tag(c1, c2, v, k, l, j), e) = sent(v, monitor(c1, e, l, k, j))

function received(v, e) = e
  received(a, e) = e
  received(guard-tag(c1, c2, v, k, l, j), e) = monitor(c1, received(v, e), k, l, j)

function returned(v, e) = e
  returned(a, e) = e
  returned(guard-tag(c1, c2, v, k, l, j), e) = monitor(c2, returned(v, e), l, k, j)

function resumed(v, e) = e
  resumed(a, e) = e
  resumed(guard-tag(c1, c2, v, k, l, j), e) = resumed(v, monitor(c2, e, k, l, j))

// The type that a continuation takes, from the type of the parameter that it is passed to.
function domain(T) = T
  domain(T1 -> T2) = T1
  domain(T) = T

function marking(v, e, e) = e
  marking(a, e1, e2) = update(a, e1, e2)
  marking(guard-key(c, v, k, l, j), e1, e2) = marking(v, monitor(c, e1, l, k, j), e2)

judgment <S, W, e> => <S', r>       @result S', r
judgment e contracts to e'          // a step that looks at nothing around it

------------------- value
<S, W, v> => <S, v>

------------------- fail
<S, W, z> => <S, z>

e contracts to e'
<S, W, e'> => <S', r>
--------------------- step
<S, W, e> => <S', r>

fill(F, e1) = e
e1 is not v
<S, W / none, e1> => <S1, v>
<S1, W, fill(F, v)> => <S2, r>
------------------------------ frame
<S, W, e> => <S2, r>

fill(F, e1) = e
e1 is not v
<S, W / none, e1> => <S1, t>
---------------------------- frame-exit
<S, W, e> => <S1, t>

fill(F, e1) = e
e1 is not v
<S, W / none, e1> => <S1, capturing(x. e', w, v1, v2)>
------------------------------------------------------- frame-capture
<S, W, e> => <S1, capturing(x. fill(F, e'), w, v1, v2)>

a fresh
------------------------------------------------------ new-tag
<S, W, new-tag(T1, T2)> => <S[a := Prompt(T1, T2)], a>

a fresh
----------------------------------------- new-key
<S, W, new-key(T)> => <S[a := Mark T], a>

------------------------------------------------- abort
<S, W, abort(T, v1, v2)> => <S, aborting(v1, v2)>

--------------------------------------------------------------- call-comp
<S, W, call-comp(v1, v2)> => <S, capturing(x. x, none, v1, v2)>

<S, W / none, e> => <S1, v>
-------------------------------------- prompt-value
<S, W, prompt(e, v_p, v_h)> => <S1, v>

<S, W / none, e> => <S1, z>
-------------------------------------- prompt-fail
<S, W, prompt(e, v_p, v_h)> => <S1, z>

<S, W / none, e> => <S1, aborting(v1, v2)>
tag(v1) = tag(v_p)
<S1, W, v_h received(v_p, sent(v1, v2))> => <S2, r>
--------------------------------------------------- prompt-abort
<S, W, prompt(e, v_p, v_h)> => <S2, r>

<S, W / none, e> => <S1, aborting(v1, v2)>
tag(v1) != tag(v_p)
----------------------------------------------------- prompt-other-abort
<S, W, prompt(e, v_p, v_h)> => <S1, aborting(v1, v2)>

<S, W / none, e> => <S1, capturing(x. e', w, v1, v2)>
tag(v2) = tag(v_p)
v1 = \y:T. _
v = \x:domain(T). resumed(v2, returned(v_p, e'))
<S1, W, prompt(e'[wcm(w, v1 v)/x], v_p, v_h)> => <S2, r>
-------------------------------------------------------- prompt-capture
<S, W, prompt(e, v_p, v_h)> => <S2, r>

<S, W / none, e> => <S1, capturing(x. e', w, v1, v2)>
tag(v2) != tag(v_p)
---------------------------------------------------------------------------------- prompt-other-capture
<S, W, prompt(e, v_p, v_h)> => <S1, capturing(x. prompt(e', v_p, v_h), w, v1, v2)>

<S, mark-top(W, w), e> => <S1, r>
r is v or r is t
--------------------------------- wcm
<S, W, wcm(w, e)> => <S1, r>

<S, mark-top(W, w), e> => <S1, capturing(x. x, w', v1, v2)>
---------------------------------------------------------------- wcm-around-capture
<S, W, wcm(w, e)> => <S1, capturing(x. x, merge(w, w'), v1, v2)>

<S, mark-top(W, w), e> => <S1, capturing(x. e', w', v1, v2)>
e' is not x
--------------------------------------------------------------- wcm-capture
<S, W, wcm(w, e)> => <S1, capturing(x. wcm(w, e'), w', v1, v2)>

------------------------------------------------- check-false
<S, W, check(false, v, k, j)> => <S, blame(k, j)>

---------------------------------------- ccm
<S, W, ccm(a, T)> => <S, marks(W, a, T)>

------------------------------- beta
(\x:T. e) v contracts to e[v/x]

--------------------------------------- mu
mu x:T. e contracts to e[(mu x:T. e)/x]

-------------------------------- if-true
if(true, e1, e2) contracts to e1

--------------------------------- if-false
if(false, e1, e2) contracts to e2

----------------------------------- unop
unop[v] contracts to unary(unop, v)

------------------------------------------------ binop
binop[v1, v2] contracts to binary(binop, v1, v2)

------------------------------------------ case-null
case(null(T), e1, x y. e2) contracts to e1

----------------------------------------------------------- case-cons
case(cons(v1, v2), e1, x y. e2) contracts to e2[v1/x, v2/y]

-------------------------------------------------- call-cm
call-cm(v1, v2, e) contracts to marking(v1, v2, e)

------------------------------------------------- update
update(a, v, e) contracts to wcm(none & a = v, e)

------------------------------------------------------------------------------------ ccm-guard
ccm(guard-key(c, v, k, l, j), T) contracts to monitor(list-c(c), ccm(v, T), k, l, j)

-------------------------------------------------------------------------- monitor-flat
monitor(flat(x:T. e), v, k, l, j) contracts to check((\x:T. e) v, v, k, j)

----------------------------------- check-true
check(true, v, k, j) contracts to v

v = \x:T. _
y1 fresh
y2 fresh
e = (\y2:T. monitor(c2, v y2, k, l, j)) monitor(c1, y1, l, k, j)
---------------------------------------------------------------- monitor-function
monitor(fun-c(c1, c2), v, k, l, j) contracts to \y1:T. e

------------------------------------------------------------------------------------- monitor-tag
monitor(tag-c(c1, c2, T1, T2), v, k, l, j) contracts to guard-tag(c1, c2, v, k, l, j)

---------------------------------------------------------------------- monitor-key
monitor(key-c(c, T), v, k, l, j) contracts to guard-key(c, v, k, l, j)

--------------------------------------------------------- monitor-null
monitor(list-c(c), null(T), k, l, j) contracts to null(T)

e = cons(monitor(c, v1, k, l, j), monitor(list-c(c), v2, k, l, j))
------------------------------------------------------------------ monitor-cons
monitor(list-c(c), cons(v1, v2), k, l, j) contracts to e

map G : x -> T

judgment S; G |- e : T
judgment S; G |- c guards T
judgment S; G |- W ok
judgment S |- r fits T
judgment unop takes T1 to T2

G(x) = T
------------- t-var
S; G |- x : T

--------------- t-num
S; G |- n : Num

---------------- t-bool
S; G |- b : Bool

------------------- t-unit
S; G |- unit : Unit

S(a) = Prompt(T1, T2)
-------------------------- t-tag
S; G |- a : Prompt(T1, T2)

S(a) = Mark T
------------------ t-key
S; G |- a : Mark T

S; G[x := T1] |- e : T2
--------------------------- t-abs
S; G |- \x:T1. e : T1 -> T2

S; G[x := T] |- e : T
--------------------- t-mu
S; G |- mu x:T. e : T

S; G |- e1 : T1 -> T2
S; G |- e2 : T1
--------------------- t-app
S; G |- e1 e2 : T2

S; G |- e1 : Bool
S; G |- e2 : T
S; G |- e3 : T
-------------------------- t-if
S; G |- if(e1, e2, e3) : T

unop takes T1 to T2
S; G |- e : T1
-------------------- t-unop
S; G |- unop[e] : T2

----------------------- t-negate
negate takes Num to Num

------------------------- t-invert
invert takes Bool to Bool

------------------------- t-is-zero
is-zero takes Num to Bool

------------------------- t-is-number
is-number takes T to Bool

----------------------- t-is-unit
is-unit takes T to Bool

-------------------------- t-is-boolean
is-boolean takes T to Bool

S; G |- e1 : Num
S; G |- e2 : Num
--------------------------- t-binop
S; G |- binop[e1, e2] : Num

------------------------ t-null
S; G |- null(T) : List T

S; G |- e1 : T
S; G |- e2 : List T
----------------------------- t-cons
S; G |- cons(e1, e2) : List T

S; G |- e : List T1
S; G |- e1 : T2
S; G[x := T1, y := List T1] |- e2 : T2
-------------------------------------- t-case
S; G |- case(e, e1, x y. e2) : T2

---------------------------------------- t-new-tag
S; G |- new-tag(T1, T2) : Prompt(T1, T2)

S; G |- e1 : T2
S; G |- e2 : Prompt(T1, T2)
S; G |- v : T1 -> T2
------------------------------ t-prompt
S; G |- prompt(e1, e2, v) : T2

S; G |- e1 : Prompt(T1, T2)
S; G |- e2 : T1
---------------------------- t-abort
S; G |- abort(T, e1, e2) : T

S; G |- e1 : (T -> T2) -> T
S; G |- e2 : Prompt(T1, T2)
----------------------------- t-call-comp
S; G |- call-comp(e1, e2) : T

--------------------------- t-new-key
S; G |- new-key(T) : Mark T

S; G |- e1 : Mark T1
S; G |- e2 : T1
S; G |- e3 : T2
-------------------------------- t-call-cm
S; G |- call-cm(e1, e2, e3) : T2

S; G |- a : Mark T1
S; G |- e1 : T1
S; G |- e2 : T2
------------------------------ t-update
S; G |- update(a, e1, e2) : T2

S; G |- w ok
S; G |- e : T
--------------------- t-wcm
S; G |- wcm(w, e) : T

S; G |- e : Mark T
-------------------------- t-ccm
S; G |- ccm(e, T) : List T

S; G |- c guards T
S; G |- e : T
---------------------------------- t-monitor
S; G |- monitor(c, e, k, l, j) : T

S; G |- e : Bool
S; G |- v : T
----------------------------- t-check
S; G |- check(e, v, k, j) : T

S; G |- c1 guards T1
S; G |- c2 guards T2
S; G |- v : Prompt(T1, T2)
------------------------------------------------------ t-guard-tag
S; G |- guard-tag(c1, c2, v, k, l, j) : Prompt(T1, T2)

S; G |- c guards T
S; G |- v : Mark T
----------------------------------------- t-guard-key
S; G |- guard-key(c, v, k, l, j) : Mark T

S; G[x := B] |- e : Bool
----------------------------- c-flat
S; G |- flat(x:B. e) guards B

S; G |- c1 guards T1
S; G |- c2 guards T2
------------------------------------- c-function
S; G |- fun-c(c1, c2) guards T1 -> T2

S; G |- c guards T
------------------------------- c-list
S; G |- list-c(c) guards List T

S; G |- c1 guards T1
S; G |- c2 guards T2
--------------------------------------------------- c-tag
S; G |- tag-c(c1, c2, T1, T2) guards Prompt(T1, T2)

S; G |- c guards T
--------------------------------- c-key
S; G |- key-c(c, T) guards Mark T

--------------- w-none
S; G |- none ok

S; G |- w ok
S; G |- m : Mark T
S; G |- v : T
-------------------- w-mark
S; G |- w & m = v ok

S; G |- W ok
S; G |- w ok
---------------- w-frame
S; G |- W / w ok

S; {} |- v : T
-------------- r-value
S |- v fits T

------------- r-fail
S |- z fits T

S; {} |- abort(T, v1, v2) : T
----------------------------- r-abort
S |- aborting(v1, v2) fits T

S; {} |- e[wcm(w, call-comp(v1, v2))/x] : T
------------------------------------------- r-capture
S |- capturing(x. e, w, v1, v2) fits T

soundness
  index T
  configuration S; {} |- W ok
  configuration S; {} |- e : T
  result S subset S'
  result S' |- r fits T
