"""What the parameters cell says: its type hints, and names that may be misspelled.

No value is read here. A parameter's value is that of the global which has its name.
"""

import ast
import inspect
import linecache
import re
from collections.abc import Collection, Mapping

import numpy as np
from IPython.core.getipython import get_ipython

from mimo_ee import _checks as check
from mimo_ee._compile.faults import USE_NUMPY
from mimo_ee.study.grid import AXES

CELL_MARK = re.compile(r"(?m)^# %%.*\n")
"""The line that begins a cell in a script."""
_PAPERMILLS = "# Parameters\n"
_OF_A_SWEEP = (*AXES, "realizations", "gains", "extra_power_w", "tx_power_dbm")
_VALUES = (type(None), int, float, str, list, tuple, dict, range, np.ndarray, np.generic)


def _parsed(source: str) -> ast.Module:
    try:
        return ast.parse(re.sub(r"(?m)^[%!].*", "", source))  # Such as %%time
    except SyntaxError:  # A cell that failed is in the history too.
        return ast.parse("")


def _names(tree: ast.AST, use: type[ast.expr_context]) -> set[str]:
    names = (node for node in ast.walk(tree) if isinstance(node, ast.Name))
    return {node.id for node in names if isinstance(node.ctx, use)}


def _assigned(cell: ast.Module) -> set[str]:
    lines = (line for line in cell.body if isinstance(line, ast.Assign | ast.AnnAssign))
    return {name for line in lines for name in _names(line, ast.Store)}


def _hinted(cell: ast.Module) -> dict[str, str]:
    lines = (line for line in cell.body if isinstance(line, ast.AnnAssign))
    return {ast.unparse(line.target): ast.unparse(line.annotation) for line in lines}


def _cells(namespace: Mapping[str, object]) -> tuple[ast.Module, ast.Module]:
    """The parameters cell as it was last run, and the one that papermill added just after it.

    It is known by setting `seed` and `output_dir`, with a type hint. Either cell may be empty.
    """
    shell = get_ipython()
    if shell and shell.history_manager and shell.user_ns is namespace:
        sources = shell.history_manager.input_hist_raw
    else:
        sources = CELL_MARK.split("".join(linecache.getlines(str(namespace.get("__file__")))))
    marks = {"seed", "output_dir"}
    for source, after in reversed(list(zip(sources, [*sources[1:], ""], strict=False))):
        cell = _parsed(source if "output_dir" in source else "")
        if marks <= _assigned(cell) and marks & _hinted(cell).keys():
            return cell, _parsed(after if after.startswith(_PAPERMILLS) else "")
    return _parsed(""), _parsed("")


def hints(namespace: Mapping[str, object]) -> dict[str, str]:
    """Each parameter's type hint, as text. From Python 3.14 on, only the cell itself has them."""
    kept = namespace.get("__annotations__")
    kept = kept if isinstance(kept, dict) else {}
    texts = {name: inspect.formatannotation(hint) for name, hint in kept.items()}
    return _hinted(_cells(namespace)[0]) | texts


def names(namespace: Mapping[str, object]) -> set[str]:
    """What that cell and papermill set, less the helpers that the cell itself reads."""
    cell, added = _cells(namespace)
    helpers = _names(cell, ast.Load) - {*_OF_A_SWEEP}
    return ((_assigned(cell) - helpers) | _assigned(added)) & namespace.keys()


def without_effect(name: str) -> str:
    return (
        f"{name} cannot take effect here: this notebook sets it itself, or nothing that it "
        f"computes depends on it. Take it out, and run `del {name}` or restart the kernel."
    )


def refuse_strays(
    namespace: Mapping[str, object], given: Collection[str], taken: Collection[str]
) -> None:
    """Stop at a name that was given as a parameter, and that the notebook does not take."""
    for name in sorted({*given} - {*taken}):
        if name == "backend":
            raise ValueError(f"backend is no parameter here. {USE_NUMPY}")
        if name in _OF_A_SWEEP:
            raise ValueError(without_effect(name))
        if isinstance(namespace[name], _VALUES) and not name.startswith(("_", "PAPERMILL_")):
            try:
                check.known(name, taken)
            except ValueError as error:
                own = "A variable of your own can go in any other cell."
                raise ValueError(f"{error}. {own}") from None
