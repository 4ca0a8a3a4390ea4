// Unsound: an effect may be forgotten.
import "subeffects.spec"
drop t-sub

G |- e : T ! F    F' ⊆ F
--- t-sub
G |- e : T ! F'

expect local-preservation fails at get
