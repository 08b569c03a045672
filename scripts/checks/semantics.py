"""Check compare, analyze, wfs, fitting and check against clingo and each other, on seeded random programs.

`check` grounds for the sets that it is given, and the others ground for all supported models, so they test each other.
"""

import json
import random
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from common.clingo_command import CLINGO
from common.trials import check_seeds

MAX_MODELS = 300
LAYOUTS = ["--outf=0", "--outf=1", "--outf=2", "-V0"]

Report = dict[str, Any]
Sets = set[frozenset[str]]
Claims = Iterator[tuple[str, bool]]


class Trial:
    def __init__(self, binary: str, text: str, folder: Path, seed: int) -> None:
        self.binary, self.random = binary, random.Random(seed)
        self.shown, self.whole, self.ground = folder / "shown.lp", folder / "whole.lp", folder / "ground.aspif"
        self.shown.write_text(text)
        self.whole.write_text("".join(line for line in text.splitlines(keepends=True) if not line.startswith("#show")))

    def run(self, *arguments: object, given: str = "") -> subprocess.CompletedProcess[str]:
        command = [self.binary, *map(str, arguments), "-Wnone", "--time-limit=20"]
        return subprocess.run(command, input=given, capture_output=True, text=True, check=False)

    def report(self, *arguments: object) -> Report | None:
        """`None` if the program is refused."""
        run = self.run(*arguments, self.whole, "--json")
        return None if run.returncode == 65 else dict(json.loads(run.stdout))

    def audit(self, program: Path, answers: str, *flags: str) -> subprocess.CompletedProcess[str]:
        return self.run("check", program, "--model-file=-", *flags, given=answers)

    def claims(self, stable: Sets) -> Claims:
        compared = self.report("compare", f"-n{MAX_MODELS}")
        is_listed = compared is not None and compared["complete"]
        models = compared["models"] if compared else []
        supported = {frozenset(model["atoms"]) for model in models}
        yield "compare lists no model twice", len(supported) == len(models)
        yield (
            "compare marks the stable models",
            all(of["stable"] == (frozenset(of["atoms"]) in stable) for of in models),
        )
        yield "a stable model is supported", not is_listed or stable <= supported
        if compared:
            analysis = self.report("analyze", "--loops") or {}
            loops = [atoms for model in models for atoms in model["unfounded"]]
            yield "tight means equal", analysis["tight"] == compared["tight"] and not (analysis["tight"] and loops)
            yield (
                "an unfounded loop is a loop",
                not analysis["loops_complete"] or all(of in analysis["loops"] for of in loops),
            )
        yield from self.three_valued(stable, supported)
        yield from self.checks(stable, supported, is_listed)
        if stable:
            yield from self.audits()

    def three_valued(self, stable: Sets, supported: Sets) -> Claims:
        fitting, wfs = self.report("fitting"), self.report("wfs")
        if fitting and wfs:
            yield "Fitting is within well-founded", all(set(fitting[key]) <= set(wfs[key]) for key in ("true", "false"))
            for name, report, models in (("fitting", fitting, supported), ("wfs", wfs, stable)):
                true, false = set(report["true"]), set(report["false"])
                yield f"{name} is within each model", all(true <= of and not false & of for of in models)
                steps = (self.report(name, "--steps") or {})["steps"]
                added = [
                    {atom for step in steps for atom in step[key] if "__aux" not in atom} for key in ("true", "false")
                ]
                yield f"the steps of {name} reach it", added == [true, false]

    def checks(self, stable: Sets, supported: Sets, is_listed: bool) -> Claims:
        known = sorted(map(sorted, supported | stable)) or [[]]
        atoms = sorted({atom for model in known for atom in model} | {"d(1)", "a", "p(1)"})
        sets = [
            frozenset(self.random.choice(known)) ^ set(self.random.sample(atoms, flips))
            for flips in (0, 0, 0, 1, 1, 1, 2, 3)
        ]
        together = self.audit(self.whole, "".join(" ".join(of) + "\n" for of in sets) + "SATISFIABLE\n", "--json")
        for number, given in enumerate(sets):
            if found := self.report("check", f"--model={' '.join(sorted(given))}"):
                levels = [found[key] for key in ("classical", "supported", "stable")]
                name = sorted(given)
                yield f"check says whether {name} is stable", found["stable"] == (given in stable)
                yield (
                    f"check says whether {name} is supported",
                    not is_listed or found["supported"] == (given in supported),
                )
                yield f"the levels of {name} are ordered", levels == sorted(levels, reverse=True)
                # If one set lacks a fact, conditional disjunctions over that fact are not simplified, and more sets
                # count as supported.
                exact = ["classical", "stable", *["supported"] * ("g(" not in self.whole.read_text())]
                beside = json.loads(together.stdout)["models"][number]
                yield f"other sets leave {name} alone", all(found[key] == beside[key] for key in exact)

    def audits(self) -> Claims:
        flags = ["0", "--opt-mode=enum", self.random.choice(LAYOUTS)]
        command = [*CLINGO, str(self.whole), "--eq=0", *flags]
        by_clingo = subprocess.run(command, capture_output=True, text=True, check=False)
        # Only clingo sees an unsafe variable in a part that is not grounded.
        expected = 65 if "unsafe variables" in by_clingo.stderr else 0
        yield "check accepts clingo's answers", self.audit(self.whole, by_clingo.stdout).returncode == expected
        # With hidden atoms `check` may be unable to decide (exit 65), but it must never reject a right answer.
        answers = self.run(self.shown, *flags).stdout
        self.ground.write_text(self.run("ground", self.shown).stdout)
        for program, extra in ((self.shown, []), (self.shown, ["--infer-hidden"]), (self.ground, [])):
            yield (
                f"check {extra} accepts the answers to {program.name}",
                self.audit(program, answers, *extra).returncode in (0, 65),
            )


def failures(binary: str, seed: int, text: str) -> list[str] | None:
    """Returns `None` for a program that is refused, is incremental, or has too many models."""
    with tempfile.TemporaryDirectory() as folder:
        trial = Trial(binary, text, Path(folder), seed)
        solved = None if "incmode" in text else trial.report("solve", MAX_MODELS, "--opt-mode=ignore")
        if solved is None or solved["Models"]["More"] == "yes":
            return None
        stable = {frozenset(witness["Value"]) for witness in solved["Call"][-1].get("Witnesses", [])}
        return [claim for claim, holds in trial.claims(stable) if not holds]


def main() -> int:
    return check_seeds("semantics", __doc__, 200, failures)
