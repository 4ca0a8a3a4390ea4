// stlc with substitution written out as rules. A function has no @bind here,
// so its parameter is a plain name and avoiding capture is up to these rules.

import "../int-lists.spec"

syntax e += \x:T. e     @right 0
syntax v += \x:T. e

------------------ function
\x:T. e => \x:T. e

subst(e, x, v) = e'
---------------------- beta
(\x:T. e) on v runs e'

G, x : T1 |- e : T2
------------------------ t-abs
G |- \x:T1. e : T1 -> T2

judgment subst(e1, x, e2) = e3      // e1 with e2 for the free x

------------------ subst-same
subst(x, x, e) = e

y != x
------------------ subst-other
subst(y, x, e) = y

------------------ subst-constant
subst(c, x, e) = c

subst(e1, x, e) = e1'
subst(e2, x, e) = e2'
---------------------------- subst-app
subst(e1 e2, x, e) = e1' e2'

-------------------------------- subst-shadowed
subst(\x:T. e1, x, e) = \x:T. e1

y != x
z fresh
rename(e1, y, z) = e2
subst(e2, x, e) = e3
-------------------------------- subst-abs
subst(\y:T. e1, x, e) = \z:T. e3

judgment rename(e1, y, z) = e2      // e1 with z for every y, bound or free

------------------- rename-same
rename(y, y, z) = z

x != y
------------------- rename-other
rename(x, y, z) = x

------------------- rename-constant
rename(c, y, z) = c

rename(e1, y, z) = e1'
rename(e2, y, z) = e2'
----------------------------- rename-app
rename(e1 e2, y, z) = e1' e2'

rename(x, y, z) = x'
rename(e, y, z) = e'
--------------------------------- rename-abs
rename(\x:T. e, y, z) = \x':T. e'
