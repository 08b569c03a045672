"""Scripts."""

from __future__ import annotations


def _run_pending(core):
    pass


def _function(name):
    return None
