// Tokens that evaluation spends. The context is split, so none is spent twice.
name k
syntax e ::= unit | spend k | e; e  @right 2 | if e then e else e  @right 0
syntax v ::= unit
syntax T ::= Unit | Token
map G, M : k -> T

judgment <M, e> => <M', v>  @result M', v

--- unit
<M, unit> => <M, unit>

k: Token in M
--- spend
<M, spend k> => <M minus k, unit>

<M, e1> => <M1, v1>    <M1, e2> => <M2, v>
--- seq
<M, e1; e2> => <M2, v>

<M, e1> => <M1, v1>    <M1, e2> => <M2, v>
--- if
<M, if e1 then e2 else e3> => <M2, v>

judgment G |- e

--- t-unit
{} |- unit

--- t-spend
{k: Token} |- spend k

G1 |- e1    G2 |- e2
--- t-seq
G1 ++ G2 |- e1; e2

G1 |- e1    G2 |- e2    G2 |- e3
--- t-if
G1 ++ G2 |- if e1 then e2 else e3

soundness
  index G'
  configuration M = G ++ G' and G |- e
  result M' = G'

bound size 5
