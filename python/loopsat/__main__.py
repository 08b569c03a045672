"""The `loopsat` command and `python -m loopsat`: the whole command line, with `#script (python)`."""

from __future__ import annotations

import os
import signal
import sys
from typing import NoReturn

from ._command import Interpreter
from ._native import command_line

__all__ = ["main"]


def _open_closed_streams() -> None:
    """Opens the null device for each closed standard stream, as Rust does. A later file would get its number."""
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)


def main() -> NoReturn:
    """Runs the command line in `sys.argv`, and exits with its code. Call it in the main thread, and only once."""
    _open_closed_streams()
    interpreter = Interpreter()
    # The command's own handlers are installed on top of these, and call them too.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, interpreter.stopper)
    if hasattr(signal, "SIGXFSZ"):
        # Python ignores it, and an external solver would inherit that.
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
    # `python -m clingo` needs this flag to run scripts. Here they run without it.
    words = [word for word in sys.argv[1:] if word != "--enable-python"]
    sys.exit(command_line.run(["loopsat", *words], interpreter))


if __name__ == "__main__":
    main()
