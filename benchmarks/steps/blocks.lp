% The blocks world with n blocks and one move at a time. The start has towers of three and the goal towers of four, and the
% blocks are shuffled between the two by a multiplier k that is prime to n.
#include <incmode>.
#const n=14.
#const k=5.
block(0..n-1).
place(table). place(B) :- block(B).
on(B,table,0) :- block(B), B\3 = 0.
on(B,B-1,0) :- block(B), B\3 != 0.
goal((B*k+1)\n,table) :- block(B), B\4 = 0.
goal((B*k+1)\n,((B-1)*k+1)\n) :- block(B), B\4 != 0.

#program step(t).
{ move(B,P,t) : block(B), place(P), B != P } 1.
moved(B,t) :- move(B,_,t).
blocked(B,t) :- on(_,B,t-1), block(B).
:- moved(B,t), blocked(B,t).
:- move(_,B,t), blocked(B,t).
on(B,P,t) :- move(B,P,t).
on(B,P,t) :- on(B,P,t-1), not moved(B,t).

#program check(t).
:- query(t), goal(B,P), not on(B,P,t).
#show move/3.
