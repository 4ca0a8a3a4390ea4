// A store of flags keyed by names, with two result slots, negation and no index.
name x, y

syntax e ::= v | get x | toggle x | e; e @right 2
syntax v ::= on | off
map M : x -> v

judgment <M, e> => <M', v> @result M', v

---------------- val
<M, v> => <M, v>

M(x) = v
-------------------- get
<M, get x> => <M, v>

M(x) = v1
v1 != v2
--------------------------------- toggle
<M, toggle x> => <M[x := v2], v1>

<M, e1> => <M1, v1>
<M1, e2> => <M2, v2>
----------------------- seq
<M, e1; e2> => <M2, v2>

judgment e escapes M

x not in dom(M)
--------------- escapes-get
get x escapes M

x not in dom(M)
------------------ escapes-toggle
toggle x escapes M

e1 escapes M
---------------- escapes-first
e1; e2 escapes M

e2 escapes M
---------------- escapes-second
e1; e2 escapes M

soundness
  configuration not e escapes M
  result v is v

bound size 5
