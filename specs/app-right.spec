// Application evaluates its argument first. The results are those of lambda.spec, but
// (0 0) ((\x. x x) (\x. x x)) diverges here and is stuck there.

import "lambda.spec"
drop app
drop lemmas

e2 => v2    e1 => \x. e    e[v2/x] => v
--------------------------------------- app-r
e1 e2 => v

bound size 8
