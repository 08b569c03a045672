"""Checks the value of a configuration key, and spells it as clingo does when the key is read.

A *form* describes the values of a key. It lists alternatives with `` / `` between them, and the first one that fits is
taken. An alternative is a list of fields with commas between them, just as in the value.

=============  ======================================================================================================
field          takes
=============  ======================================================================================================
``a|b``        one of these words, in any case
``N``          an unsigned number of 32 bits; ``umax`` and ``-1`` are the greatest
``1..64``      a number in this range
``I``          a signed number of 64 bits
``R``, ``P``   a real number that is not negative; a probability
``B``, ``T``   a truth value, spelt ``0`` or ``1``; the same, spelt ``false`` or ``true``
``Y``          the same, spelt ``no`` or ``yes``
``OFF``        a word for false, spelt ``no``
``LIMIT``      an unsigned number, perhaps after a name and ``=``
``FIELD=X``    the field, or nothing, which stands for ``X``
``FIELD?``     the field, or nothing
``FIELD...``   the field, any number of times
=============  ======================================================================================================

``ALTERNATIVE > TEXT`` replaces the spelling of the whole value by ``TEXT``.
"""

from __future__ import annotations

UNSIGNED_MAX = 2**32 - 1
_SIGNED_MAX = 2**63 - 1
_TRUTH = {"1": True, "yes": True, "on": True, "true": True, "0": False, "no": False, "off": False, "false": False}
_TRUTH_SPELLINGS = {"B": ("0", "1"), "T": ("false", "true"), "Y": ("no", "yes"), "OFF": ("no", None)}


def _integer(text: str, least: int, most: int) -> int | None:
    digits = text.strip()
    unsigned = digits[1:] if digits[:1] in ("+", "-") else digits
    # The length is checked first because `int` refuses very long texts.
    if not (len(unsigned) < 40 and unsigned.isascii() and unsigned.isdigit()):
        return None
    return int(digits) if least <= int(digits) <= most else None


def _unsigned(text: str) -> str | None:
    named = {"umax": UNSIGNED_MAX, "-1": UNSIGNED_MAX, "imax": UNSIGNED_MAX // 2}
    number = named.get(text.strip(), _integer(text, 0, UNSIGNED_MAX))
    return None if number is None else "umax" if number == UNSIGNED_MAX else str(number)


def _signed(text: str) -> str | None:
    named = {"imax": _SIGNED_MAX, "imin": -_SIGNED_MAX - 1}
    digits = text.strip("[]() ")
    number = named.get(digits, _integer(digits, -_SIGNED_MAX - 1, _SIGNED_MAX))
    return None if number is None else str(number)


def _real(text: str, most: float) -> str | None:
    try:
        number = float(text)
    except ValueError:
        return None
    return f"{number:g}" if 0 <= number <= most else None


def _field(kind: str, text: str) -> str | None:
    if kind == "N":
        return _unsigned(text)
    if kind == "I":
        return _signed(text)
    if kind == "LIMIT":
        name, equals, number_text = text.strip().rpartition("=")
        is_known = name.lower() in ("iter", "occ", "time", "frozen", "size", "clause") or not equals
        return name.lower() + equals + number_text if is_known and _unsigned(number_text) else None
    if kind in ("R", "P"):
        return _real(text, 1 if kind == "P" else 1e38)
    if kind in _TRUTH_SPELLINGS:
        truth = _TRUTH.get(text.strip().lower())
        return None if truth is None else _TRUTH_SPELLINGS[kind][truth]
    if ".." in kind:
        least, most = kind.split("..")
        number = _integer(text, int(least), int(most))
        return None if number is None else str(number)
    return next((word for word in kind.split("|") if word.lower() == text.strip().lower()), None)


def _alternative(fields: str, parts: list[str]) -> str | None:
    """Spells `parts`, or returns None if they do not fit. An optional field that does not fit is skipped."""
    spelt: list[str] = []
    used = 0
    for field in fields.split(","):
        kind, _, default = field.partition("=")
        repeats = kind.endswith("...")
        is_optional = repeats or kind.endswith("?") or bool(default)
        kind, start = kind.rstrip("?."), used
        while used < len(parts) and (repeats or used == start):
            value = _field(kind, parts[used])
            if value is None:
                break
            spelt.append(value)
            used += 1
        if used == start and not is_optional:
            return None
        if used == start and default:
            spelt.append(default)
    return ",".join(spelt) if used == len(parts) else None


def normalise(form: str, text: str) -> str | None:
    """Returns the usual spelling of `text`, or None if it does not have this form."""
    parts = text.split(",")
    for alternative in form.split(" / "):
        fields, _, replacement = alternative.partition(" > ")
        spelt = _alternative(fields, parts)
        if spelt is not None:
            return replacement or spelt
    return None
