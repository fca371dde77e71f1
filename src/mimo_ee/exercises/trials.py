"""The inputs that a check tries: how they are varied, and how one is shown to the student."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict, replace

import numpy as np
from numpy.random import Generator

from mimo_ee._types import Complexes, Floats
from mimo_ee.model.system import System

Trial = dict[str, object]
"""A function's arguments, in order."""
DRAWN = 12
"""How many trials of an exercise have all their arguments drawn at random."""


def varied(usual: Trial, **others: Iterable[object]) -> Iterator[Trial]:
    """The usual trial, and then one argument changed at a time."""
    yield usual
    for name, values in others.items():
        for value in values:
            yield usual | {name: value}


def one_field_each(system: System, **others: object) -> list[System]:
    return [replace(system, **{name: value}) for name, value in others.items()]  # type: ignore[arg-type]


def number(rng: Generator, low: float, high: float) -> float:
    """Three digits, so that the input that is shown is the one that was tried."""
    return float(f"{rng.uniform(low, high):.3g}")


def count(rng: Generator, low: int, high: int) -> int:
    return int(rng.integers(low, high, endpoint=True))


def decades(rng: Generator, size: int, low: float, high: float) -> Floats:
    """Numbers that are spread evenly in decibels."""
    logs = rng.uniform(np.log10(low), np.log10(high), size)
    return np.array([float(f"{10**log:.3g}") for log in logs])


def matrix(rng: Generator, rows: int, columns: int) -> Complexes:
    return rng.normal(size=(rows, columns, 2)).round(1) @ np.array([1, 1j])


def _changed_fields(system: System) -> dict[str, object]:
    usual = asdict(System())
    return {name: value for name, value in asdict(system).items() if value != usual[name]}


def as_code(value: object) -> str:
    """A value as one would type it.

    >>> as_code([np.array([1.0, 2.5]), System(rf_chains=4)])
    '[np.array([1.0, 2.5]), System(rf_chains=4)]'
    """
    if isinstance(value, np.ndarray):
        return f"np.array({value.tolist()})"
    if isinstance(value, System):
        return as_call("System", _changed_fields(value))
    if isinstance(value, list):
        return f"[{', '.join(map(as_code, value))}]"
    return getattr(value, "__name__", repr(value))


def as_call(name: str, trial: Trial) -> str:
    return f"{name}({', '.join(f'{key}={as_code(value)}' for key, value in trial.items())})"


def differences(first: Trial, second: Trial) -> list[str]:
    """The arguments, or a system's fields, in which two trials differ."""
    names = []
    for name in first | second:
        one, other = first.get(name), second.get(name)
        if isinstance(one, System) and isinstance(other, System):
            names += [f"{name}.{field}" for field in differences(asdict(one), asdict(other))]
        elif as_code(one) != as_code(other):
            names.append(name)
    return names
