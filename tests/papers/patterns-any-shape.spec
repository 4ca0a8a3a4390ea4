// Unsound: a pair of names may stand for a number.
import "patterns.spec"
drop binds

function binds(p, T) = G
  binds(x, T) = {x: T}
  binds(<p1, p2>, T) = binds(p1, T), binds(p2, T)

expect forall-progress fails at let
expect may-progress fails
bound size 6
