"""Input checks. Every error names the parameter at fault."""

import difflib
import math
from collections.abc import Iterable, Sequence
from functools import partial
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mimo_ee._types import Complexes, Floats

MAX_SIZE = 2048
"""The most antennas, and the most users, that the package accepts."""
MAX_GAIN = 1e40
"""With |snr_db| <= 1000, this keeps every product in the model inside double precision."""


def _refuse(name: str, allowed: str, value: object) -> ValueError:
    shown = value.item() if isinstance(value, np.generic) else value
    return ValueError(f"{name} must be {allowed}; got {shown!r}")


def integer(name: str, value: object, low: int, high: int | None = None) -> int:
    """Return `value` as an int in [low, high]. Whole floats such as 1e3 count."""
    whole = isinstance(value, Integral) or (isinstance(value, Real) and float(value).is_integer())
    if whole and not isinstance(value, bool):
        result = int(value)  # type: ignore[call-overload]
        if result >= low and (high is None or result <= high):
            return result
    span = f"of at least {low}" if high is None else f"from {low} to {high}"
    raise _refuse(name, f"a whole number {span}", value)


def number(
    name: str, value: object, low: float, high: float = math.inf, *, above: bool = False
) -> float:
    """Return `value` as a finite float in [low, high], or in (low, high] with `above`."""
    if isinstance(value, Real) and not isinstance(value, bool):
        result = float(value)
        if math.isfinite(result) and (result > low if above else result >= low) and result <= high:
            return result
    span = f"above {low:g}" if above else f"of at least {low:g}"
    span += f" and at most {high:g}" if high < math.inf else ""
    raise _refuse(name, f"a finite number {span}", value)


def choice(name: str, value: object, options: Sequence[str]) -> str:
    """Return the option that `value` names, whatever its letter case."""
    if isinstance(value, str) and value.strip().lower() in options:
        return value.strip().lower()
    raise _refuse(name, "one of " + ", ".join(options), value)


def known(name: str, names: Iterable[str], kind: str = "parameter") -> None:
    """Refuse a name that is not in `names`, and suggest the nearest."""
    names = list(names)
    if name not in names:
        near = difflib.get_close_matches(name.lower(), names, n=1, cutoff=0.5)
        hint = f"; did you mean {near[0]!r}?" if near else "."
        raise ValueError(f"unknown {kind} {name!r}{hint} Allowed: {', '.join(names) or 'none'}")


def name_of(function: object) -> str:
    """What to call a user's function in a message or a record."""
    function = function.func if isinstance(function, partial) else function
    return getattr(function, "__qualname__", type(function).__qualname__)


def as_array(name: str, values: ArrayLike | None, kinds: str, allowed: str) -> np.ndarray:
    """Return an array that is not empty, and whose `dtype.kind` is among `kinds`."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(f"{name} must be {allowed}; got rows of unequal length") from None
    if array.size == 0:
        raise ValueError(f"{name} must be {allowed}; got an empty one")
    if array.dtype.kind not in kinds:
        raise ValueError(f"{name} must be {allowed}; got values of type {array.dtype}")
    return array


def gains(values: ArrayLike | None, name: str = "gains") -> Floats:
    """Return one linear, non-negative number per user."""
    allowed = "a list of real numbers, one per user"
    array = as_array(name, values, "fiu", allowed)
    if array.ndim != 1 or array.size > MAX_SIZE:
        raise ValueError(f"{name} must be {allowed}, at most {MAX_SIZE}; got shape {array.shape}")
    array = np.array(array, dtype=np.float64)
    if not (array.min() >= 0 and array.max() <= MAX_GAIN):
        at = int(np.argmin((array >= 0) & (array <= MAX_GAIN)))
        raise ValueError(
            f"{name} must be linear (not dB), from 0 to {MAX_GAIN:g}; {name}[{at}] is {array[at]}"
        )
    return array


def channel(values: ArrayLike, antennas: int) -> Complexes:
    """Return a finite complex matrix with `antennas` rows."""
    allowed = f"a matrix of {antennas} antennas (System.antennas) × at most {MAX_SIZE} users"
    array = as_array("channel", values, "fiuc", allowed)
    if array.ndim != 2 or array.shape[0] != antennas or array.shape[1] > MAX_SIZE:
        raise ValueError(f"channel must be {allowed}; got shape {array.shape}")
    array = np.array(array, dtype=np.complex128, order="C")
    bad = np.argwhere(~(np.abs(array) <= MAX_GAIN**0.5))
    if len(bad):
        m, k = bad[0]
        raise ValueError(
            f"channel must be finite, with magnitudes up to {MAX_GAIN**0.5:g}; "
            f"channel[{m}, {k}] is {array[m, k]}"
        )
    return array


def indices(name: str, values: ArrayLike | None, size: int) -> NDArray[np.intp]:
    """Return distinct indices below `size`."""
    allowed = f"a list of distinct indices from 0 to {size - 1}"
    array = as_array(name, values, "iu", allowed)
    if array.ndim != 1 or array.min() < 0 or array.max() >= size or len(set(array)) < array.size:
        raise _refuse(name, allowed, array.tolist())
    return array.astype(np.intp)
