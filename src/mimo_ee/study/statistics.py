"""Means and ratios with 95% intervals, over independent realizations."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from mimo_ee._checks import Floats


class Estimate(NamedTuple):
    """A value and its interval. From one realization the interval is unbounded."""

    value: float
    low: float
    high: float

    @classmethod
    def exactly(cls, value: float) -> "Estimate":
        return cls(value, value, value)

    def scaled(self, factor: float, shift: float = 0.0) -> "Estimate":
        """factor × self + shift."""
        ends = sorted((factor * self.low + shift, factor * self.high + shift))
        return Estimate(factor * self.value + shift, *ends)


def mean(samples: Floats) -> Estimate:
    """The mean, with Student's t interval.

    >>> [round(end, 3) for end in mean(np.array([1.0, 2.0, 3.0]))]
    [2.0, -0.484, 4.484]
    """
    centre, n = float(np.mean(samples)), len(samples)
    half = float(stdtrit(n - 1, 0.975) * np.std(samples, ddof=1) / n**0.5) if n > 1 else np.inf
    return Estimate(centre, centre - half, centre + half)


def ratio(top: Floats, bottom: Floats) -> Estimate:
    """The ratio of the means of paired samples, with the delta method's interval."""
    value = float(np.mean(top) / np.mean(bottom))
    error = mean((top - value * bottom) / np.mean(bottom))
    return Estimate(value, value + error.low - error.value, value + error.high - error.value)


def shortfall_percent(found: Floats, reference: Floats) -> Estimate:
    """How far the mean of `found` lies below that of `reference`, in percent of the latter."""
    return ratio(reference - found, reference).scaled(100)
