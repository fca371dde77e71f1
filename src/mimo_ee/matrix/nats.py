"""Σ ln(1 + SINR) for many candidates at once, with the same bits on every processor."""

import math

import numpy as np

from mimo_ee._compile import allocating, check_interrupt, formula
from mimo_ee._types import Floats

_ROOT_2 = math.sqrt(2)
_LN_2 = 0.6931471805599453
_SERIES = (1 / 13, 1 / 11, 1 / 9, 1 / 7, 1 / 5, 1 / 3, 1.0)
_LARGEST = 1e300


@formula
def log1p(x: float) -> float:
    """ln(1 + x) to 13 digits, for x from 0 to 10³⁰⁰, with the same bits on every processor.

    With 2ⁿ the power of two nearest to y = 1 + x, it is n·ln 2 + 2·artanh((y − 2ⁿ)/(y + 2ⁿ)).

    >>> round(float(log1p(math.e - 1)), 12)
    1.0
    """
    biased = np.float64((1 + x) * _ROOT_2).view(np.int64) >> 52
    power = np.int64(biased << 52).view(np.float64)
    z = (x + (1 - power)) / (x + (1 + power))
    series = 1 / 15
    for coefficient in _SERIES:
        series = series * (z * z) + coefficient
    return float(np.int32(biased - 1023) * _LN_2 + 2 * z * series)


@allocating
def sum_nats(sinr: Floats, table: Floats, a: int) -> None:
    """Fill row `a` of `table`, which starts at zero, from `sinr`: users × candidates.

    The factors 1 + SINR are multiplied first, so a candidate takes one logarithm unless they
    overflow. An SINR that rounding has ruined gives NaN, which no search prefers.
    """
    check_interrupt()
    users, width = sinr.shape
    for i in range(users):
        for b in range(width):
            table[a, b] += sinr[i, b] * (1 + table[a, b])
    for b in range(width):
        usable = (table[a, b] >= 0) & (table[a, b] < _LARGEST)
        table[a, b] = log1p(table[a, b]) if usable else -1.0
    for b in range(width):
        if table[a, b] < 0:
            table[a, b] = 0.0
            for i in range(users):
                table[a, b] += log1p(sinr[i, b]) if 0 <= sinr[i, b] < _LARGEST else np.nan
