% Colours a sparse pseudo-random graph. The calls assume some colours.
#const n=200.
node(0..n-1). colour(1..4).
edge(X,(X*X*K+7*K+1)\n) :- node(X), K = 1..3, X != (X*X*K+7*K+1)\n.
1 { pick(X,C) : colour(C) } 1 :- node(X).
:- edge(X,Y), pick(X,C), pick(Y,C).
#show pick/2.
