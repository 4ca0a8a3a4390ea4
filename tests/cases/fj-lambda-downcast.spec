// Downcasts are typed, and never checked at run time.
import "../../specs/fj-lambda.spec"

G |- e : T'
T <: T'
-------------- t-downcast
G |- (T) e : T

bound size 4
