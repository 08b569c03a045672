"""Reads the flags of `Control(arguments)`.

They are those that clingo's `Control` takes, and `--backend` and `--semantics`. Most of them set the configuration key
of the same name.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ._keys import ASP, ROOT, SOLVE, SOLVER, Key
from ._settings import Path, Settings
from ._values import normalise
from .core import MessageCode

#: The long name of a flag, and its value if it has one.
Flag = tuple[str, "str | None"]

_GROUPS: tuple[tuple[Path, dict[str, Key]], ...] = (
    ((), ROOT),
    (("solve",), SOLVE),
    (("asp",), ASP),
    (("solver", 0), SOLVER),
)
_KEYS = {name.replace("_", "-"): ((*group, name), key) for group, keys in _GROUPS for name, key in keys.items()}
_NEGATIONS = {"no-" + name for name, (_, key) in _KEYS.items() if key.is_negatable}
_ALIASES = {"number": "models", "opt-sat": "parse-maxsat"}
_SHORT = {
    "c": "const",
    "d": "deletion",
    "e": "enum-mode",
    "n": "models",
    "r": "restarts",
    "s": "stats",
    "t": "parallel-mode",
    "V": "verbose",
    "W": "warn",
}
# The flags that are not keys. Those that take a value have its form, or None if it is not checked by a form.
_SWITCHES = ("keep-facts", "rewrite-minimize", "single-shot", "verbose")
_WITH_VALUE = {
    "const": None,
    "output-debug": "none|text|translate|all",
    "preserve-facts": "none|body|symtab|all",
    "show-preds": None,
    "tester": None,
    "warn": None,
}
_OWN = {"backend": "auto|varisat|cadical|native", "semantics": "stable|supported|costable|classical"}
_FORMS = {**_WITH_VALUE, **_OWN}
_CLINGO_NAMES = {*_KEYS, *_ALIASES, *_SWITCHES, *_WITH_VALUE}

_WARNINGS = {
    "atom-undefined": MessageCode.AtomUndefined,
    "file-included": MessageCode.FileIncluded,
    "global-variable": MessageCode.GlobalVariable,
    "operation-undefined": MessageCode.OperationUndefined,
    "other": MessageCode.Other,
}


def is_flag(name: str) -> bool:
    """Whether a control takes the flag `--name`."""
    return name in _CLINGO_NAMES or name in _OWN or name in _NEGATIONS


def _full_name(prefix: str) -> str:
    """Completes a long flag. clingo's flags come first, so that ours make none of its abbreviations ambiguous."""
    if is_flag(prefix):
        return _ALIASES.get(prefix, prefix)
    for names in (_CLINGO_NAMES, _NEGATIONS, _OWN):
        matches = sorted({_ALIASES.get(name, name) for name in names if prefix and name.startswith(prefix)})
        if len(matches) > 1:
            raise RuntimeError(f"ambiguous option: '{prefix}' could be {', '.join(matches)}")
        if matches:
            return matches[0]
    raise RuntimeError(f"unknown option: '{prefix}'")


def _is_switch(name: str) -> bool:
    return name in _SWITCHES or name in _NEGATIONS or (name in _KEYS and _KEYS[name][1].is_switch)


def _needs_value(name: str) -> bool:
    return name in _FORMS or (name in _KEYS and _KEYS[name][1].implicit is None)


def _flags(arguments: Iterable[str]) -> Iterator[Flag]:
    words = iter(arguments)
    for word in words:
        if not isinstance(word, str):
            raise TypeError(f"an argument must be a string, not {type(word).__name__}")
        if word == "--":
            return
        if word.startswith("--"):
            prefix, _, value = word[2:].partition("=")
            name = _full_name(prefix)
        elif word.startswith("-") and len(word) > 1:
            if word[1] not in _SHORT:
                raise RuntimeError(f"unknown option: '{word[:2]}'")
            name, value = _SHORT[word[1]], word[2:]
        elif normalise("I", word) is not None:
            name, value = "models", word
        else:
            raise RuntimeError(f"unknown option: '{word}'; a control reads files with `load`")
        if value and _is_switch(name):
            raise RuntimeError(f"the option '{name}' does not take a value")
        if not value and _needs_value(name):
            value = next(words, "")
            if not isinstance(value, str) or not value:
                raise RuntimeError(f"the option '{name}' requires a value")
        yield name, value or None


