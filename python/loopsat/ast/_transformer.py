"""The visitor that rewrites trees."""

from __future__ import annotations

from collections.abc import MutableSequence, Sequence
from typing import Any

from .._native.ast import AST
from ._sequences import ASTSequence
from ._values import ASTType, ASTUpdate

_METHODS = [f"visit_{kind.name}" for kind in ASTType]


class Transformer:
    """The base of classes that rewrite trees.

    A subclass defines a method such as `visit_Variable(self, node)` for each kind of node that it handles, and returns
    the replacement from it. Other nodes are searched for such nodes, and are copied only if a child was replaced.
    Further arguments are passed on to every method.
    """

    def __call__(self, ast: AST, *args: Any, **kwargs: Any) -> AST:
        """The same as `visit`."""
        return self.visit(ast, *args, **kwargs)

    def visit(self, ast: AST, *args: Any, **kwargs: Any) -> AST:
        """The result of the method for this kind of node or, without one, the node with its children transformed."""
        method = getattr(self, _METHODS[ast.ast_type._value_], None)
        if method is None:
            return ast.update(**self.visit_children(ast, *args, **kwargs))
        return method(ast, *args, **kwargs)  # type: ignore[no-any-return]

    def visit_children(self, ast: AST, *args: Any, **kwargs: Any) -> dict[str, ASTUpdate]:
        """Transforms the children, and gives the attributes that have changed, as arguments for `AST.update`."""
        changed: dict[str, ASTUpdate] = {}
        for key in ast.child_keys:
            value = getattr(ast, key)
            result = self._dispatch(value, *args, **kwargs)
            if result is not value:
                changed[key] = result
        return changed

    def visit_sequence(self, sequence: ASTSequence, *args: Any, **kwargs: Any) -> MutableSequence[AST]:
        """A list of the transformed nodes, or `sequence` itself if none was replaced."""
        results, has_changed = [], False
        for node in sequence:
            result = self(node, *args, **kwargs)
            has_changed = has_changed or result is not node
            results.append(result)
        return results if has_changed else sequence

    def _dispatch(self, ast: Any, *args: Any, **kwargs: Any) -> AST | MutableSequence[AST] | None:
        """Transforms the value of any attribute in `child_keys`. Subclasses written for clingo use it by this name."""
        if isinstance(ast, AST):
            return self.visit(ast, *args, **kwargs)
        if type(ast) is ASTSequence or isinstance(ast, Sequence):
            return self.visit_sequence(ast, *args, **kwargs)  # type: ignore[arg-type]
        if ast is None:
            return None
        raise TypeError(f"a node, a sequence or None was expected, not {type(ast).__name__}")
