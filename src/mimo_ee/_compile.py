"""Numba compilation with a disk cache that cannot go stale."""

import ast
import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.extending import register_jitable

_PACKAGE = Path(__file__).parent
SOLVER_SOURCES = ("_compile.py", "model/*.py", "search/*.py")

formula = register_jitable(forceinline=True, error_model="numpy")
"""Marks a formula that serves both NumPy and compiled code, so that it is written once."""


@cache
def source_digest(*patterns: str) -> str:
    """Hash the code in the package's files that match `patterns`, less comments and docstrings."""
    digest = hashlib.sha256()
    for path in sorted({path for pattern in patterns for path in _PACKAGE.glob(pattern)}):
        tree = ast.parse(path.read_bytes())
        for node in ast.walk(tree):
            if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
                node.value.value = None
        digest.update(ast.dump(tree).encode())
    return digest.hexdigest()[:16]


def compiled(function: Callable[..., Any]) -> Any:
    """Compile on first use and keep the result on disk.

    Numba watches only the file that defines a function, so an edit to a formula that it calls
    would go unseen. Its cache files are named after `__qualname__`, which gets a digest here.

    Return only numbers, and write arrays in place. Handing an array back runs Python code inside
    Numba, which turns a pending Ctrl-C into a SystemError.
    """
    folder = function.__module__.split(".")[1]
    function.__qualname__ += "_" + source_digest(*SOLVER_SOURCES, f"{folder}/*.py")
    try:
        return numba.njit(cache=True, error_model="numpy")(function)
    except RuntimeError:  # Numba found no writable folder for its cache.
        return numba.njit(error_model="numpy")(function)
