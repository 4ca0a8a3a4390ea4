// The premises count with a symbolic numeral, so each turn of the loop is a further case.

int z
syntax c ::= skip | inc | while c  @right 1

judgment z |- c => z'  @result z'

-------------- skip
z |- skip => z

where z' = z + 1
---------------- inc
z |- inc => z'

----------------- loop-false
0 |- while c => 0

where z != 0
z |- c => z1
z1 |- while c => z2
------------------- loop-true
z |- while c => z2

lemma
z |- c => z1
z |- c => z2
------------ determinism
z1 = z2

bound size 2
