"""What a search returns."""

from typing import NamedTuple

from mimo_ee._types import Bits, Floats


class History(NamedTuple):
    """A row per iteration: the chosen sample's objective, and the p_i that it was drawn from."""

    ee: Floats
    probabilities: Floats | None = None


class Outcome(NamedTuple):
    """The best feasible vector that a search saw, and the work that it did."""

    x: Bits
    value: float
    iterations: int
    evaluations: int
    converged: bool
    upper_bound: float | None = None
    history: History | None = None
