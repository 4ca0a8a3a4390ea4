// `all` is typed only if one entry loops. Taken first, that entry would hide the other.

name l
syntax e ::= v | spin | all R
syntax v ::= ok | bad
map R : l -> e
syntax T ::= Ok
judgment e => v  @result v

--- val
v => v

spin => v
--- spin
spin => v

for l in dom(R): R(l) => ok
--- all
all R => ok

judgment |- e : T

--- t-val
|- v : Ok

--- t-spin
|- spin : Ok

--- t-all
|- all {l1: spin, l2: v} : Ok

soundness
  index T
  configuration |- e : T
  result |- v : T

bound size 3
expect forall-progress fails at all
