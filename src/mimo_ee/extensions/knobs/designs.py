"""A design for each setting of the three knobs. With imperfect CSI they are heuristics.

`gains` is always drops × K. To compare two knobs at the same radiated power, give one design's
`total` to the other as its `budget`.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from mimo_ee._types import Count, Floats, Values
from mimo_ee.extensions.knobs.scoring import sum_rate, watts
from mimo_ee.extensions.knobs.water_filling import water_fill
from mimo_ee.model.system import System

LENGTHS = (0, 20, 40, 60, 80, 110, 150, 200, 270, 360, 480)
"""The pilot lengths to try, in symbols. No pilot is shorter than K₁, so 0 is the paper's."""
EQUAL, FILLED = (0,), (0, 1, 4)
"""Splits of the power to try. Each is a factor on water-filling's floors, or 0 for equal shares."""


class Design(NamedTuple):
    """Each drop's EE in bit/J, K₁, M₁ and total of s, and the pilot length that all share."""

    ee: Floats
    users: np.ndarray
    antennas: np.ndarray
    total: Floats
    length: int

    @property
    def pilot_symbols(self) -> np.ndarray:
        return np.maximum(self.users, self.length)


def with_pilots(system: System, length: int, users: int) -> System:
    """`system` with `length` uplink pilot symbols, or one for each user if that is more."""
    return replace(system, uplink_pilot_factor=max(length / users, 1))


def pilot_lengths(system: System) -> list[int]:
    """The `LENGTHS` that leave room for data on the uplink."""
    room = system.uplink_share * system.coherence_symbols
    return [length for length in LENGTHS if length < room]


def _best_rate(
    system: System,
    gains: Floats,
    antennas: Count,
    total: Values,
    splits: Sequence[float],
    cap: float,
) -> Floats:
    """The best sum rate among a few ways to share out `total`."""
    k, water, rates = gains.shape[-1], np.expand_dims(total, -1), []
    for factor in splits:
        if factor:
            s = water_fill(factor / (np.expand_dims(antennas - k, -1) * gains), water)
        else:
            s = water / k
        rates.append(sum_rate(system, gains, antennas, s, cap))
    return np.max(rates, axis=0)


def take_turns(
    system: System,
    gains: Floats,
    users: int,
    *,
    length: int = 0,
    splits: Sequence[float] = EQUAL,
    cap: float = np.inf,
) -> Design:
    """No selection: every chain is on, and the cell is served in order, `users` at a time."""
    drops, count = gains.shape
    antennas, total = system.max_antennas, users * system.snr
    turns = np.arange(0, count, users)[:, None] + np.arange(users)
    served = gains[:, turns % count]  # drops × turns × K₁
    system = with_pilots(system, length, users)
    rate = _best_rate(system, served, antennas, total, splits, cap).mean(axis=1)
    ee = rate / watts(system, antennas, users, total, rate)
    return Design(
        ee, np.full(drops, users), np.full(drops, antennas), np.full(drops, total), length
    )


def select(
    system: System,
    gains: Floats,
    budget: Floats | None = None,
    *,
    length: int = 0,
    splits: Sequence[float] = EQUAL,
    cap: float = np.inf,
) -> Design:
    """Sort and scan. Users have p each, or spend their drop's `budget`."""
    gains = -np.sort(-gains)[:, None, :]  # drops × 1 × K
    values, counts = [], []
    for k in range(1, min(gains.shape[-1], system.max_users) + 1):
        antennas = np.arange(k + 1, system.max_antennas + 1)
        total = k * system.snr if budget is None else budget[:, None]
        here = with_pilots(system, length, k)
        strongest = gains[..., :k]
        rate = _best_rate(here, strongest, antennas, total, splits, cap)
        ee = rate / watts(here, antennas, k, total, rate)  # drops × counts
        values.append(ee.max(axis=1))
        counts.append(antennas[ee.argmax(axis=1)])
    at = np.argmax(values, axis=0)
    users, active = at + 1, np.array(counts)[at, np.arange(len(at))]
    spent = np.asarray(users * system.snr if budget is None else budget, float)
    return Design(np.max(values, axis=0), users, active, spent, length)


def with_best_pilots(system: System, design: Callable[..., Design], *by_drop: Floats) -> Design:
    """`design(*by_drop, length=...)` at the pilot length that is best on every fifth drop."""
    fifth = [values[::5] for values in by_drop]
    best = max(pilot_lengths(system), key=lambda length: design(*fifth, length=length).ee.mean())
    return design(*by_drop, length=best)


def designs(system: System, gains: Floats, cap: float = np.inf) -> dict[str, Design]:
    """Every design of the chapter at one operating point, named by the knobs that it turns.

    After selection, power control has the total of "select". In "select+shares" that total is
    shared equally, and "all, lean" has the total of "select+pilots". Pilots need imperfect CSI.
    """
    counts = range(1, min(gains.shape[1], system.max_users) + 1)
    users = max(counts, key=lambda k: take_turns(system, gains, k, cap=cap).ee.mean())
    turns = partial(take_turns, system, users=users, cap=cap)
    chosen = partial(select, system, cap=cap)
    filled = (1,) if system.perfect_csi else FILLED
    paper = chosen(gains)
    found = {
        "none": turns(gains),
        "select": paper,
        "power": turns(gains, splits=filled),
        "select+shares": chosen(gains, paper.total),
        "select+power": chosen(gains, paper.total, splits=filled),
    }
    if system.perfect_csi:
        return found
    both = with_best_pilots(system, chosen, gains)
    three = with_best_pilots(system, partial(chosen, splits=filled), gains, paper.total)
    return found | {
        "pilots": with_best_pilots(system, turns, gains),
        "select+pilots": both,
        "all": three,
        "all, lean": chosen(gains, both.total, length=three.length, splits=filled),
    }
