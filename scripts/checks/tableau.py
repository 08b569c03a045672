"""Check `tableau` against clingo and `compare`, on seeded random programs with variables.

The programs use the whole language. The lines that `tableau` refuses for lack of a tableau rule are dropped.
"""

import json
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from common.clingo_command import CLINGO
from common.trials import check_seeds, run, without_refused

MAX_MODELS = 300
CALCULI = ["smodels", "nomore", "nomore++", "assat", "comp"]


def ordered(models: Iterable[list[str]]) -> list[list[str]]:
    return sorted(map(sorted, models))


def by_clingo(text: str) -> list[list[str]]:
    solved = json.loads(run(*CLINGO, 0, "--outf=2", "--eq=0", given=text).stdout)
    return ordered(witness["Value"] for witness in solved["Call"][-1].get("Witnesses", []))


def accepted(binary: str, text: str) -> str | None:
    """`text` without the lines that have no tableau rule; `None` if it is refused for another reason."""
    lines = [line for line in text.splitlines(keepends=True) if not line.startswith("#show shown")]
    kept, code = without_refused([binary, "tableau", "-q", "--cut=none"], "there is no tableau rule", lines)
    return None if code else kept


def claims(binary: str, program: Path, supported: list[list[str]]) -> Iterator[tuple[str, bool]]:
    stable = by_clingo(program.read_text())
    for name in CALCULI:
        text = run(binary, "tableau", program, f"--calculus={name}", "--json").stdout
        proof = json.loads(text)
        yield f"{name} has the models", ordered(proof["models"]) == (supported if name == "comp" else stable)
        yield f"{name} is verified", run(binary, "tableau", "--verify=-", program, given=text).returncode == 0
    hidden = set(proof["hidden"])
    shown = ordered([atom for atom in model if atom not in hidden] for model in by_clingo("\n".join(proof["program"])))
    yield "the program of the proof has the models", shown == stable
    ground = run(binary, "tableau", "-q", "--json", given=run(*CLINGO, "--mode=gringo", program).stdout)
    is_refused = "no tableau rule" in ground.stderr
    yield "clingo's aspif has the models", is_refused or ordered(json.loads(ground.stdout)["models"]) == stable


def failures(binary: str, _seed: int, text: str) -> list[str] | None:
    """Returns `None` for a program that is refused, is incremental, or has too many models."""
    kept = None if "incmode" in text else accepted(binary, text)
    if kept is None or "unsafe" in run(*CLINGO, "--mode=gringo", given=kept).stderr:
        return None
    compared = json.loads(run(binary, "compare", f"-n{MAX_MODELS}", "--json", given=kept).stdout)
    if not compared["complete"]:
        return None
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "program.lp")
        program.write_text(kept)
        supported = ordered(model["atoms"] for model in compared["models"])
        return [claim for claim, holds in claims(binary, program, supported) if not holds]


def main() -> int:
    return check_seeds("tableau", __doc__, 100, failures)
