// Statements and expressions: a sample of notation, not a whole calculus.
name x
int n
syntax a ::= n | x | a + a @left 6 | a * a @left 7
syntax b ::= true | false | a <= a | a = a | not b @right 5 | b and b @left 4 | b || b @left 3
syntax c ::= skip | x := a | c; c @right 1 | if b then c else c @right 2 | while b do c @right 2 | for x in a .. a do { c; ... }
syntax p ::= a | b | c
syntax r ::= n | true | false | s
map s : x -> n
judgment s, p => r @result r
judgment s |- p ok
--- skip
s, skip => s

s, a => n
--- assign
s, x := a => s[x := n]

s, b => true
s, c => s'
// comment
s', while b do c => s''
--- while-true
s, while b do c => s''

where s(x) + 1 > 0
--- var
s, x => s(x)

s, b => true
--- not
s, not b => false

x in dom(s)
not s |- a ok
--- bad
s, x + a => -1
