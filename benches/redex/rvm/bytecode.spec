// The bytecode of the Racket virtual machine. A numeral in an instruction is the distance
// of a slot from the top of the stack. A number of slots to push is unary, so that it has a size.

name x
nat n, m, k
int z

syntax count ::= zero | more(count)
syntax p ::= val | ref              // how a parameter is passed
syntax b ::= true | false
syntax constant ::= z | b | void | quote(x)
syntax l ::= lam([p, ...], [n, ...], e)
syntax e ::= constant | l
           | loc(n) | loc-noclr(n) | loc-clr(n)
           | loc-box(n) | loc-box-noclr(n) | loc-box-clr(n)
           | let-one(e, e) | let-void(count, e) | let-void-box(count, e)
           | boxenv(n, e) | install-value(n, e, e) | install-value-box(n, e, e)
           | application(e, [e, ...])
           | seq(e, [e, ...])
           | branch(e, e, e)
           | let-rec([l, ...], e)
           | indirect(x)
           | proc-const([p, ...], e)
           | case-lam([l, ...])

function number(count) = n
  number(zero) = 0
  number(more(count)) = n                       if number(count) = m and where n = m + 1

// The procedures that `indirect` refers to, through which code can be cyclic.
map P : x -> e

given P
example P = {x: proc-const([val], branch(loc(0), application(indirect(x), [false]), void))}

// The position of a procedure among the slots that it captures; the last, if it is there twice.
syntax own ::= nowhere | at(n)
syntax N ::= slots[n, ...]

function position(own, N) = own
  position(at(m), slots[n_1, ..., n_k, m]) = at(k)
  position(at(m), slots[n_1, ..., n_k, n]) = position(at(m), slots[n_1, ..., n_k])
  position(own, N) = nowhere
