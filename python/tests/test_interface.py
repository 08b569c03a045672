"""Compares the public interface of each module with that of clingo's module of the same name.

loopsat may have more names, and more parameters if they have defaults. It may not have fewer.
"""

import abc
import collections.abc
import contextlib
import enum
import importlib
import inspect
import pkgutil

import clingo as real
import pytest

import loopsat

MODULES = [name for _, name, _ in pkgutil.iter_modules(real.__path__) if not name.startswith("_") and name != "tests"]
BASES = [
    *(getattr(collections.abc, name) for name in collections.abc.__all__ if name != "ByteString"),
    contextlib.AbstractContextManager,
    enum.Enum,
    enum.IntEnum,
    int,
    tuple,
]
# These follow from how a class is implemented.
INCIDENTAL = {"__del__", "__new__", "__class_getitem__", "__subclasshook__", "__dict__", "__weakref__"}


def modules(name):
    return importlib.import_module(f"loopsat.{name}"), importlib.import_module(f"clingo.{name}")


def public_names(module):
    """The names that the module exports, and the classes and functions that it defines without exporting them."""
    defined = [name for name, value in vars(module).items() if getattr(value, "__module__", None) == module.__name__]
    return sorted({*getattr(module, "__all__", []), *(name for name in defined if not name.startswith("_"))})


NAMES = [(module, name) for module in MODULES for name in public_names(importlib.import_module(f"clingo.{module}"))]


def plain(default):
    """An empty list and an empty tuple are the same default, and so are the members of two enums of one name."""
    if isinstance(default, enum.Enum):
        return type(default).__name__, default.name
    return tuple(default) if isinstance(default, list) else default


def parameters(function, is_method):
    found = list(inspect.signature(function).parameters.values())[is_method:]
    variadic = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)
    return [("" if each.kind in variadic else each.name, each.kind.name, plain(each.default)) for each in found]


def signature_faults(name, ours, theirs, is_method=False):
    found, expected = parameters(ours, is_method), parameters(theirs, is_method)
    extra = found[len(expected) :]
    if found[: len(expected)] != expected or any(default is inspect.Parameter.empty for _, _, default in extra):
        yield f"{name} takes {inspect.signature(ours)}, and clingo's takes {inspect.signature(theirs)}"


def members(cls):
    """The public and the special members that clingo's own classes give to `cls`."""
    owners = [base for base in reversed(cls.__mro__) if base.__module__.startswith("clingo")]
    for name, member in {name: member for base in owners for name, member in vars(base).items()}.items():
        is_special = name.startswith("__") and name not in INCIDENTAL and inspect.isfunction(member)
        if (is_special or not name.startswith("_")) and name != "__init__":
            yield name, member


def member_faults(name, ours, theirs):
    if isinstance(theirs, property):
        if not inspect.isdatadescriptor(ours):
            yield f"{name} is not a property"
        elif isinstance(ours, property) and (ours.fset is None) != (theirs.fset is None):
            yield f"{name} is {'not ' * (ours.fset is None)}writable"
    elif inspect.isfunction(theirs):
        if not callable(ours):
            yield f"{name} is not a method"
        elif not name.startswith("__"):
            yield from signature_faults(name, ours, theirs, is_method=True)


def class_faults(ours, theirs):
    for base in BASES:
        if issubclass(theirs, base) and not issubclass(ours, base):
            yield f"it is not a {base.__name__}"
    if issubclass(theirs, enum.Enum):
        found, expected = ([(name, each.value) for name, each in cls.__members__.items()] for cls in (ours, theirs))
        if found != expected:
            yield f"its members are {found}, and clingo's are {expected}"
        if issubclass(ours, int) != issubclass(theirs, int):
            yield "only one of the two is an int"
        if issubclass(ours, loopsat.OrderedEnum) != issubclass(theirs, real.OrderedEnum):
            yield "only one of the two is an OrderedEnum"
        return
    if issubclass(theirs, tuple) and ours._fields != theirs._fields:
        yield f"its fields are {ours._fields}, and clingo's are {theirs._fields}"
    if isinstance(theirs, abc.ABCMeta) and getattr(ours, "__abstractmethods__", set()) != theirs.__abstractmethods__:
        yield f"its abstract methods are not {set(theirs.__abstractmethods__)}"
    # A `Theory` wraps an extension that links against clingo's C library, so loopsat's cannot be made.
    if theirs.__name__ == "Theory":
        return
    # clingo's other constructors take pointers of its C library.
    if theirs.__name__ in ("Control", "Flag", "ProgramBuilder", "Slice", "SlicedSequence", "SlicedMutableSequence"):
        yield from signature_faults("the constructor", ours, theirs)
    for name, member in members(theirs):
        owner = next((base for base in ours.__mro__[:-1] if name in vars(base)), None)
        # `object` derives `!=` from `==`, and a native class reads an unknown attribute through its own slot.
        if owner is None and name not in ("__ne__", "__getattr__"):
            yield f"{name} is missing"
        elif owner is not None:
            yield from member_faults(name, vars(owner)[name], member)


@pytest.mark.parametrize("module", MODULES)
def test_a_module_exports_the_same_names(module):
    ours, theirs = modules(module)
    assert sorted(getattr(ours, "__all__", public_names(ours))) == sorted(
        getattr(theirs, "__all__", public_names(theirs))
    )


@pytest.mark.parametrize(("module", "name"), NAMES)
def test_a_public_name_has_the_same_interface(module, name):
    ours, theirs = (getattr(each, name) for each in modules(module))
    if inspect.isclass(theirs):
        assert inspect.isclass(ours)
        assert ours.__name__ == theirs.__name__
        assert list(class_faults(ours, theirs)) == []
    elif inspect.isfunction(theirs):
        assert list(signature_faults(name, ours, theirs)) == []
    elif isinstance(theirs, real.Symbol):
        assert (type(ours), str(ours)) == (loopsat.Symbol, str(theirs))


def test_the_package_exports_every_name_of_the_modules_that_clingo_does():
    star = {}
    exec("from loopsat import *", star)
    for module, name in NAMES:
        ours, theirs = (getattr(each, name) for each in modules(module))
        if getattr(real, name, None) is theirs:
            assert star[name] is getattr(loopsat, name) is ours


def test_the_version_is_that_of_the_clingo_that_is_followed():
    assert loopsat.version()[:2] == real.version()[:2]
    assert loopsat.__version__ == ".".join(map(str, loopsat.version()))
