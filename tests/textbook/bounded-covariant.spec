// Unsound: the bounds of two quantifiers are compared the wrong way.
import "bounded.spec"
drop all

D |- S1 <: T1    D[A := S1] |- S2 <: T2
--------------------------------------- all
D |- All A<:S1. S2 <: All A<:T1. T2

expect local-preservation fails
