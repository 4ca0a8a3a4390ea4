// Annotated functions, called by the built-in substitution.

import "core.spec"

syntax e += \x:T. e     @right 0 @bind x in e
syntax v += \x:T. e

------------------ function
\x:T. e => \x:T. e

-------------------------- beta
(\x:T. e) on v runs e[v/x]

G, x : T1 |- e : T2
------------------------ t-abs
G |- \x:T1. e : T1 -> T2
