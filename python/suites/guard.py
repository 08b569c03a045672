"""The `conftest.py` of both suites. It makes sure that `clingo` is the module under test, here and in subprocesses."""

import multiprocessing
import os
import sys
from collections.abc import Iterator

import pytest

# Only a forked child inherits the alias. A spawned one would import the real clingo.
multiprocessing.set_start_method("fork")


@pytest.fixture(autouse=True, scope="session")
def module_under_test() -> Iterator[None]:
    import clingo

    name = os.environ["MODULE_UNDER_TEST"]
    if clingo.Symbol is not sys.modules[name].Symbol:
        pytest.exit(f"`clingo` is not {name}", returncode=3)
    yield
    if name != "clingo" and "clingo._clingo" in sys.modules:
        pytest.exit("a test loaded the real clingo", returncode=3)
