"""The arguments of a control."""

from __future__ import annotations

from ._native import SolveOptions


class Settings:
    constants = shown = muted = ()
    semantics, is_single_shot = "stable", False

    def __init__(self, arguments):
        self.models = next((int(word) for word in arguments if word.isdigit()), -1)

    def solve_options(self):
        return SolveOptions(self.models)


parse = Settings
