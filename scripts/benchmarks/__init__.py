"""Measure loopsat. A benchmark fails if an answer is wrong."""
