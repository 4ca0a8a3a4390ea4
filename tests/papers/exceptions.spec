// References and exceptions. An exception keeps the store that it was raised in.
name l
syntax e ::= v | ref e  @right 8 | !e  @right 9 | e := e  @right 3 | e; e  @right 2
           | throw e  @right 8 | try e catch e  @right 0
syntax v ::= unit | true | l
syntax r ::= v | raise v
syntax T ::= Unit | Bool | Ref T  @right 5
map M : l -> v
map S : l -> T

judgment M, e => M', r  @result M', r
propagate M, raise v

--- val
M, v => M, v

M, e => M', v    l fresh
--- ref
M, ref e => M'[l := v], l

M, e => M', l    l: v ∈ M'
--- read
M, !e => M', v

M, e1 => M1, l    M1, e2 => M2, v    l ∈ dom(M2)
--- write
M, e1 := e2 => (M2, l: v), unit

M, e1 => M1, unit    M1, e2 => M2, r
--- seq
M, e1; e2 => M2, r

M, e => M', v
--- throw
M, throw e => M', raise v

M, e1 => M1, v
--- try
M, try e1 catch e2 => M1, v

M, e1 => M1, raise v    M1, e2 => M2, r
--- catch
M, try e1 catch e2 => M2, r

judgment S |- e : T

--- t-unit
S |- unit : Unit

--- t-true
S |- true : Bool

l: T ∈ S
--- t-loc
S |- l : Ref T

S |- e : T
--- t-ref
S |- ref e : Ref T

S |- e : Ref T
--- t-read
S |- !e : T

S |- e1 : Ref T    S |- e2 : T
--- t-write
S |- e1 := e2 : Unit

S |- e1 : Unit    S |- e2 : T
--- t-seq
S |- e1; e2 : T

S |- e : Bool
--- t-throw
S |- throw e : T

S |- e1 : T    S |- e2 : T
--- t-try
S |- try e1 catch e2 : T

judgment M :: S

dom(M) = dom(S)    ∀l ∈ dom(S): S |- M(l) : S(l)
--- t-store
M :: S

soundness
  index S, T
  configuration S ⊆ S1 and M :: S1 and S1 |- e : T
  result S ⊆ S2 and M' :: S2
  result (r = v and S2 |- v : T) or (r = raise v and S2 |- v : Bool)

bound size 4
