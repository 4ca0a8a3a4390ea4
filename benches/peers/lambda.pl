% A soundness tester for specs/lambda.spec and nothing else, as one might write it by hand.
%
%     swipl -O lambda.pl SIZE
%
% It builds every closed well-typed term up to SIZE, with one numeral standing for all, runs
% each to a fixed depth, and checks that the results keep the term's type. It prints each size
% and its number of terms. Types are Prolog terms without the occurs check, so they may be
% cyclic, and variables are de Bruijn indexes.

:- initialization(main, main).

call_depth(20).
results_checked(64).

%! grow(+Room:integer, -Rest:integer, +Scope:list, ?Type, -Term) is nondet.
%  Term has Type, and takes Room - Rest nodes.
grow(Room, Rest, Scope, Type, Term) :-
    Room > 0,
    Below is Room - 1,
    (   Rest = Below,
        (   Term = number(0), Type = nat
        ;   Term = ref(Index), in_scope(Scope, 0, Index, Type)
        )
    ;   Below > 0,
        (   Term = fun(Body), Type = arrow(From, To),
            grow(Below, Rest, [From|Scope], To, Body)
        ;   Term = next(Operand), Type = nat,
            grow(Below, Rest, Scope, nat, Operand)
        ;   Below > 1,
            (   Term = apply(Left, Right), LeftType = arrow(RightType, Type)
            ;   Term = either(Left, Right), LeftType = Type, RightType = Type
            ),
            LeftRoom is Below - 1,
            grow(LeftRoom, Spare, Scope, LeftType, Left),
            RightRoom is Spare + 1,
            grow(RightRoom, Rest, Scope, RightType, Right)
        )
    ).

in_scope([Type|_], Index, Index, Type).
in_scope([_|Scope], Here, Index, Type) :-
    Further is Here + 1,
    in_scope(Scope, Further, Index, Type).

%! has_type(+Term, +Scope:list, ?Type) is semidet.
has_type(number(_), _, nat).
has_type(ref(Index), Scope, Type) :- nth0(Index, Scope, Type).
has_type(fun(Body), Scope, arrow(From, To)) :- has_type(Body, [From|Scope], To).
has_type(next(Operand), Scope, nat) :- has_type(Operand, Scope, nat).
has_type(apply(Left, Right), Scope, To) :-
    has_type(Left, Scope, arrow(From, To)),
    has_type(Right, Scope, From).
has_type(either(Left, Right), Scope, Type) :-
    has_type(Left, Scope, Type),
    has_type(Right, Scope, Type).

%! fill(+Term, +Index:integer, +Value, -Filled) is det.
%  Value is closed, so no index needs shifting.
fill(number(N), _, _, number(N)).
fill(ref(Found), Index, Value, Filled) :-
    ( Found == Index -> Filled = Value ; Filled = ref(Found) ).
fill(fun(Body), Index, Value, fun(Filled)) :-
    Inner is Index + 1,
    fill(Body, Inner, Value, Filled).
fill(next(Operand), Index, Value, next(Filled)) :- fill(Operand, Index, Value, Filled).
fill(apply(Left, Right), Index, Value, apply(NewLeft, NewRight)) :-
    fill(Left, Index, Value, NewLeft),
    fill(Right, Index, Value, NewRight).
fill(either(Left, Right), Index, Value, either(NewLeft, NewRight)) :-
    fill(Left, Index, Value, NewLeft),
    fill(Right, Index, Value, NewRight).

%! result(+Term, +Depth:integer, -Value) is nondet.
%  Fails where the calls nest deeper than Depth, and throws where Term is stuck.
result(number(N), _, number(N)).
result(fun(Body), _, fun(Body)).
result(either(Left, Right), Depth, Value) :-
    ( result(Left, Depth, Value) ; result(Right, Depth, Value) ).
result(next(Operand), Depth, number(Next)) :-
    result(Operand, Depth, Value),
    ( Value = number(N) -> Next is N + 1 ; throw(stuck(next(Value))) ).
result(apply(Left, Right), Depth, Value) :-
    Depth > 0,
    Deeper is Depth - 1,
    result(Left, Deeper, Callee),
    ( Callee = fun(Body) -> true ; throw(stuck(apply(Callee, Right))) ),
    result(Right, Deeper, Argument),
    fill(Body, 0, Argument, Filled),
    result(Filled, Deeper, Value).

%! tested(+Size:integer) is nondet.
%  Succeeds once for each term of Size, and throws if a result lacks the term's principal type.
tested(Size) :-
    call_depth(Depth),
    results_checked(Most),
    grow(Size, 0, [], Type, Term),
    numbervars(Type, 0, _, []),
    (   limit(Most, result(Term, Depth, Value)), \+ has_type(Value, [], Type)
    ->  throw(ill_typed(Term, Value))
    ;   true
    ).

main([Argument]) :-
    atom_number(Argument, Largest),
    forall(between(1, Largest, Size),
           (   aggregate_all(count, tested(Size), Count),
               format("~d ~d~n", [Size, Count])
           )).
