"""A heuristic between no demand and equal bits: it favours whoever has had little so far."""

from typing import NamedTuple

import numpy as np

from mimo_ee import _checks as check
from mimo_ee._types import Floats
from mimo_ee.extensions.equal_service.frames import Frame, Schedule, bits
from mimo_ee.extensions.equal_service.pricing import Prices, equal_power, scan
from mimo_ee.extensions.equal_service.simple import round_robin
from mimo_ee.extensions.equal_service.station import Station
from mimo_ee.model.power import energy_per_bit

NEARBY = np.arange(-24, 16, 3)
"""The levels that each frame tries, in steps from round robin's."""
POWER_PRICES = np.array([0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 2])[:, None]
"""With power ∝ 1/β, users are ranked by their weight less the cost of their power, at each."""


class _Choice(NamedTuple):
    row: int
    users: np.ndarray
    per_hz: Floats


def _at_equal_power(levels: Floats, per_watt: Floats, gains: Floats, weights: Floats) -> _Choice:
    per_hz = np.log2(1 + levels * gains)
    scores = weights * per_hz
    value = np.sort(scores)[:, ::-1].cumsum(1)[:, : per_watt.shape[1]] * per_watt
    row, at = np.unravel_index(value.argmax(), value.shape)
    chosen = np.argsort(-scores[row], kind="stable")[: at + 1]
    return _Choice(int(row), chosen, per_hz[row, chosen])


def _at_inverse_power(levels: Floats, per_watt: Floats, gains: Floats, weights: Floats) -> _Choice:
    k = np.arange(1, per_watt.shape[1] + 1)
    scores = weights / weights.mean() - POWER_PRICES / gains / np.mean(1 / gains)
    order = np.argsort(-scores, kind="stable")[:, : len(k)]
    per_hz = np.log2(1 + levels[:, None] * (k / (1 / gains)[order].cumsum(1)))
    value = per_hz * weights[order].cumsum(1) * per_watt[:, None]  # level × price × K₁
    row, price, at = np.unravel_index(value.argmax(), value.shape)
    return _Choice(int(row), order[price, : at + 1], per_hz[row, price, at])


def weighted(
    station: Station, gains: Floats, nu: float, frames: int, *, inverse: bool = False
) -> Schedule:
    """Build `frames` frames in turn, weighting a user who has had y bits by y^−ν.

    Frame n uses n joules, so that the first ones fade. Powers are equal, or ∝ 1/β if `inverse`.
    """
    system, choose = station.system, _at_inverse_power if inverse else _at_equal_power
    usual = np.searchsorted(station.levels, round_robin(station, gains).levels[0])
    rows = (usual + NEARBY).clip(0, len(station.levels) - 1)
    levels, per_watt = station.levels[rows, None], station.band / station.watts[rows]
    so_far, schedule = np.ones(len(gains)), []
    for joules in range(1, check.integer("frames", frames, 1) + 1):
        row, chosen, per_hz = choose(levels, per_watt, gains, (so_far / so_far.min()) ** -nu)
        rates, symbols = np.zeros((2, len(gains)))
        symbols[chosen] = station.band[len(chosen) - 1] * system.bandwidth_hz
        rates[chosen] = symbols[chosen] * per_hz
        watts = station.watts[rows[row], len(chosen) - 1] + energy_per_bit(system) * rates.sum()
        schedule.append(Frame(rates, symbols, watts, joules / watts))
        so_far += rates * joules / watts
    return schedule


def proportional_bound(station: Station, gains: Floats, schedule: Schedule) -> float:
    """The most EE that equal power can have, with the bits in the proportions of `schedule`.

    Proportional fairness maximizes the geometric mean of the bits. That is at most their weighted
    mean, for any weights whose own geometric mean is 1, and a scan bounds the weighted mean.
    """
    each = bits(schedule)
    if not each.min() > 0:
        raise ValueError(f"a user is never served in {len(schedule)} frames; raise frames")
    weight = 1 / np.log2(1 + round_robin(station, gains).levels * gains)
    prices = Prices.on_bits(weight / np.exp(np.log(weight).mean()))
    value, _ = scan(station, gains, equal_power, prices)
    balance = np.exp(np.log(each).mean()) / each.mean()
    return station.ee(value / balance)
