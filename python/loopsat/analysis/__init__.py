"""What loopsat has beyond clingo: `explain`, `compare`, `check`, `query` and `dimacs`.

Each does what the command of that name does, and returns the result as an object that prints well.

>>> import loopsat
>>> print(loopsat.explain("a :- b. b.", "a"))
a is true in the model {a, b}.
<BLANKLINE>
a, derived by <text>:1:1: a :- b.
  b, a fact in <text>:1:9: b.

All five take the program in the same way:

`program`
    Program text, a `pathlib.Path`, or a list of these. A string is always text, and never the name of a file.
`files`
    The names of further files. A single file or text may also be ground, in the aspif or the smodels format.
`constants`
    Values that override `#const`, as in `{"n": 8}`. A value is a `Symbol`, an `int`, or a term as text.
`logger`, `message_limit`
    As for `Control`. Without a logger, warnings go to standard error.

Bad input raises a `RuntimeError` with the messages and their places, which a logger gets too. Other threads run during
the work, and Ctrl-C stops it. Scripts and external functions are not available.
"""

from .checking import CheckReport, UnsupportedAtom, Verdict, check
from .cnf import Cnf, DecodedModel, dimacs
from .comparing import Comparison, SupportedModel, compare
from .explaining import ConflictInstance, ConflictStatement, Explanation, Justification, Premise, Reason, explain
from .querying import Answer, Answers, Step, query
from .reasons import Citation, RuleInstance, UnfoundedLoop

__all__ = [
    "Answer",
    "Answers",
    "CheckReport",
    "Citation",
    "Cnf",
    "Comparison",
    "ConflictInstance",
    "ConflictStatement",
    "DecodedModel",
    "Explanation",
    "Justification",
    "Premise",
    "Reason",
    "RuleInstance",
    "Step",
    "SupportedModel",
    "UnfoundedLoop",
    "UnsupportedAtom",
    "Verdict",
    "check",
    "compare",
    "dimacs",
    "explain",
    "query",
]
