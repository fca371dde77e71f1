"""Means and ratios with 95% intervals, over independent realizations."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv, stdtrit

from mimo_ee._types import Bits, Floats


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


def gain_percent(found: Floats, reference: float) -> Estimate:
    """How far the mean of `found` lies above a known value, in percent of that."""
    return mean(found).scaled(100 / reference, -100)


def difference(a: Estimate, b: Estimate) -> Estimate:
    """a − b, with an interval that allows for the worst ends of both."""
    return Estimate(a.value - b.value, a.low - b.high, a.high - b.low)


def share(successes: Bits) -> Estimate:
    """The share of successes, with Clopper and Pearson's interval, which never shrinks to a point.

    >>> [round(end, 4) for end in share(np.zeros(10, bool))]
    [0.0, 0.0, 0.3085]
    """
    wins, losses = int(successes.sum()), int((~successes).sum())
    low = float(betaincinv(wins, losses + 1, 0.025)) if wins else 0.0
    high = float(betaincinv(wins + 1, losses, 0.975)) if losses else 1.0
    return Estimate(wins / successes.size, low, high)


def spans(x: Sequence[float], y: Sequence[float], level: float) -> list[tuple[float, float]]:
    """Where a curve is at least `level`, joining its points by lines on a rising, logarithmic x.

    >>> [(round(a, 6), round(b, 6)) for a, b in spans([1, 100, 10_000], [3, 1, 3], level=2)]
    [(1.0, 10.0), (1000.0, 10000.0)]
    """
    ends = [float(x[0])] if y[0] >= level else []
    for (left, before), (right, after) in pairwise(zip(x, y, strict=True)):
        if (before >= level) != (after >= level):
            way = (level - before) / (after - before)
            ends.append(float(left * (right / left) ** way))
    if y[-1] >= level:
        ends.append(float(x[-1]))
    return list(zip(ends[::2], ends[1::2], strict=True))
