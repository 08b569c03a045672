"""The steps of `clingo_main`: parse the arguments, make the control, and call the main function."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from . import _arguments, _languages
from ._native import VERSION, command_line
from ._reporter import Reporter, flush, print_error
from ._stopping import Stopper, watching
from .application import Application, ApplicationOptions
from .control import Control

_BAD_USAGE = 1


def _own(application: Application, name: str, default: object = None) -> Any:  # noqa: ANN401
    """A member of the application, unless it has none or only that of `Application`."""
    member = getattr(application, name, default)
    inherited = getattr(Application, name, None)
    return default if inherited is not None and getattr(member, "__func__", None) is inherited else member


def _default_main(control: Control, files: Sequence[str]) -> None:
    for file in files or ["-"]:
        control.load(file)
    if (main := _languages.main()) is not None:
        main(control)
        return
    has_model = False
    while command_line.next_step(control._idle_core(), has_model):
        has_model = bool(control.solve().satisfiable)


def _refuse(text: str) -> None:
    print_error(f"error: {text}\n\nFor more information, try '--help'.")


def _solve(application: Application, invocation: command_line.Invocation) -> int:
    report, stopper = invocation.report, Stopper()
    control = Control.__new__(Control)
    try:
        settings = _arguments.from_flags(invocation.flags)
        control._create(settings, _own(application, "logger"), _own(application, "message_limit", 20))
    except RuntimeError as error:
        _refuse(str(error))
        return _BAD_USAGE

    def main(control: Control) -> None:
        # A client may send a signal as soon as it sees the header, so that comes after the handlers.
        flush()
        report.begin()
        _own(application, "main", _default_main)(control, invocation.files)

    ending = "interrupted"
    with suppress(KeyboardInterrupt), watching(stopper, invocation.time_limit):
        ending = Reporter(report, stopper, _own(application, "print_model")).run(control, main)
    with suppress(OSError):
        flush()
    return report.finish(stopper.cause or ending if ending == "interrupted" else ending)


def run(application: Application, arguments: list[str]) -> int:
    options = ApplicationOptions()
    if (register_options := _own(application, "register_options")) is not None:
        register_options(options)
    name, version = _own(application, "program_name", "loopsat"), _own(application, "version", VERSION)
    flush()
    invocation = command_line.parse_application(name, version, options._options, arguments)
    if isinstance(invocation, int):
        return invocation
    for index, value in invocation.values:
        if not options._parsers[index](value):
            _refuse(f"'{value}' invalid value for: '{options._options[index][1]}'")
            return _BAD_USAGE
    validate_options = _own(application, "validate_options")
    if validate_options is not None and not validate_options():
        _refuse("the options are not valid")
        # clingo gives 0 here too.
        return 0
    return _solve(application, invocation)
