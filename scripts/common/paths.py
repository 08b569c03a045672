"""Where the repository and the binary under test are."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LOOPSAT = Path(os.environ.get("LOOPSAT", ROOT / "target/release/loopsat")).absolute()


def python_of(environment: Path) -> Path:
    """The interpreter of a virtual environment."""
    return environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
