"""Estimates as the columns of a table."""

from mimo_ee._types import Floats
from mimo_ee.study.statistics import Estimate, ratio


def columns(estimate: Estimate, name: str = "") -> dict[str, float]:
    """An estimate and its interval, as a table's main columns or under a name of their own.

    >>> columns(Estimate(2, 1, 3)), columns(Estimate(2, 1, 3), "gain")
    ({'mean': 2, 'low': 1, 'high': 3}, {'gain': 2, 'gain_low': 1, 'gain_high': 3})
    """
    names = (name, f"{name}_low", f"{name}_high") if name else ("mean", "low", "high")
    return dict(zip(names, estimate, strict=True))


def paired_gain(found: Floats, rival: Floats) -> Estimate:
    """How far the mean of `found` lies above that of `rival` on the same drops, in percent."""
    return ratio(found, rival).scaled(100, -100)
