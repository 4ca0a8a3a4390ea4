// specs/union.spec with both connectives commutative, associative and idempotent,
// to measure what equations cost or save.

import "../specs/union.spec"

equation T1 /\ T2 = T2 /\ T1
equation (T1 /\ T2) /\ T3 = T1 /\ (T2 /\ T3)
equation T /\ T = T

equation T1 \/ T2 = T2 \/ T1
equation (T1 \/ T2) \/ T3 = T1 \/ (T2 \/ T3)
equation T \/ T = T
