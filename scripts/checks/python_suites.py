"""Run the Python tests of clingo and of clorm against the `loopsat` package that this interpreter imports.

pip fetches the source archives of python/suites/sources.txt into target/python-suites, once. The tests run under
`python -m loopsat.run`, so `import clingo` gives loopsat.

python/suites/failures.tsv lists each test that fails, with the row of the table of differences in docs/python.md that
is its reason. The exit status is 1 if another test fails, if a listed test does not, if a row does not exist, or if
fewer than 90% of clingo's tests or 98% of clorm's pass.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tarfile
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from common.paths import ROOT

FILES = ROOT / "python/suites"
WORK = ROOT / "target/python-suites"
SECONDS = 300


@dataclass(frozen=True)
class Suite:
    name: str
    folders: list[str]
    """The folders of the archive that the tests need."""
    least_share: float
    left_out: tuple[str, ...] = ()


SUITES = [
    Suite("clingo", ["libpyclingo/clingo/tests"], 0.90),
    # These two run mypy on clorm. They call no solver, and mypy would read the real clingo.
    Suite("clorm", ["clorm", "tests"], 0.98, left_out=("test_mypy.py", "test_mypy_query.py")),
]


def archive(suite: Suite) -> Path:
    sources = FILES / "sources.txt"
    pins = dict(re.findall(r"^(\w+)==(\S+)", sources.read_text(encoding="utf-8"), re.MULTILINE))
    path = WORK / f"{suite.name}-{pins[suite.name]}.tar.gz"
    if not path.exists():
        # pip reads the metadata of each archive, and compiles nothing.
        flags = ["--quiet", "--no-deps", "--require-hashes", f"--requirement={sources}", f"--dest={WORK}"]
        subprocess.run([sys.executable, "-m", "pip", "download", *flags], check=True)
    return path


def unpack(suite: Suite) -> Path:
    """Returns a fresh folder that has the suite as the package `tests`."""
    root = WORK / suite.name
    shutil.rmtree(root, ignore_errors=True)
    with tarfile.open(archive(suite)) as files:
        for member in files:
            path = Path(*Path(member.name).parts[1:])
            folder = next((Path(folder) for folder in suite.folders if path.is_relative_to(folder)), None)
            if folder and member.isfile() and path.name not in suite.left_out and (file := files.extractfile(member)):
                target = root / path.relative_to(folder.parent)
                target.parent.mkdir(parents=True, exist_ok=True)
                target.write_bytes(file.read())
    if suite.name == "clingo":
        # These tests were inside the package `clingo`, and some import it by a relative name.
        for test in root.glob("tests/*.py"):
            text = test.read_text(encoding="utf-8").replace("from .. import", "from clingo import")
            test.write_text(text.replace("from ..", "from clingo."), encoding="utf-8")
    else:
        shutil.copy(FILES / "support.py", root / "tests")
    (root / "tests/__init__.py").touch()
    shutil.copy(FILES / "guard.py", root / "conftest.py")
    # The log gets the traceback of a test that hangs.
    (root / "pytest.ini").write_text("[pytest]\nfaulthandler_timeout = 60\n", encoding="utf-8")
    return root


def run(suite: Suite, module: str) -> dict[str, str | None]:
    """Returns the failure of each test, or `None` if it passed. A skipped test counts as one that failed."""
    root = unpack(suite)
    report, log = root / "report.xml", root / "pytest.log"
    alias = ["-m", "loopsat.run"] * (module == "loopsat")
    command = [sys.executable, *alias, "-m", "pytest", "-q", "--assert=plain", f"--junitxml={report}", "tests"]
    paths = [str(Path(path).absolute()) for path in os.environ.get("PYTHONPATH", "").split(os.pathsep) if path]
    environment = os.environ | {"MODULE_UNDER_TEST": module, "PYTHONPATH": os.pathsep.join(paths)}
    # Some of clorm's tests switch to its own symbols, which this variable allows.
    environment["CLORM_NOCLINGO"] = "True"
    with log.open("w", encoding="utf-8") as output:
        try:
            done = subprocess.run(command, cwd=root, env=environment, stdout=output, stderr=output, timeout=SECONDS)
        except subprocess.TimeoutExpired:
            sys.exit(f"{suite.name}: the tests did not end within {SECONDS} s; see {log}")
    if done.returncode not in (0, 1) or not report.exists():
        sys.exit(f"{log.read_text(encoding='utf-8')}{suite.name}: pytest ended with status {done.returncode}")
    results: dict[str, str | None] = {}
    for case in ElementTree.parse(report).iter("testcase"):
        name = f"{case.attrib['classname'].removeprefix('tests.')}.{case.attrib['name']}"
        faults = [part.get("message") or part.tag for part in case if part.tag in ("failure", "error", "skipped")]
        results[name] = results.get(name) or (faults[0].partition("\n")[0] if faults else None)
    return results


def listed_failures(suite: Suite) -> dict[str, str]:
    """Returns the topic of each test that is listed as failing."""
    lines = (FILES / "failures.tsv").read_text(encoding="utf-8").splitlines()
    rows = [line.split("\t") for line in lines if line and not line.startswith("#")]
    return {test: topic for name, test, topic in rows if name == suite.name}


def topics_of_differences() -> set[str]:
    guide = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    section = guide.partition("\n## Differences from clingo\n")[2].partition("\n## ")[0]
    return set(re.findall(r"^\| (.+?) \|", section, re.MULTILINE)[1:])


def complaints(suite: Suite, results: dict[str, str | None], listed: dict[str, str]) -> list[str]:
    found = [f"{test} fails: {failure}" for test, failure in results.items() if failure and test not in listed]
    for test, topic in listed.items():
        if not results.get(test):
            found.append(f"{test} is listed as failing, but {'passes' if test in results else 'does not exist'}")
        if topic not in topics_of_differences():
            found.append(f"{test} has the reason `{topic}`, which is not a row of the table in docs/python.md")
    if not results or list(results.values()).count(None) < suite.least_share * len(results):
        found.append(f"fewer than {suite.least_share:.0%} of the tests pass")
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--only", choices=[suite.name for suite in SUITES], help="run one suite")
    parser.add_argument("--real-clingo", action="store_true", help="test the real clingo, which must pass every test")
    options = parser.parse_args()
    is_faulty = False
    for suite in (suite for suite in SUITES if options.only in (None, suite.name)):
        results = run(suite, "clingo" if options.real_clingo else "loopsat")
        found = complaints(suite, results, {} if options.real_clingo else listed_failures(suite))
        for complaint in found:
            print(f"{suite.name}: {complaint}")
        passed = list(results.values()).count(None)
        verdict = f"see {WORK / suite.name / 'pytest.log'}" if found else "each other one is a listed difference"
        print(f"{suite.name}: {passed} of {len(results)} tests pass" + f"; {verdict}" * (passed < len(results)))
        is_faulty |= bool(found)
    return 1 if is_faulty else 0
