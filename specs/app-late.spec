// Application evaluates both sides before it asks for a function. The results are those of
// lambda.spec, but 0 ((\x. x x) (\x. x x)) diverges here and is stuck there.

import "lambda.spec"
drop app
drop lemmas

e1 => v1    e2 => v2    v1 => \x. e    e[v2/x] => v
--------------------------------------------------- app-late
e1 e2 => v

bound size 8
