"""The marks for compiled code. Numba is imported only when a `compiled` function is called.

Python calls a `compiled` function, and that calls the three kinds of helper: `formula`, `routine`
and `allocating`. A helper stays an ordinary Python function too.
"""

import multiprocessing
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial, wraps
from types import SimpleNamespace
from typing import Any, ParamSpec, TypeVar

import numpy as np

from mimo_ee._compile.faults import USE_NUMPY, FormulaError, not_compiled, not_run

_P = ParamSpec("_P")
_R = TypeVar("_R")
NOTICE = "mimo-ee: compiling the solver for this machine; this takes up to a minute"
TESTED = "numba>=0.61.2,<0.69"
helpers: dict[Callable[..., object], dict[str, bool]] = {}
"""Every helper so far, with its options for Numba."""


def formula(function: Callable[_P, object]) -> Callable[_P, Any]:
    """Is inlined. On numbers, arrays or vectors alike, so that the model is written only once.

    mypy checks its arguments. Its result is whichever of the three it was given, which no
    annotation can say and compiled code cannot cast, so that type is left to the caller.
    """
    helpers[function] = {"forceinline": True}
    return function


def routine(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Allocates nothing, and so need not count references."""
    helpers[function] = {"_nrt": False}
    return function


def allocating(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """May make arrays and lists."""
    helpers[function] = {"_nrt": True}
    return function


def check_interrupt() -> None:
    """In compiled code, raise KeyboardInterrupt if Ctrl-C was pressed. It takes nanoseconds."""


@routine
def copy(source: np.ndarray, target: np.ndarray) -> None:
    """`target[:] = source`, which takes Numba seconds to compile."""
    for i in range(source.size):
        target[i] = source[i]


def formulas() -> list[Callable[..., object]]:
    return [helper for helper in helpers if helper.__module__.startswith("mimo_ee.model.")]


@contextmanager
def naming_the_formula() -> Iterator[None]:
    """If one of the model's formulas fails in Python, say which, and where."""
    try:
        yield
    except (MemoryError, FormulaError):
        raise
    except Exception as error:
        if fault := not_run(error, formulas()):
            raise fault from error
        raise


@contextmanager
def needing_numba() -> Iterator[None]:
    """Turn whatever goes wrong in importing or compiling into one line that names the way on."""
    try:
        yield
    except (MemoryError, FormulaError):
        raise
    except Exception as error:
        if fault := not_compiled(error, formulas()) or not_compiled(error, helpers):
            raise fault from None  # Numba's own account runs to pages.
        cause = f"{type(error).__name__}: {error}".splitlines()[0]
        raise ImportError(
            f"the compiled solvers cannot load ({cause}). Run pip install '{TESTED}', or do "
            "without them: Algorithms 1 and 2 on gains take backend='numpy' (--backend numpy)"
        ) from error


def _with_attributes(argument: object) -> object:
    """Compiled code reads a record's fields as attributes, and Python cannot."""
    if not (isinstance(argument, np.ndarray) and (names := argument.dtype.names)):
        return argument
    return np.array([SimpleNamespace(**{name: row[name] for name in names}) for row in argument])


def in_python(function: Callable[..., _R], /, *arguments: object, **named: object) -> _R:
    """Run a `compiled` function without compiling it."""
    with naming_the_formula(), np.errstate(all="ignore"):
        return function(*map(_with_attributes, arguments), **named)


def compiled(function: Callable[_P, _R], *, vectors: bool = False) -> Callable[_P, _R]:
    """Compile on first use and keep the result on disk. Long loops must call `check_interrupt`.

    Return only numbers, and write arrays in place. Handing an array back runs Python code inside
    Numba, which turns a pending Ctrl-C into a SystemError. The function may also be a `routine`.

    If a formula does not compile, the function runs as Python, with a warning. One that uses
    `vectors` cannot, and raises FormulaError.
    """
    faults: list[FormulaError] = []

    @cache
    @needing_numba()
    def machine_code() -> Callable[..., _R]:
        from mimo_ee._compile import jit

        return jit.dispatcher(function)

    @wraps(function)
    def call(*arguments: _P.args, **named: _P.kwargs) -> _R:
        if not faults:
            try:
                return machine_code()(*arguments, **named)
            except FormulaError as fault:
                faults.append(fault)
                if not vectors and multiprocessing.current_process().name == "MainProcess":
                    slowly = "This solver goes on in plain Python, which is far slower."
                    warnings.warn(f"{fault} {slowly}", stacklevel=1)
        if vectors:
            raise FormulaError(f"{faults[0]} {USE_NUMPY}")
        return in_python(function, *arguments, **named)

    return call


on_vectors = partial(compiled, vectors=True)
