"""Fixtures that all tests share."""

import importlib

import pytest


@pytest.fixture(params=["loopsat", "clingo"])
def clingo(request):
    """Runs a test once with each module, so that what it asserts of loopsat is known to be what clingo does."""
    module = importlib.import_module(request.param)
    for name in ("ast", "script"):
        if importlib.util.find_spec(f"{request.param}.{name}"):
            importlib.import_module(f"{request.param}.{name}")
    return module
