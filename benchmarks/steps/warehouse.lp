% A keeper pushes crates to their places in a room of n by n cells with pillars, one push at a time. Between two pushes
% the keeper walks freely, and reachability makes each step non-tight.
#include <incmode>.
#const n=7.
#const crates=3.
floor((X,Y)) :- X = 1..n, Y = 1..n, (X\3,Y\3) != (0,0).
direction(1,0; -1,0; 0,1; 0,-1).
next((X,Y),(DX,DY),(X+DX,Y+DY)) :- floor((X,Y)), direction(DX,DY), floor((X+DX,Y+DY)).
keeper((1,1),0).
crate((I+1,2),0) :- I = 1..crates.
place((n-1-I\2*2,n-I)) :- I = 1..crates, floor((n-1-I\2*2,n-I)).
place((n-I\2*2,n-I)) :- I = 1..crates, not floor((n-1-I\2*2,n-I)).

#program step(t).
reach(C,t) :- keeper(C,t-1).
reach(E,t) :- reach(C,t), next(C,_,E), not crate(E,t-1).
1 { push(C,D,t) : next(_,D,C), next(C,D,_), crate(C,t-1) } 1.
:- push(C,D,t), next(B,D,C), not reach(B,t).
:- push(C,D,t), next(C,D,E), crate(E,t-1).
keeper(C,t) :- push(C,_,t).
crate(E,t) :- push(C,D,t), next(C,D,E).
crate(C,t) :- crate(C,t-1), not keeper(C,t).

#program check(t).
:- query(t), place(C), not crate(C,t).
#show push/3.
