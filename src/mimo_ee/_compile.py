"""Numba compilation that says when it happens, heeds Ctrl-C, and cannot go stale on disk."""

import ast
import hashlib
import logging
import multiprocessing
import pickle
import sys
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import ParamSpec, TypeVar

import numba
from numba.core import event, serialize
from numba.core.caching import FunctionCache
from numba.extending import register_jitable

from mimo_ee._audience import live_notebook
from mimo_ee._interrupt import check_interrupt as check_interrupt
from mimo_ee._interrupt import safely_interrupted

_P = ParamSpec("_P")
_R = TypeVar("_R")
_PACKAGE = Path(__file__).parent
SOLVER_SOURCES = ("_compile.py", "_interrupt.py", "model/*.py", "search/*.py")
NOTICE = "mimo-ee: compiling the solver for this machine; this takes up to a minute"

formula: Callable[[Callable[..., object]], Callable] = register_jitable(
    forceinline=True, error_model="numpy"
)
"""Marks a formula that serves both NumPy and compiled code, so that it is written once.

Its result is a number or an array as its arguments are, which an annotation cannot say. So mypy
checks a formula's body, and leaves the type of a call to the caller.
"""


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


class _CacheFiles:
    """Stands in for Numba's index and data files: one file a signature, behind a checksum.

    A damaged entry is a miss, and a failure to write one is ignored.
    """

    def __init__(self, folder: str, name: str) -> None:
        self.folder = Path(folder)
        self.name = name

    def _path(self, key: object) -> Path:
        identity = repr((key, numba.__version__, sys.implementation.cache_tag))
        return self.folder / f"{self.name}-{hashlib.sha256(identity.encode()).hexdigest()[:16]}.nbc"

    def load(self, key: object) -> object:
        with suppress(OSError):
            content = self._path(key).read_bytes()
            checksum, payload = content[:32], content[32:]
            if checksum == hashlib.sha256(payload).digest():
                return pickle.loads(payload)
        return None

    def save(self, key: object, code: object) -> None:
        payload = serialize.dumps(code)
        temporary = self.folder / f"{uuid.uuid4().hex}.part"
        try:
            temporary.write_bytes(hashlib.sha256(payload).digest() + payload)
            temporary.replace(self._path(key))
        finally:
            temporary.unlink(missing_ok=True)


class _Cache(FunctionCache):
    """Numba watches only the file that defines a function, so it would miss an edit to a formula
    that the function calls. Here an entry is named after a digest of all the code in reach.
    """

    def __init__(self, function: Callable[..., object]) -> None:
        super().__init__(function)
        _, folder, module = function.__module__.split(".")
        digest = source_digest(*SOLVER_SOURCES, f"{folder}/*.py")
        self._cache_file = _CacheFiles(self.cache_path, f"{module}.{function.__name__}-{digest}")

    def save_overload(self, sig: object, data: object) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)


class _Notice(event.Listener):
    """Logs `NOTICE` at the package's first compilation, unless this process is a worker."""

    given = False

    def on_start(self, happening: event.Event) -> None:
        module = happening.data["dispatcher"].py_func.__module__
        if self.given or not str(module).startswith("mimo_ee."):
            return
        self.given = True
        batch = live_notebook() is False  # It would keep the notice as a cell's output.
        if multiprocessing.current_process().name == "MainProcess" and not batch:
            logging.getLogger("mimo_ee").warning(NOTICE)

    def on_end(self, happening: event.Event) -> None:
        pass


_notice = _Notice()
event.register("numba:compile", _notice)


def compiled(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Compile on first use and keep the result on disk. Long loops must call `check_interrupt`.

    Return only numbers, and write arrays in place. Handing an array back runs Python code inside
    Numba, which turns a pending Ctrl-C into a SystemError.
    """
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return function
    dispatcher = numba.njit(error_model="numpy")(function)
    dispatcher.compile = safely_interrupted()(dispatcher.compile)  # type: ignore[method-assign]
    with suppress(RuntimeError):  # Numba found no writable folder for its cache.
        dispatcher._cache = _Cache(function)  # type: ignore[attr-defined]
    return dispatcher
