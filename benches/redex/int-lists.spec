// Lists of integers, built and taken apart by curried constants.

import "core.spec"

syntax c += nil | cons | hd | tl
syntax v += cons v | cons v v
syntax T += list int

---------------------- cons-1
cons on v gives cons v

------------------------------ cons-2
cons v1 on v2 gives cons v1 v2

------------------------- hd
hd on cons v1 v2 gives v1

------------------------- tl
tl on cons v1 v2 gives v2

--------------------- hd-nil
hd on nil gives error

--------------------- tl-nil
tl on nil gives error

--------------- t-nil
nil :: list int

----------------------------------- t-cons
cons :: int -> list int -> list int

--------------------- t-hd
hd :: list int -> int

-------------------------- t-tl
tl :: list int -> list int
