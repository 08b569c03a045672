"""Runs a program that was written for clingo, with loopsat in clingo's place.

    python -m loopsat.run SCRIPT [ARGUMENT...]
    python -m loopsat.run -m MODULE [ARGUMENT...]
    python -m loopsat.run -c CODE [ARGUMENT...]

It calls `install_as_clingo()`, and then does what `python` does with the same arguments. The processes that
`multiprocessing` starts get loopsat too.
"""

from __future__ import annotations

import builtins
import os
import runpy
import sys
from importlib.machinery import BuiltinImporter, SourceFileLoader, SourcelessFileLoader
from types import CodeType, ModuleType, TracebackType

from ._alias import install_as_clingo
from ._children import install_in_children

__all__ = ["main"]

_USAGE = "usage: python -m loopsat.run (SCRIPT | -m MODULE | -c CODE | -) [ARGUMENT...]"


def _has_safe_path() -> bool:
    """Whether `-I` or `-P` keeps the folder of the program off `sys.path`."""
    return bool(sys.flags.isolated or getattr(sys.flags, "safe_path", False))


def _set_first_path(entry: str) -> None:
    """Replace the working directory, which `python -m loopsat.run` has put first."""
    if not _has_safe_path():
        sys.path[0] = entry


def _is_importable(path: str) -> bool:
    """Whether `path` is a folder or a zip archive, which is run through the `__main__` in it."""
    for hook in sys.path_hooks:
        try:
            hook(path)
        except ImportError:
            continue
        return True
    return False


def _run_module(name: str, sets_argv: bool) -> None:
    # The interpreter calls this for `-m`. `runpy.run_module` would take `__main__` away again before threads and exit
    # handlers have run.
    runpy._run_module_as_main(name, sets_argv)  # type: ignore[attr-defined]


def _compile_file(path: str, module: ModuleType) -> CodeType | None:
    module.__dict__.update(__file__=path, __cached__=None)
    if path.endswith(".pyc"):
        module.__loader__ = compiled = SourcelessFileLoader("__main__", path)
        return compiled.get_code("__main__")
    module.__loader__ = SourceFileLoader("__main__", path)
    with open(path, "rb") as file:
        return compile(file.read(), path, "exec", dont_inherit=True)


def _run_path(path: str, module: ModuleType) -> None:
    path = os.path.join(os.getcwd(), path)
    if _is_importable(path):
        sys.path[: 0 if _has_safe_path() else 1] = [path]
        _run_module("__main__", sets_argv=False)
        return
    _set_first_path(os.path.dirname(os.path.realpath(path)))
    try:
        code = _compile_file(path, module)
    except OSError as error:
        print(f"{sys.executable}: can't open file {path!r}: [Errno {error.errno}] {error.strerror}", file=sys.stderr)
        sys.exit(2)
    exec(code or "", module.__dict__)


def _run(first: str, rest: list[str], module: ModuleType) -> None:
    if first == "-m":
        sys.argv[:] = [first, *rest[1:]]
        _run_module(rest[0], sets_argv=True)
    elif first in ("-c", "-"):
        source, name = (rest.pop(0), "<string>") if first == "-c" else (sys.stdin.buffer.read(), "<stdin>")
        sys.argv[:] = [first, *rest]
        _set_first_path("")
        exec(compile(source, name, "exec", dont_inherit=True), module.__dict__)
    else:
        sys.argv[:] = [first, *rest]
        _run_path(first, module)


def _hide_own_frames() -> None:
    """Leave the frames of this module out of the traceback that the interpreter is about to print."""
    hook = sys.excepthook

    def report(kind: type[BaseException], error: BaseException, traceback: TracebackType | None) -> None:
        entry = traceback
        while entry is not None:
            if entry.tb_frame.f_globals is globals():
                traceback = entry.tb_next
            entry = entry.tb_next
        hook(kind, error.with_traceback(traceback), traceback)

    sys.excepthook = report


def main() -> None:
    """Run the program that `sys.argv` names as the module `__main__`."""
    first, *rest = sys.argv[1:] or ["--"]
    if first in ("-h", "--help"):
        print(__doc__)
        return
    if first[:2] in ("-m", "-c") and first[2:]:
        first, rest = first[:2], [first[2:], *rest]
    if first.startswith("-") and first != "-" and not (first in ("-m", "-c") and rest):
        print(_USAGE, file=sys.stderr)
        sys.exit(2)
    install_as_clingo()
    install_in_children()
    module = ModuleType("__main__")
    module.__dict__.update(__builtins__=builtins, __annotations__={}, __loader__=BuiltinImporter)
    sys.modules["__main__"] = module
    try:
        _run(first, rest, module)
    except SystemExit:
        raise
    except BaseException:
        _hide_own_frames()
        raise


if __name__ == "__main__":
    main()
