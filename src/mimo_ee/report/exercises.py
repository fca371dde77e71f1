"""What a coding exercise needs: its gaps, its check, and the student's earlier answers."""

import json
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import NoReturn

import numpy as np
from numpy.typing import ArrayLike

Attempt = Callable[[], object]
Mistakes = Mapping[str, ArrayLike] | None


def todo() -> NoReturn:
    """Stands where the student's code goes."""
    raise NotImplementedError("replace each todo() with your own code, and run both cells again")


def verdict(
    attempt: Attempt, right: ArrayLike, mistakes: Mistakes = None, rtol: float = 1e-6
) -> str:
    """Judge what `attempt` returns. `mistakes` names the values that typical slips would give.

    >>> verdict(lambda: 20 * 3, 100 * 3, {"dB where a ratio belongs": 20 * 3})
    'Not right. The probable cause: dB where a ratio belongs.'
    """
    try:
        with np.errstate(all="ignore"):
            returned = attempt()
        found = np.asarray(returned, complex)
    except NotImplementedError as error:
        return f"Not done yet: {error}."
    except Exception as error:  # Whatever the student's code does, "Run All" goes on.
        return f"Not right. Your code raised {type(error).__name__}: {error}"

    def equals(value: ArrayLike) -> bool:
        zero = 1e-12 * np.nan_to_num(np.abs(value), posinf=0).max(initial=0)
        return found.shape == np.shape(value) and np.allclose(found, value, rtol, zero, True)

    if equals(right):
        return "Right."
    for cause, value in {**(mistakes or {}), "a wrong sign": -1.0 * np.asarray(right)}.items():
        if equals(value):
            return f"Not right. The probable cause: {cause}."
    if returned is None or found.shape != np.shape(right):
        given = "nothing" if returned is None else f"the shape {found.shape}"
        return f"Not right. Your code returns {given}, and should give the shape {np.shape(right)}."
    worst = np.abs(found - right).argmax()
    yours, ours = (np.real_if_close(np.ravel(value)[worst]) for value in (found, right))
    return f"Not right. Your code gives {yours:.6g} where {ours:.6g} is expected."


def check(
    attempt: Attempt, right: ArrayLike, mistakes: Mistakes = None, rtol: float = 1e-6
) -> None:
    """Print the `verdict`."""
    print(verdict(attempt, right, mistakes, rtol))


def earlier(name: str) -> Callable[..., object]:
    """The student's function `name`, as last saved in another chapter in this folder."""

    @cache
    def load() -> Callable[..., object]:
        for path in [*sorted(Path().glob("*.ipynb")), *sorted(Path().glob("notebooks/*.ipynb"))]:
            for cell in json.loads(path.read_bytes() or "{}").get("cells", []):
                source = "".join(cell["source"])
                if "answer" in cell["metadata"].get("tags", []) and f"def {name}(" in source:
                    if "todo()" in source:
                        raise NotImplementedError(f"finish {name} in {path.name}, and save it")
                    functions: dict[str, Callable[..., object]] = {}
                    exec(source, functions)
                    return functions[name]
        raise NotImplementedError(f"no chapter here has your {name}: paste it in place of earlier")

    return lambda *arguments, **keywords: load()(*arguments, **keywords)
