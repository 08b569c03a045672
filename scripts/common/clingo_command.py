"""clingo's own command line, from its Python package.

`python -m clingo` is no substitute, because it ignores `#include <incmode>.` and always exits with 0.
"""

import sys

from clingo.application import Application, clingo_main

CLINGO = [sys.executable, __file__]

if __name__ == "__main__":
    sys.exit(clingo_main(type("Clingo", (Application,), {"program_name": "clingo"})(), sys.argv[1:]))
