"""Check loopsat against clingo, real SAT solvers, a browser, and its own other commands."""
