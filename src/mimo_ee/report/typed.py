"""What a reader typed as a parameter, told from the kernel's other variables by its history."""

import ast
import re
from collections.abc import Collection, Mapping
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

INJECTED = "# Parameters"
"""How the cell that papermill adds begins."""


class _Names(NamedTuple):
    """The variables that one cell sets with `=`, that it sets in any way, and that it reads."""

    assigned: frozenset[str]
    bound: frozenset[str]
    read: frozenset[str]


def _variables(tree: ast.AST, use: type[ast.expr_context]) -> frozenset[str]:
    names = (node for node in ast.walk(tree) if isinstance(node, ast.Name))
    return frozenset(node.id for node in names if isinstance(node.ctx, use))


@lru_cache(maxsize=1024)
def _names(source: str) -> _Names:
    try:
        tree = ast.parse(source)
    except SyntaxError:  # A cell that failed is in the history too.
        tree = ast.parse("")
    assigned, bound = set[str](), set[str]()
    waiting: list[ast.AST] = [tree]
    while waiting:
        node = waiting.pop()
        if isinstance(node, ast.Assign | ast.AnnAssign | ast.AugAssign):
            for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
                assigned |= _variables(target, ast.Store)
        elif isinstance(node, ast.For):
            bound |= _variables(node.target, ast.Store)
        if not isinstance(node, ast.FunctionDef | ast.ClassDef):
            waiting += ast.iter_child_nodes(node)
    return _Names(frozenset(assigned), frozenset(assigned | bound), _variables(tree, ast.Load))


class Typed:
    """Reads the cells that the kernel has run, or those of a script.

    Args:
        namespace: The notebook's `globals()`.
        declared: The parameters that the notebook lists, by which their cell is known.
    """

    def __init__(self, namespace: Mapping[str, object], declared: Collection[str]) -> None:
        self._namespace, self._declared = namespace, frozenset(declared)
        self._script: list[str] = []
        if "In" not in namespace and Path(file := str(namespace.get("__file__"))).is_file():
            self._script = re.split(r"(?m)^# %%.*\n", Path(file).read_text(encoding="utf-8"))

    @property
    def _history(self) -> list[str]:
        history = self._namespace.get("In", self._script)
        return history if isinstance(history, list) and any(history) else []

    def _cells(self) -> list[str]:
        """The latest run of the parameters cell, and every cell since."""
        history = self._history

        def likeness(index: int) -> tuple[bool, int, int]:
            listed = len(_names(history[index]).assigned & self._declared)
            return listed > 0 and not history[index].startswith(INJECTED), listed, index

        return history[max(range(len(history)), key=likeness) :] if history else []

    def _typed_cells(self) -> list[_Names]:
        first, *later = self._cells()
        return [_names(first), *(_names(cell) for cell in later if cell.startswith(INJECTED))]

    def parameters(self) -> frozenset[str]:
        """What the parameters cell and papermill set, less helpers that the cell itself reads."""
        if not self._history:
            return frozenset()
        cell, *injected = self._typed_cells()
        helpers = cell.read - self._declared
        return (cell.assigned - helpers).union(*(names.assigned for names in injected))

    def in_their_cell(self) -> frozenset[str]:
        """Everything that the parameters cell and papermill set. With no history, everything."""
        if not self._history:
            return frozenset(self._namespace)
        return frozenset().union(*(names.assigned for names in self._typed_cells()))

    def since(self) -> frozenset[str]:
        """Every variable that has been set from the parameters cell on."""
        if not self._history:
            return frozenset(self._namespace)
        return frozenset().union(*(_names(cell).bound for cell in self._cells()))

    def last_edit(self, names: Collection[str]) -> int:
        """The number of the latest cell that set one of these with `=`. A loop does not count."""
        cells = enumerate(self._history)
        return max((at for at, cell in cells if _names(cell).assigned & {*names}), default=0)
