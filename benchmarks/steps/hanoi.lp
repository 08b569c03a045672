% The Towers of Hanoi with four pegs and n disks, planned one move at a time. Disk 1 is the smallest.
#include <incmode>.
#const n=8.
peg(a;b;c;d).
disk(1..n).
on(D,a,0) :- disk(D).

#program step(t).
1 { pick(D,t) : disk(D) } 1.
1 { target(P,t) : peg(P) } 1.
% A disk, and the place above it, are covered if a smaller disk is on that peg.
covered(D+1,P,t) :- on(D,P,t-1), disk(D+1).
covered(D+1,P,t) :- covered(D,P,t), disk(D+1).
:- pick(D,t), on(D,P,t-1), covered(D,P,t).
:- pick(D,t), target(P,t), covered(D,P,t).
:- pick(D,t), target(P,t), on(D,P,t-1).
on(D,P,t) :- pick(D,t), target(P,t).
on(D,P,t) :- on(D,P,t-1), not pick(D,t).
:- disk(D), not 1 { on(D,P,t) : peg(P) } 1.

#program check(t).
:- query(t), disk(D), not on(D,d,t).
#show pick/2.
#show target/2.
