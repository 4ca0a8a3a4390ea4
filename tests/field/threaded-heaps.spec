// Mutable vectors, and calls whose operands are run for their effects. Each operand gets the heap that the last left.

name a, b
name p

syntax t ::= a | w
           | t(t, ...)             @left 9
           | vec [t, ...]
           | peek t                @right 8
           | fill t with t         @right 3
syntax w ::= nil | p | proc (b: A) t  @right 0 @bind b in t
syntax A, B ::= Nil | Vec A  @right 5 | A -> B  @right 1
syntax h ::= [w, ...]
map Heap : p -> h
map Env : a -> A
map Sig : p -> A

judgment Heap; t ~> Heap'; w  @result Heap', w

------------------ value
Heap; w ~> Heap; w

for i in 1..n: Heap_{i-1}; t_i ~> Heap_i; w_i
p not in dom(Heap_n)
p fresh
------------------------------------------------------------------ vec
Heap_0; vec [t_1, ..., t_n] ~> Heap_n[p := [w_1, ..., w_n]]; p

Heap; t ~> Heap'; p
Heap'(p) = [w_1, ..., w_n]
i in 1..n
-------------------------- peek
Heap; peek t ~> Heap'; w_i

Heap; t ~> Heap'; p
Heap'(p) = []
Heap'; peek t ~> Heap''; w
--------------------------- peek-again
Heap; peek t ~> Heap''; w

Heap; t1 ~> Heap1; p
Heap1; t2 ~> Heap2; w
Heap2(p) = [w_1, ..., w_n]
i in 1..n
------------------------------------------------------------------------------------------ overwrite
Heap; fill t1 with t2 ~> Heap2[p := [w_1, ..., w_{i-1}, w, w_{i+1}, ..., w_n]]; nil

Heap; t1 ~> Heap1; p
Heap1; t2 ~> Heap2; w
Heap2(p) = [w_1, ..., w_n]
------------------------------------------------------------------ push
Heap; fill t1 with t2 ~> Heap2[p := [w_1, ..., w_n, w]]; nil

Heap; t ~> Heap_1; proc (b: A) t'
for i in 1..n: Heap_i; t_i ~> Heap_{i+1}; w_i
Heap_{n+1}; t'[nil/b] ~> Heap''; w
------------------------------------------------ call
Heap; t(t_1, ..., t_n) ~> Heap''; w

judgment Env, Sig |- t : A

Env(a) = A
----------------- t-var
Env, Sig |- a : A

--------------------- t-nil
Env, Sig |- nil : Nil

Sig(p) = A
--------------------- t-pointer
Env, Sig |- p : Vec A

Env[b := A], Sig |- t : B
---------------------------------- t-proc
Env, Sig |- proc (b: A) t : A -> B

Env, Sig |- t : Nil -> B
for i in 1..n: Env, Sig |- t_i : A_i
------------------------------------ t-call
Env, Sig |- t(t_1, ..., t_n) : B

for i in 1..n: Env, Sig |- t_i : A
--------------------------------------- t-vec
Env, Sig |- vec [t_1, ..., t_n] : Vec A

Env, Sig |- t : Vec A
---------------------- t-peek
Env, Sig |- peek t : A

Env, Sig |- t1 : Vec A
Env, Sig |- t2 : A
--------------------------------- t-fill
Env, Sig |- fill t1 with t2 : Nil

judgment Sig |- h holds A

for i in 1..n: {}, Sig |- w_i : A
--------------------------------- t-cells
Sig |- [w_1, ..., w_n] holds A

judgment Sig |- Heap ok

dom(Sig) = dom(Heap)
for p in dom(Heap): Sig |- Heap(p) holds Sig(p)
----------------------------------------------- t-heap
Sig |- Heap ok

soundness
  index Sig, A
  configuration Sig |- Heap ok
  configuration {}, Sig |- t : A
  result Sig subset Sig'
  result Sig' |- Heap' ok
  result {}, Sig' |- w : A
