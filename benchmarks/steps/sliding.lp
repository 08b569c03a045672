% A sliding puzzle of n by n cells, planned one move at a time. Tile 0 is the gap, and in the goal tile I is on cell I.
% The start is the goal after a pseudo-random walk of the gap with this length and seed.
#include <incmode>.
#const n=4.
#const length=30.
#const seed=1.
cell(0..n*n-1).
next(C,D) :- cell(C), cell(D), |C/n - D/n| + |C\n - D\n| = 1.

random(0,seed).
random(I+1,(R*75+74)\65537) :- random(I,R), I < length.
% The walk takes the cell with the least score among the neighbours that it has not just left.
rank(I,C,D,((R*(D+7)*(D+3))\101,D)) :- random(I+1,R), next(C,D).
worse(I,B,C,D) :- rank(I,C,D,S), rank(I,C,E,T), T < S, cell(B), E != B.
walk(0,0,0).
walk(I+1,C,D) :- walk(I,B,C), rank(I,C,D,_), D != B, not worse(I,B,C,D).
board(0,C,C) :- cell(C).
board(I+1,D,0) :- walk(I+1,_,D).
board(I+1,C,T) :- walk(I+1,C,D), board(I,D,T).
board(I+1,E,T) :- walk(I+1,C,D), board(I,E,T), E != C, E != D.
at(T,C,0) :- board(length,C,T).

#program step(t).
1 { at(0,D,t) : next(C,D) } 1 :- at(0,C,t-1).
at(T,C,t) :- at(0,C,t-1), next(C,D), at(0,D,t), at(T,D,t-1), T != 0.
at(T,C,t) :- at(T,C,t-1), T != 0, not at(0,C,t).
:- cell(C), not 1 { at(T,C,t) : cell(T) } 1.

#program check(t).
:- query(t), cell(T), not at(T,T,t).
#show.
#show gap(C,t) : at(0,C,t).
