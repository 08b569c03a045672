"""Check `query` against clingo and `wfs`, on seeded random programs with variables.

Each program is queried twice: as it is, and without the lines that `--top-down` refuses because they need grounding.
"""

import json
from collections.abc import Iterator

from common.clingo_command import CLINGO
from common.random_programs import PREDICATES
from common.trials import check_seeds, run, without_refused


def normal_part(binary: str, text: str) -> str:
    command = [binary, "query", "--top-down", "--goal=#false", "--time-limit=10"]
    return without_refused(command, ".* cannot be run top-down", text.splitlines(keepends=True))[0]


def instances(binary: str, text: str, semantics: str) -> dict[str, set[str]]:
    """The atoms that are `answers`, and those that are `undefined`."""
    found: dict[str, set[str]] = {"answers": set(), "undefined": set()}
    for name, arity in PREDICATES:
        goal = f"{name}({','.join('XY'[:arity])})" if arity else name
        flags = [f"--goal={goal}", f"--semantics={semantics}", "-n0", "--json", "--time-limit=10"]
        asked = run(binary, "query", *flags, given=f"{text}#show.")
        report = json.loads(asked.stdout or "{}")
        if not report.get("complete"):
            found["answers"].add(f"no result for {goal}: {asked.stderr}")
        for key, atoms in found.items():
            values = (",".join(answer["bindings"].values()) for answer in report.get(key, []))
            atoms.update(f"{name}({value})" if arity else name for value in values)
    return found


def asked_for(atoms: list[str]) -> set[str]:
    return {atom for atom in atoms if atom.split("(")[0] in dict(PREDICATES)}


def claims(binary: str, text: str) -> Iterator[tuple[str, bool]]:
    for part, program in [("the program", text), ("its normal part", normal_part(binary, text))]:
        solved = json.loads(run(*CLINGO, "-ebrave", "--opt-mode=ignore", "--outf=2", "--eq=0", given=program).stdout)
        brave = solved["Call"][-1].get("Witnesses", [{"Value": []}])[-1]["Value"]
        yield f"{part} has the brave consequences", instances(binary, program, "stable")["answers"] == asked_for(brave)
    founded = json.loads(run(binary, "wfs", "--json", given=program).stdout)
    expected = {"answers": asked_for(founded["true"]), "undefined": asked_for(founded["undefined"])}
    yield "its normal part has the well-founded model", instances(binary, program, "wfs") == expected


def failures(binary: str, _seed: int, text: str) -> list[str] | None:
    """Returns `None` for a program that is refused or incremental."""
    kept = "".join(line for line in text.splitlines(keepends=True) if not line.startswith(("#show", "#project")))
    if "incmode" in text or run(binary, "ground", given=kept).returncode:
        return None
    if "unsafe" in run(*CLINGO, "--mode=gringo", given=kept).stderr:
        return None
    return [claim for claim, holds in claims(binary, kept) if not holds]


def main() -> int:
    return check_seeds("query", __doc__, 100, failures)
