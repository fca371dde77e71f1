"""What an exercise is: a right function, inputs to try, and the slips that people make."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from mimo_ee._types import Complexes
from mimo_ee.exercises.trials import Trial

Function = Callable[..., object]


class NotNumbersError(Exception):
    """The answer returned something that cannot be compared. The text says what."""


def as_numbers(returned: object) -> Complexes:
    if returned is None:
        raise NotNumbersError("returns nothing")
    try:
        values = np.asarray(returned)
    except ValueError:
        raise NotNumbersError("returns several things of different shapes") from None
    if values.dtype.kind not in "biufc":
        raise NotNumbersError(f"returns a {type(returned).__name__}, where numbers are expected")
    return values.astype(complex)


def shown(values: Complexes) -> str:
    """Numbers for a message, with enough digits to show any difference that counts."""
    return np.array2string(
        np.real_if_close(values), separator=", ", formatter={"all": "{:.8g}".format}
    ).replace("\n", "")


BAIT = 1e30


@dataclass(frozen=True)
class Trap:
    """A fault that leaves the numbers right, since what the answer should not try never wins.

    Attributes:
        name: The earlier function through which the answer tries things.
        baited: Given the student's, a stand-in that gives `BAIT` for whatever should not be tried.
        fault: What an answer that returns the bait has done.
    """

    name: str
    baited: Callable[[Function], Function]
    fault: str


@dataclass(frozen=True, kw_only=True)
class Exercise:
    """An exercise whose answer gives the same numbers on every call.

    Attributes:
        reference: A right answer, under the name that the student's has.
        trials: Its inputs, the simplest first. Those that differ from the first in one argument
            show where an answer goes wrong.
        slips: Wrong answers, each under its cause.
        needs: The earlier exercises whose functions the answer may call.
        trap: A last test of an answer whose numbers agree.
        is_called_often: Whether a later exercise calls it again and again with the same arrays,
            so that it must not change them.
        takes_columns: Whether a column of K numbers counts as K numbers. It must not where a later
            exercise would broadcast it.
    """

    reference: Function
    trials: Callable[[Generator], Iterable[Trial]]
    slips: Mapping[str, Function]
    needs: tuple["Exercise", ...] = ()
    trap: Trap | None = None
    is_called_often: bool = False
    takes_columns: bool = True
    rtol: float = 1e-6
    atol: float = 1e-10

    @property
    def name(self) -> str:
        return self.reference.__name__

    def run(self, answer: Function, trial: Trial) -> Complexes:
        """The arguments go by position, since a student may rename them."""
        return as_numbers(answer(*trial.values()))

    def mismatch(self, found: Complexes, trial: Trial, slip: Function | None = None) -> str:
        """How what `run` gave differs from the right result, or from a slip's. Empty if not."""
        expected = self.run(slip or self.reference, trial)
        is_flat = expected.ndim == 0 or (expected.ndim == 1 and self.takes_columns)
        if is_flat and found.squeeze().shape == expected.squeeze().shape:
            found = found.reshape(expected.shape)
        if found.shape != expected.shape:
            given, wanted = (
                f"the shape {values.shape}" if values.ndim else "one number"
                for values in (found, expected)
            )
            return f"gives {given}, where {wanted} is expected"
        if np.allclose(found, expected, self.rtol, self.atol, equal_nan=True):
            return ""
        return f"gives {shown(found)}, where {shown(expected)} is expected"
