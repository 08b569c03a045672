"""Makes `clingo` and its submodules other names for loopsat's modules."""

from __future__ import annotations

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from importlib.machinery import ModuleSpec
    from types import CodeType, ModuleType


def is_clingo(name: str) -> bool:
    return name.partition(".")[0] == "clingo"


def own_name(name: str) -> str:
    return "loopsat" + name[len("clingo") :]


class _Importer:
    """Finds and loads `clingo.X` as the module object `loopsat.X`, so that no class exists twice."""

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not is_clingo(name):
            return None
        from importlib.machinery import ModuleSpec
        from importlib.util import find_spec

        own = find_spec(own_name(name))
        if own is None:
            return None
        spec = ModuleSpec(name, self, origin=own.origin, loader_state=own)  # type: ignore[arg-type]
        spec.submodule_search_locations = own.submodule_search_locations
        return spec

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        from importlib import import_module

        # An import gives whatever `sys.modules` has afterwards. Returning loopsat's module from `create_module` instead
        # would overwrite its `__spec__`.
        sys.modules[module.__name__] = import_module(own_name(module.__name__))

    def get_code(self, name: str) -> CodeType | None:
        """Lets `runpy` run `clingo.__main__`."""
        spec = self.find_spec(name)
        return None if spec is None else spec.loader_state.loader.get_code(own_name(name))


_IMPORTER = _Importer()


def install_as_clingo() -> None:
    """Make `import clingo`, and the import of any of its submodules, give loopsat's modules from now on.

    Call it before importing a library that was written for clingo. Further calls change nothing.

    Raises `RuntimeError` if the real clingo has been imported, because the objects of the two do not mix.
    """
    package = sys.modules["loopsat"]
    for name, module in list(sys.modules.items()):
        if is_clingo(name) and module is not None and module is not sys.modules.get(own_name(name)):
            raise RuntimeError(f"`{name}` has been imported already; call install_as_clingo() before that import")
    if _IMPORTER not in sys.meta_path:
        sys.meta_path.insert(0, _IMPORTER)
    sys.modules["clingo"] = package
