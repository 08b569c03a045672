% Picks one option for each slot at the least cost, where neighbouring slots restrict each other. The calls assume some
% options, and each proves an optimum.
#const n=10.
slot(1..n). option(1..5).
1 { pick(S,O) : option(O) } 1 :- slot(S).
:- pick(S,O), pick(S+1,P), (S+O*P)\3 = 0.
#minimize { (S*7+O*O*3)\11,S : pick(S,O) }.
#show pick/2.
