"""The cactus plot of `scripts/bench suite`: how many runs each solver finishes within a time."""

from pathlib import Path


def draw_cactus(solvers: list[tuple[str, list[float]]], title: str, limit: float, path: Path) -> None:
    """`solvers` has the name of each solver and its times for the runs that it solved."""
    # matplotlib is imported only after the runs, because a child process inherits the peak memory of its parent.
    from matplotlib import rc_context
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "cactus", "text.parse_math": False}):
        figure = Figure(figsize=(7, 4), layout="constrained")
        axes = figure.subplots()
        lines = []
        for number, (_, seconds) in enumerate(solvers):
            marker = "os^Dv"[number % 5]
            lines += axes.plot(range(1, len(seconds) + 1), sorted(seconds), marker=marker, markersize=3.5, linewidth=1)
        axes.set(title=title, xlabel="runs solved", ylabel="seconds for each run", xlim=(0, None), ylim=(0, limit))
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.grid(alpha=0.3)
        axes.legend(lines, [f"{name} ({len(seconds)})" for name, seconds in solvers], loc="upper left")
        figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)
