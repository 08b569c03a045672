"""Statistics."""

from __future__ import annotations

__all__: list[str] = []
StatisticsMap = None


class _Recorder:
    def __init__(self, settings):
        pass

    def begin(self, core):
        pass

    def end(self, core, summary, on_statistics):
        pass