def _invalid(name: str, value: str) -> RuntimeError:
    return RuntimeError(f"'{value}' invalid value for: '{name}'")


def _mute(settings: Settings, value: str) -> None:
    topic = value.strip()
    if topic in ("all", "none"):
        settings.muted = set(_WARNINGS.values()) if topic == "none" else set()
    elif topic in _WARNINGS:
        settings.muted.discard(_WARNINGS[topic])
    elif topic.startswith("no-") and topic[3:] in _WARNINGS:
        settings.muted.add(_WARNINGS[topic[3:]])
    else:
        raise _invalid("warn", value)


def _predicates(value: str) -> Iterator[tuple[str, int]]:
    for predicate in value.rstrip(",").split(","):
        name, _, arity = predicate.strip().partition("/")
        bare = name.removeprefix("-").lstrip("_'").replace("'", "_")
        if not (bare.isascii() and bare.isidentifier() and bare[0].islower() and normalise("0..65535", arity)):
            raise _invalid("show-preds", value)
        yield name, int(arity)


def _set_other(settings: Settings, name: str, text: str) -> None:
    """Applies a flag that is not a key. Those that have no branch here have no effect."""
    form = _FORMS.get(name)
    value = text if form is None else normalise(form, text)
    if value is None:
        raise _invalid(name, text)
    if name == "const":
        constant, _, term = value.partition("=")
        settings.constants.append((constant.strip(), term))
    elif name == "warn":
        _mute(settings, value)
    elif name == "show-preds":
        settings.shown.extend(_predicates(value))
    elif name == "single-shot":
        settings.is_single_shot = True
    elif name == "preserve-facts":
        settings.preserves_facts = value in ("symtab", "all")
    elif name == "backend":
        settings.backend = value
    elif name == "semantics":
        settings.semantics = "supported" if value == "costable" else value
    elif name == "rewrite-minimize" or (name == "output-debug" and value != "none"):
        raise RuntimeError(f"clingo's `--{name}` is not supported")


def _set_key(settings: Settings, name: str, value: str | None) -> None:
    if name in _NEGATIONS:
        name, value = name[3:], "no"
    path, key = _KEYS[name]
    text = value or key.implicit or ""
    # A flag for the search holds for every thread.
    paths = [("solver", index, path[-1]) for index in range(settings.threads)] if path[0] == "solver" else [path]
    if not all(settings.write(path, key, text) for path in paths):
        raise _invalid(name, text)


def from_flags(flags: Iterable[Flag]) -> Settings:
    """The settings for flags that have been parsed. It skips those that a control does not take."""
    settings = Settings()
    given = [(_ALIASES.get(name, name), value) for name, value in flags if is_flag(name)]
    if {"supp-models", "semantics"} <= {name for name, _ in given}:
        raise RuntimeError("`--supp-models` and `--semantics` cannot be given together")
    for name, value in sorted(given, key=lambda flag: flag[0] != "parallel-mode"):
        if name == "supp-models":
            settings.semantics = "supported"
        elif name in _KEYS or name in _NEGATIONS:
            _set_key(settings, name, value)
        else:
            _set_other(settings, name, value or "")
    preset = settings.read(*_KEYS["configuration"])
    settings.solvers = settings.threads if preset in ("auto", "many") else 1
    return settings


def parse(arguments: Iterable[str]) -> Settings:
    """The settings for the words of a command line."""
    flags = list(_flags(arguments))
    seen = set()
    for name, _ in flags:
        key = name[3:] if name in _NEGATIONS else name
        if key in seen and key not in ("const", "warn", "show-preds"):
            raise RuntimeError(f"multiple occurrences: '{key}'")
        seen.add(key)
    return from_flags(flags)
