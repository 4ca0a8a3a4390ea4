// Closures, with contexts and environments as lists that grow on the right.

name x, y, f
int z

syntax e ::= x | z | fn x => e  @right 0
           | letrec f x => e @right 0
           | e e @left 9
           | e - e @left 5
           | ifz e then e else e @right 1
syntax v ::= z | <E, x, e> | <E, f, x, e>
syntax E ::= empty | E ; x = v  @left 2
syntax T ::= int | T -> T @right 3
syntax G ::= none | G ; x : T @left 2

judgment E at x is v

--------------- here
E ; x = v at x is v

x != y
E at x is v
--------------- there
E ; y = v' at x is v

judgment G gives x type T

--------------- g-here
G ; x : T gives x type T

x != y
G gives x type T
--------------- g-there
G ; y : T' gives x type T

judgment E |- e ==> v @result v

E at x is v
------------ var
E |- x ==> v

------------ int
E |- z ==> z

---------------------------- fn
E |- fn x => e ==> <E, x, e>

---------------------------- rec
E |- letrec f x => e ==> <E, f, x, e>

E |- e1 ==> <E', x, e>
E |- e2 ==> v2
E' ; x = v2 |- e ==> v
---------------- app
E |- e1 e2 ==> v

E |- e1 ==> <E', f, x, e>
E |- e2 ==> v2
E' ; f = <E', f, x, e> ; x = v2 |- e ==> v
---------------- app-rec
E |- e1 e2 ==> v

E |- e1 ==> z1
E |- e2 ==> z2
where z = z1 - z2
------------------ minus
E |- e1 - e2 ==> z

E |- e ==> 0
E |- e1 ==> v
--- ifz-zero
E |- ifz e then e1 else e2 ==> v

E |- e ==> z
z != 0
E |- e2 ==> v
--- ifz-other
E |- ifz e then e1 else e2 ==> v

judgment G |- e :: T

G gives x type T
--- t-var
G |- x :: T

--- t-int
G |- z :: int

G ; x : T1 |- e :: T2
--- t-fn
G |- fn x => e :: T1 -> T2

G ; f : T1 -> T2 ; x : T1 |- e :: T2
--- t-rec
G |- letrec f x => e :: T1 -> T2

G |- e1 :: T1 -> T2
G |- e2 :: T1
--- t-app
G |- e1 e2 :: T2

G |- e1 :: int
G |- e2 :: int
--- t-minus
G |- e1 - e2 :: int

G |- e :: int
G |- e1 :: T
G |- e2 :: T
--- t-ifz
G |- ifz e then e1 else e2 :: T

judgment v has T
judgment E matches G

--- v-int
z has int

E matches G
G ; x : T1 |- e :: T2
--- v-fn
<E, x, e> has T1 -> T2

E matches G
G ; f : T1 -> T2 ; x : T1 |- e :: T2
--- v-rec
<E, f, x, e> has T1 -> T2

--- m-empty
empty matches none

E matches G
v has T
--- m-more
E ; x = v matches G ; x : T

soundness
  index T
  configuration E matches G
  configuration G |- e :: T
  result v has T
