"""Runs `#script (python)`."""

from __future__ import annotations

import ast
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, cast

from ._alias import is_clingo, own_name
from ._languages import Language

if TYPE_CHECKING:
    from ._native.command_line import ScriptStatement


class _ImportLoopsat(ast.NodeTransformer):
    """Makes the imports of clingo in one script import loopsat. The rest of the process may use the real clingo."""

    def visit_ImportFrom(self, node: ast.ImportFrom) -> ast.ImportFrom:
        if node.level == 0 and node.module is not None and is_clingo(node.module):
            node.module = own_name(node.module)
        return node

    def visit_Import(self, node: ast.Import) -> list[ast.Import]:
        imports = []
        for alias in node.names:
            if is_clingo(alias.name):
                alias.name = own_name(alias.name)
                if alias.asname is None:
                    # `import clingo.ast` loads the submodule and binds the package.
                    imports.append(ast.Import([ast.alias(alias.name, "clingo")]))
                    alias.name, alias.asname = "loopsat", "clingo"
            imports.append(ast.Import([alias]))
        return [ast.copy_location(each, node) for each in imports]


class Python(Language):
    """The scripts share the namespace of `__main__`, as in clingo."""

    def __init__(self) -> None:
        super().__init__("python")

    def execute(self, script: ScriptStatement) -> None:
        # The empty lines give the code the line numbers that it has in its file.
        source = "\n" * (script.code_line - 1) + script.code
        # `ast.parse` would add a frame to the traceback of a syntax error.
        tree = cast(ast.Module, compile(source, script.file, "exec", ast.PyCF_ONLY_AST, dont_inherit=True))
        if "clingo" in script.code:
            tree = ast.fix_missing_locations(_ImportLoopsat().visit(tree))
        exec(compile(tree, script.file, "exec", dont_inherit=True), vars(sys.modules["__main__"]))

    def function(self, name: str) -> Callable[..., Any] | None:
        found = vars(sys.modules["__main__"]).get(name)
        return found if callable(found) else None
