"""The frames that are worth most at given prices, under each rule for the powers.

A frame's value V is the sum over its users of weight × rate + bonus × bandwidth, per watt. If the
prices average out over a fair schedule, the largest V bounds that schedule's bits per joule.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mimo_ee._types import Floats
from mimo_ee.extensions.equal_service.station import Kind, Station

RANGES = 6
"""A scan offers one kind from each of this many ranges of K₁, so that its offers differ."""


class Prices(NamedTuple):
    """For each user, a weight on its rate and a bonus for being on the air."""

    weight: Floats
    bonus: Floats

    @classmethod
    def on_bits(cls, weight: Floats) -> "Prices":
        return cls(weight, np.zeros(len(weight)))

    @classmethod
    def on_airtime(cls, bonus: Floats) -> "Prices":
        return cls(np.ones(len(bonus)), bonus)


class Sums(NamedTuple):
    """The best priced sum in bit/s/Hz, level × K₁, and the users' levels at a row and column.

    With unequal powers a row's level is the mean of its users', and a sum may be overstated.
    """

    best: Floats
    levels: Callable[[int, int], Floats]


Rule = Callable[[Station, Floats, Prices], Sums]


def equal_power(station: Station, gains: Floats, prices: Prices) -> Sums:
    """The paper's rule. At each level, a sort finds the best users for every K₁."""
    per_hz = np.log2(1 + station.levels[:, None] * gains)
    sums = station.top_sums(prices.weight * per_hz + prices.bonus)
    return Sums(sums, lambda row, _: np.full(len(gains), station.levels[row]))


def any_powers(station: Station, gains: Floats, prices: Prices) -> Sums:
    """Lagrange's bound: sell a frame's power, and let users buy it."""
    water = station.levels[:, None]
    power_price = 1 / (water * np.log(2))  # one row for each
    levels = np.maximum(prices.weight * water - 1 / gains, 0)
    earned = prices.weight * np.log2(1 + levels * gains) + prices.bonus
    net = station.top_sums(earned - power_price * levels)
    # Between two prices, a frame's users buy this mean level.
    demand = -np.diff(net, axis=0) / np.diff(power_price, axis=0)
    demand /= station.counts
    at = np.array([d.searchsorted(station.levels) for d in demand.T]).T
    sold = power_price[at, 0] * station.levels[:, None] * station.counts
    sums = np.take_along_axis(net, at, 0) + sold  # level × K₁
    return Sums(sums, lambda row, column: levels[at[row, column]])


def inverse_power(station: Station, gains: Floats, prices: Prices) -> Sums:
    """The baseline's rule, power ∝ 1/β. Price bits or airtime, not both.

    All have one rate, so a group is a point: (Σ 1/β, Σ prices). Each
    price on power gives a line that no group lies above. So the corners
    where those lines meet are at least as good as any group.
    """
    on_airtime, k = prices.bonus.any(), station.counts
    worth = prices.bonus if on_airtime else prices.weight
    # If all are worth the same, the strongest win at every price.
    trials = np.append(0, np.logspace(-4, 3, 71) if np.ptp(worth) else [])
    power_price = trials[:, None] / np.mean(1 / gains)
    net = station.top_sums(worth - power_price / gains)
    least = -station.top_sums(-1 / gains[None])
    corners = -np.diff(net, axis=0) / np.diff(power_price, axis=0)
    need = np.vstack([corners, least]).clip(min=least)
    earned = net + power_price * need
    reach = k / need  # corner × K₁: the SINR at a level of 1

    def sums(level: Floats) -> Floats:
        per_hz = np.log2(1 + level * reach)
        return per_hz * k + earned if on_airtime else per_hz * earned

    def levels(row: int, column: int) -> Floats:
        level = station.levels[row]
        return level * reach[sums(level)[:, column].argmax(), column] / gains

    # A few levels at a time are quicker, since they fit in the cache.
    parts = np.array_split(station.levels[:, None, None], len(trials))
    return Sums(np.vstack([sums(part).max(1) for part in parts]), levels)


def scan(station: Station, gains: Floats, rule: Rule, prices: Prices) -> tuple[float, list[Kind]]:
    """A bound on V in bit/s/Hz per watt, and the kinds with the largest V, the best first."""
    sums = rule(station, gains, prices)
    value = station.band * sums.best / station.watts  # level × K₁
    rows, tops = value.argmax(0), value.max(0)
    ranges = np.array_split(station.counts - 1, min(RANGES, len(tops)))
    picks = sorted((part[tops[part].argmax()] for part in ranges), key=lambda at: -tops[at])
    kinds = [
        Kind(at + 1, station.antennas[rows[at], at], sums.levels(rows[at], at)) for at in picks
    ]
    return np.max(station.band * sums.best / station.least_w), kinds
