% The built-in predicates that have a definition in clauses. Those whose names start with `_` are private.
%
% Each recursion takes one argument apart, so the engine knows that it is on no cycle, under every semantics.
% A predicate that calls a closure has it as its first argument.

member(X, [X|_]).
member(X, [_|Xs]) :- member(X, Xs).

memberchk(X, Xs) :- is_list(Xs), findall(X, member(X, Xs), [X|_]).

append([], Ys, Ys).
append([X|Xs], Ys, [X|Zs]) :- append(Xs, Ys, Zs).

append([], []).
append([Xs|Lists], Zs) :- append(Xs, Ys, Zs), append(Lists, Ys).

prefix(Xs, Zs) :- append(Xs, _, Zs).

same_length([], []).
same_length([_|Xs], [_|Ys]) :- same_length(Xs, Ys).

reverse(Xs, Ys) :- same_length(Xs, Ys), _reversed(Xs, [], Ys).
_reversed([], Ys, Ys).
_reversed([X|Xs], Done, Ys) :- _reversed(Xs, [X|Done], Ys).

last([X], X).
last([_|Xs], X) :- last(Xs, X).

nextto(X, Y, [X,Y|_]).
nextto(X, Y, [_|Xs]) :- nextto(X, Y, Xs).

% A known index counts down, and an unknown one is solved for on the way back.
nth0(0, [X|_], X).
nth0(I, [_|Xs], X) :- I > 0, J = I-1, nth0(J, Xs, X).

nth1(1, [X|_], X).
nth1(I, [_|Xs], X) :- I > 1, J = I-1, nth1(J, Xs, X).

select(X, [X|Xs], Xs).
select(X, [Y|Xs], [Y|Ys]) :- select(X, Xs, Ys).

select(X, [X|Xs], Y, [Y|Xs]).
select(X, [Z|Xs], Y, [Z|Ys]) :- select(X, Xs, Y, Ys).

selectchk(X, Xs, Ys) :- is_list(Xs), findall((X,Ys), select(X, Xs, Ys), [(X,Ys)|_]).

permutation(Xs, Ys) :- same_length(Xs, Ys), _drawn(Ys, Xs).
_drawn([], []).
_drawn([Y|Ys], Xs) :- select(Y, Xs, Rest), _drawn(Ys, Rest).

delete(Xs, X, Ys) :- subtract(Xs, [X], Ys).

subtract([], _, []).
subtract([X|Xs], Ys, Zs) :- member(X, Ys), subtract(Xs, Ys, Zs).
subtract([X|Xs], Ys, [X|Zs]) :- not member(X, Ys), subtract(Xs, Ys, Zs).

intersection([], _, []).
intersection([X|Xs], Ys, [X|Zs]) :- member(X, Ys), intersection(Xs, Ys, Zs).
intersection([X|Xs], Ys, Zs) :- not member(X, Ys), intersection(Xs, Ys, Zs).

union(Xs, Ys, Zs) :- subtract(Xs, Ys, Own), append(Own, Ys, Zs).

subset([], _).
subset([X|Xs], Ys) :- member(X, Ys), subset(Xs, Ys).

list_to_set(Xs, Ys) :- _unseen(Xs, [], Ys).
_unseen([], _, []).
_unseen([X|Xs], Seen, Ys) :- member(X, Seen), _unseen(Xs, Seen, Ys).
_unseen([X|Xs], Seen, [X|Ys]) :- not member(X, Seen), _unseen(Xs, [X|Seen], Ys).

is_set([]).
is_set([X|Xs]) :- not member(X, Xs), is_set(Xs).

flatten(Tree, Leaves) :- _leaves(Tree, Leaves, []).
_leaves([], Xs, Xs).
_leaves([Tree|Trees], Xs, Zs) :- _leaves(Tree, Xs, Ys), _leaves(Trees, Ys, Zs).
_leaves(X, [X|Xs], Xs) :- not _branches(X).
_branches([]).
_branches([_|_]).

numlist(Low, High, Xs) :- Low =< High, findall(X, between(Low, High, X), Xs).

sum_list(Xs, Sum) :- _sum(Xs, 0, Sum).
sumlist(Xs, Sum) :- _sum(Xs, 0, Sum).
_sum([], Sum, Sum).
_sum([X|Xs], Before, Sum) :- After is Before + X, _sum(Xs, After, Sum).

max_list([X|Xs], Max) :- First is X, _max(Xs, First, Max).
_max([], Max, Max).
_max([X|Xs], Before, Max) :- After is max(Before, X), _max(Xs, After, Max).

min_list([X|Xs], Min) :- First is X, _min(Xs, First, Min).
_min([], Min, Min).
_min([X|Xs], Before, Min) :- After is min(Before, X), _min(Xs, After, Min).

max_member(X, Xs) :- msort(Xs, Sorted), last(Sorted, X).
min_member(X, Xs) :- msort(Xs, [X|_]).

pairs_keys_values([], [], []).
pairs_keys_values(['-'(K,V)|Pairs], [K|Ks], [V|Vs]) :- pairs_keys_values(Pairs, Ks, Vs).
pairs_keys(Pairs, Ks) :- pairs_keys_values(Pairs, Ks, _).
pairs_values(Pairs, Vs) :- pairs_keys_values(Pairs, _, Vs).

maplist(_, []).
maplist(P, [A|As]) :- call(P, A), maplist(P, As).

maplist(_, [], []).
maplist(P, [A|As], [B|Bs]) :- call(P, A, B), maplist(P, As, Bs).

maplist(_, [], [], []).
maplist(P, [A|As], [B|Bs], [C|Cs]) :- call(P, A, B, C), maplist(P, As, Bs, Cs).

maplist(_, [], [], [], []).
maplist(P, [A|As], [B|Bs], [C|Cs], [D|Ds]) :- call(P, A, B, C, D), maplist(P, As, Bs, Cs, Ds).

foldl(_, [], Value, Value).
foldl(P, [A|As], First, Last) :- call(P, A, First, Next), foldl(P, As, Next, Last).

foldl(_, [], [], Value, Value).
foldl(P, [A|As], [B|Bs], First, Last) :- call(P, A, B, First, Next), foldl(P, As, Bs, Next, Last).

partition(_, [], [], []).
partition(P, [X|Xs], [X|Ins], Outs) :- call(P, X), partition(P, Xs, Ins, Outs).
partition(P, [X|Xs], Ins, [X|Outs]) :- not call(P, X), partition(P, Xs, Ins, Outs).
include(P, Xs, Ins) :- partition(P, Xs, Ins, _).
exclude(P, Xs, Outs) :- partition(P, Xs, _, Outs).

succ(X, Y) :- Y = X+1, integer(X), X >= 0.
plus(X, Y, Z) :- Z = X+Y.
