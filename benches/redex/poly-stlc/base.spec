// The simply typed lambda calculus with lists of any type. A list constant is given its
// element types explicitly.

import "../functions.spec"
import "../soundness.spec"

syntax c += nil[T] | cons[T] | hd[T] | tl[T] | map[T, T]
syntax v += cons[T] v | cons[T] v v | map[T1, T2] v
syntax T += list T      @right 5

---------------------------- cons-1
cons[T] on v gives cons[T] v

------------------------------------ cons-2
cons[T] v1 on v2 gives cons[T] v1 v2

------------------------------- hd
hd[T] on cons[T] v1 v2 gives v1

------------------------------- tl
tl[T] on cons[T] v1 v2 gives v2

--------------------------- hd-nil
hd[T] on nil[T] gives error

--------------------------- tl-nil
tl[T] on nil[T] gives error

------------------------------------ map-1
map[T1, T2] on v gives map[T1, T2] v

-------------------------------------- map-nil
map[T1, T2] v on nil[T1] gives nil[T2]

----------------------------------------------------------------------- map-cons
map[T1, T2] v on cons[T1] v1 v2 runs cons[T2] (v v1) (map[T1, T2] v v2)

---------------- t-nil
nil[T] :: list T

-------------------------------- t-cons
cons[T] :: T -> list T -> list T

-------------------- t-hd
hd[T] :: list T -> T

------------------------- t-tl
tl[T] :: list T -> list T

----------------------------------------------- t-map
map[T1, T2] :: (T1 -> T2) -> list T1 -> list T2
