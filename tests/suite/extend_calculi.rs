//! The theorems again, on calculi made to be hard for the constructions.

use crate::corpus::read;
use crate::theorems::{Endings, assert_theorems};

const EVERY_ENDING: Endings = Endings { converges: true, stuck: true, diverges: true };

/// Two result slots, a memory threaded through a loop, fresh names, and rules that cover for
/// each other.
pub const STORE: &str = "
name l
syntax v ::= l | true | false | (v, ...)!
syntax e ::= v | ref e @right 8 | get e @right 8 | all[e, ...] | if e then e else e @right 1 | spin
map M : l -> v

judgment <M, e> => <M', v> @result M', v

--- val
<M, v> => <M, v>

<M, e> => <M', v>
l fresh
--- ref
<M, ref e> => <M'[l := v], l>

<M, e> => <M', l>
--- get
<M, get e> => <M', M'(l)>

for i in 1..n: <M_i, e_i> => <M_{i+1}, v_i>
--- all
<M_1, all[e_1, ..., e_n]> => <M_{n+1}, (v_1, ..., v_n)!>

<M, e> => <M1, true>
<M1, e1> => <M2, v>
--- if-true
<M, if e then e1 else _> => <M2, v>

<M, e> => <M1, false>
<M1, e2> => <M2, v>
--- if-false
<M, if e then _ else e2> => <M2, v>

<M, spin> => <M', v>
--- spin
<M, spin> => <M', v>
";

/// Its own `wrong`, and the roots and rule names that the constructions would choose.
pub const CLASHING: &str = "
nat s
syntax r ::= s | wrong | nil
syntax t ::= r | t :: t @right 5 | half t @right 6 | via

judgment t => r @result r

--- start
r => r

t1 => _
t2 => s
--- cons
t1 :: t2 => s

t => s
where s = 2 * s'
--- half
half t => s'

t => wrong
--- prop-half
half t => wrong

via => r
--- finite
via => r
";

/// A map as the result, and a side condition that rests on evaluation.
const COMMANDS: &str = "
name x
nat n
syntax c ::= skip | inc x | c; c @right 1 | while x do c @right 2 | try c @right 2
map S : x -> n

judgment <c, S> => S' @result S'

--- skip
<skip, S> => S

where n = S(x) + 1
--- inc
<inc x, S> => S[x := n]

<c1, S> => S1
<c2, S1> => S2
--- seq
<c1; c2, S> => S2

S(x) != 0
<skip, S> => S'
--- while-done
<while x do c, S> => S'

S(x) = 0
<c; while x do c, S> => S'
--- while-again
<while x do c, S> => S'

c ends from S
<skip, S> => S'
--- try
<try c, S> => S'

judgment c ends from S

<c, S> => _
--- ends
c ends from S
";

/// Results among the configuration's slots, values as a recursive subset, and loops whose
/// results are constrained.
const SCATTERED: &str = "
name f
nat n
syntax e ::= n | <e, e> | fst e @right 8 | zeros[e ...] | each R | spin
syntax v within e ::= n | <v, v>
map R : f -> e

judgment e => v at n then n' @result v, n'

--- val
v => v at n then n

e1 => v1 at n then n1
e2 => v2 at n1 then n2
--- pair
<e1, e2> => <v1, v2> at n then n2

e => <v, _> at n then n'
--- fst
fst e => v at n then n'

for i in 1..k: e_i => n'_i at n then _
for i in 1..k: where n'_i = 0
--- zeros
zeros[e_1 ... e_k] => 0 at n then n

for f in dom(R): R(f) => 1 at n then n
--- each
each R => 1 at n then n

spin => v at n then n'
--- spin
spin => v at n then n'
";

#[test]
fn with_a_threaded_memory() {
    let chosen = [
        "<{}, all[ref true, get ref false, get true]>",
        "<{}, all[ref true, spin, get true]>",
        "<{}, all[ref true, get true, spin]>",
        "<{}, if get ref false then get true else spin>",
        "<{}, if ref false then true else spin>",
    ];
    assert_eq!(assert_theorems("store", &read(STORE), &chosen), EVERY_ENDING);
}

#[test]
fn with_clashing_words() {
    let chosen = ["half 4", "half 3", "half wrong", "half 1 :: 0", "via :: 0"];
    assert_eq!(assert_theorems("clashing", &read(CLASHING), &chosen), EVERY_ENDING);
}

#[test]
fn with_evaluation_in_a_side_condition() {
    let chosen = ["<while x do skip, {x: 0}>", "<while x do inc x, {x: 0}>", "<try inc x, {}>"];
    assert_eq!(assert_theorems("commands", &read(COMMANDS), &chosen), EVERY_ENDING);
}

#[test]
fn with_scattered_result_slots() {
    let chosen = [
        "zeros[0 1 spin] => ? at 0 then ?",
        "zeros[0 0 spin] => ? at 0 then ?",
        "each {f: 1, f1: 0} => ? at 0 then ?",
        "each {f: 1, f1: spin} => ? at 0 then ?",
    ];
    assert_eq!(assert_theorems("scattered", &read(SCATTERED), &chosen), EVERY_ENDING);
}
