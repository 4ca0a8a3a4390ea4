// Downcasts are typed, and never checked at run time.
import "../../specs/fj-lambda.spec"
drop lemmas

G |- e : T'
T <: T'
-------------- t-downcast
G |- (T) e : T

bound size 4
bound given 0
