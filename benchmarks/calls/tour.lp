% Finds a Hamiltonian cycle, which is not tight. The calls assume some arcs.
#const n=40.
node(0..n-1).
arc(X,(X+(1;3;7;12;25))\n) :- node(X).
1 { pick(X,Y) : arc(X,Y) } 1 :- node(X).
:- node(Y), not 1 { pick(X,Y) : arc(X,Y) } 1.
reach(0).
reach(Y) :- reach(X), pick(X,Y).
:- node(X), not reach(X).
#show pick/2.
