// Unsound: a handler is taken to catch everything.
import "throws.spec"
drop t-try

G |- e1 : T ! _    G |- e2 : T ! E2
--- t-try
G |- try e1 catch X => e2 : T ! E2

expect local-preservation fails at prop-try
