"""Drive loopsat through clyngor, a client of clingo's command line, with only the path of the binary changed."""

import argparse
from typing import Any

import clyngor  # type: ignore[import-untyped]

from common.paths import LOOPSAT, ROOT


def solve(**arguments: object) -> Any:  # noqa: ANN401
    return clyngor.solve(clingo_bin_path=str(LOOPSAT), use_clingo_module=False, **arguments)


def raised(**arguments: object) -> str:
    try:
        list(solve(**arguments))
    except (clyngor.ASPSyntaxError, clyngor.ASPWarning) as error:
        return type(error).__name__
    return "nothing"


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    unsatisfiable = solve(inline="a. :- a.")
    costly = "2 { p(1..3) }. #minimize { X : p(X) }."
    checks = {
        "models": (sorted(map(sorted, solve(inline='1 { p(1,"x y"); q } 1.'))), [[("p", (1, '"x y"'))], [("q", ())]]),
        "constants": (len(list(solve(files=str(ROOT / "fixtures/colouring.lp"), constants={"colours": 4}))), 120),
        "limits": (len(list(solve(inline="{ p(1..9) }.", nb_model=3, time_limit=10))), 3),
        "no model": ((list(unsatisfiable), unsatisfiable.is_unsatisfiable), ([], True)),
        "costs": (list(solve(inline=costly).with_optimality)[-1], ({("p", (1,)), ("p", (2,))}, (3,), True)),
        "syntax error": (raised(inline="a :- b c."), "ASPSyntaxError"),
        "warning": (raised(inline="a :- b.", error_on_warning=True), "ASPWarning"),
    }
    failed = [name for name, (found, expected) in checks.items() if found != expected]
    for name in failed:
        print(f"{name}: found {checks[name][0]}, expected {checks[name][1]}")
    print(f"clyngor: {len(checks) - len(failed)} passed, {len(failed)} failed")
    return 1 if failed else 0
