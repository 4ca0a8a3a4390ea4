// Equations that cannot be run backwards, that repeat a metavariable, and that ask for a subset.

nat n
syntax T ::= Zero | A | B | C | Box T  @right 8 | Seal T  @right 8 | Vec n | T * T  @left 3 | T & T  @left 2
syntax V within T ::= A | Box V
equation T * Zero = Zero
equation Seal V = Box V
equation T & T = T

judgment T splits

T1 = A
--- splits
T1 * T2 splits

judgment T single

--- single
Vec n single

lemma
Vec n1 & Vec n2 single
--- only-if-different
n1 != n2

expect lemma fails at only-if-different
