// Unsound: the two halves of a sequence may share a token.
import "resources.spec"
drop t-seq

G1 |- e1    G2 |- e2
--- t-seq
G1, G2 |- e1; e2

expect local-preservation fails at seq
