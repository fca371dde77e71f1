"""The marks for compiled code. Numba is imported only when a `compiled` function is called.

Python calls a `compiled` function, and that calls the three kinds of helper: `formula`, `routine`
and `allocating`. A helper stays an ordinary Python function too.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial, wraps
from typing import ParamSpec, TypeVar

import numpy as np

_P = ParamSpec("_P")
_R = TypeVar("_R")
NOTICE = "mimo-ee: compiling the solver for this machine; this takes up to a minute"
TESTED = "numba>=0.61.2,<0.69"
helpers: dict[Callable[..., object], dict[str, bool]] = {}
"""Every helper so far, with its options for Numba."""


def _helper(function: Callable[..., object], **options: bool) -> Callable:
    helpers[function] = options
    return function


formula = partial(_helper, forceinline=True)
"""Is inlined. On numbers, arrays or vectors alike, so that the model is written only once.

An annotation cannot say that its result follows its arguments. So mypy checks a helper's body,
and leaves the type of a call to the caller.
"""
routine = partial(_helper, _nrt=False)
"""Allocates nothing, and so need not count references."""
allocating = partial(_helper, _nrt=True)
"""May make arrays and lists."""


def check_interrupt() -> None:
    """In compiled code, raise KeyboardInterrupt if Ctrl-C was pressed. It takes nanoseconds."""


@routine
def copy(source: np.ndarray, target: np.ndarray) -> None:
    """`target[:] = source`, which takes Numba seconds to compile."""
    for i in range(source.size):
        target[i] = source[i]


@contextmanager
def needing_numba() -> Iterator[None]:
    """Turn whatever goes wrong in importing or compiling into one line that names the way on."""
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:
        cause = f"{type(error).__name__}: {error}".splitlines()[0]
        raise ImportError(
            f"the compiled solvers cannot load ({cause}). Run pip install '{TESTED}', or do "
            "without them: Algorithms 1 and 2 on gains take backend='numpy' (--backend numpy)"
        ) from error


def compiled(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Compile on first use and keep the result on disk. Long loops must call `check_interrupt`.

    Return only numbers, and write arrays in place. Handing an array back runs Python code inside
    Numba, which turns a pending Ctrl-C into a SystemError. The function may also be a `routine`.
    """

    @cache
    @needing_numba()
    def machine_code() -> Callable[..., _R]:
        from mimo_ee._compile import jit

        return jit.dispatcher(function)

    return wraps(function)(lambda *arguments, **named: machine_code()(*arguments, **named))
