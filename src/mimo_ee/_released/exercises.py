"""The checks of the first class pack, whose chapters read each other's files."""

import json
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from mimo_ee.exercises import todo as todo

Attempt = Callable[[], object]
Mistakes = Mapping[str, ArrayLike] | None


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


def _answers(name: str) -> Iterator[tuple[Path, str]]:
    """Each notebook here that defines `name` in an answer, with the first such cell."""
    for path in [*sorted(Path().glob("*.ipynb")), *sorted(Path().glob("notebooks/*.ipynb"))]:
        for cell in json.loads(path.read_bytes() or "{}").get("cells", []):
            source = "".join(cell["source"])
            if "answer" in cell["metadata"].get("tags", []) and f"def {name}(" in source:
                yield path, source
                break


def earlier(name: str) -> Callable[..., object]:
    """The student's function `name`, as last saved in another chapter in this folder."""

    @cache
    def load() -> Callable[..., object]:
        found = dict(_answers(name))
        if not found:
            raise NotImplementedError(
                f"no chapter here has your {name}: paste it in place of earlier"
            )
        if len(found) > 1:
            raise NotImplementedError(
                f"{' and '.join(map(str, found))} each have a {name}: keep only one of them in "
                "this folder, or paste your function in place of earlier"
            )
        ((path, source),) = found.items()
        if "todo()" in source:
            raise NotImplementedError(f"finish {name} in {path.name}, and save it")
        functions: dict[str, Callable[..., object]] = {}
        exec(source, functions)
        return functions[name]

    return lambda *arguments, **keywords: load()(*arguments, **keywords)
