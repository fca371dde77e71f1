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
BLOCK = 100_000
"""The most drops × antennas × users to scan at once. Arrays that fit the cache are far quicker."""


class Design(NamedTuple):
    """Each drop's EE in bit/J, K₁, M₁ and total of s, and the pilot length that all share.

    `powered` counts those of the K₁ users whose s is not zero. The others are silent.
    """

    ee: Floats
    users: np.ndarray
    antennas: np.ndarray
    total: Floats
    length: int
    powered: np.ndarray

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


def _best_split(
    system: System,
    gains: Floats,
    antennas: Count,
    total: Values,
    splits: Sequence[float],
    cap: float,
    silent: bool,
) -> tuple[Floats, np.ndarray]:
    """The best sum rate among a few ways to share out `total`, and the users that it powers."""
    k, water = gains.shape[-1], np.expand_dims(total, -1)
    best = np.zeros(np.broadcast_shapes(gains.shape[:-1], np.shape(antennas)))
    powered = np.zeros(best.shape, int)
    for factor in splits:
        if factor:  # Scaling the water, and not the floors, needs one sort for all antennas.
            scale = factor / np.expand_dims(antennas - k, -1)
            s = scale * water_fill(1 / gains, water / scale)
        else:
            s = water / k
        count = np.count_nonzero(s, axis=-1) if factor else k
        if np.any(allowed := silent | (count == k)):
            rate = allowed * sum_rate(system, gains, antennas, s, cap)
            best, powered = np.maximum(rate, best), np.where(rate > best, count, powered)
    return best, powered


def take_turns(
    system: System,
    gains: Floats,
    budget: Floats | None = None,
    *,
    users: int,
    length: int = 0,
    splits: Sequence[float] = EQUAL,
    cap: float = np.inf,
    silent: bool = True,
) -> Design:
    """No selection: every chain is on, and the cell is served in order, `users` at a time.

    They have p each, or share their drop's `budget`. Unless `silent` users are allowed, the
    weakest of a turn may get no power only by missing it, and then take no pilot symbol.
    """
    drops, count = gains.shape
    antennas = system.max_antennas
    total = np.full(drops, users * system.snr) if budget is None else budget
    turns = np.arange(0, count, users)[:, None] + np.arange(users)
    served = -np.sort(-gains[:, turns % count])  # drops × turns × K₁
    options = []
    for k in [users] if silent else range(1, users + 1):
        here, sent = with_pilots(system, length, k), total[:, None]
        rate, powered = _best_split(here, served[..., :k], antennas, sent, splits, cap, silent)
        options.append(np.broadcast_arrays(rate, watts(here, antennas, k, sent, rate), k, powered))
    stacked = np.array(options)  # counts × quantities × drops × turns
    best = stacked[:, :1].argmax(axis=0, keepdims=True)
    rate, drawn, scheduled, powered = np.take_along_axis(stacked, best, axis=0)[0].mean(axis=-1)
    return Design(rate / drawn, scheduled, np.full(drops, antennas), total, length, powered)


def select(
    system: System,
    gains: Floats,
    budget: Floats | None = None,
    *,
    length: int = 0,
    splits: Sequence[float] = EQUAL,
    cap: float = np.inf,
    silent: bool = True,
) -> Design:
    """Sort and scan. Users have p each, or spend their drop's `budget`.

    A `silent` user is scheduled with no power, which lengthens the others' pilots.
    """
    counts = range(1, min(gains.shape[-1], system.max_users) + 1)
    gains = -np.sort(-gains)[:, None, :]  # drops × 1 × K
    ee = np.zeros((len(gains), len(counts)))
    active, powered = np.zeros((2, *ee.shape), int)
    drops = np.arange(len(gains))
    step = max(BLOCK // (system.max_antennas * len(counts)), 1)
    for k in counts:
        antennas = np.arange(k + 1, system.max_antennas + 1)
        here = with_pilots(system, length, k)
        for some in np.split(drops, drops[step::step]):
            total = k * system.snr if budget is None else budget[some, None]
            strongest = gains[some, :, :k]
            rate, on = _best_split(here, strongest, antennas, total, splits, cap, silent)
            scores = rate / watts(here, antennas, k, total, rate)  # drops × antennas
            best = np.arange(len(some)), scores.argmax(axis=1)
            ee[some, k - 1], powered[some, k - 1] = scores[best], on[best]
            active[some, k - 1] = antennas[best[1]]
    at = ee.argmax(axis=1)
    spent = np.asarray((at + 1) * system.snr if budget is None else budget, float)
    return Design(ee[drops, at], at + 1, active[drops, at], spent, length, powered[drops, at])


def with_best_pilots(system: System, design: Callable[..., Design], *by_drop: Floats) -> Design:
    """`design(*by_drop, length=...)`, with the pilots lengthened until the EE falls.

    The length is judged on every fifth drop.
    """
    fifth = [values[::5] for values in by_drop]
    found: dict[int, float] = {}
    for length in pilot_lengths(system):
        found[length] = design(*fifth, length=length).ee.mean()
        if found[length] < max(found.values()):
            break
    return design(*by_drop, length=max(found, key=found.__getitem__))


def _turns(
    system: System, gains: Floats, budget: Floats | None, cap: float
) -> Callable[..., Design]:
    """`take_turns`, with as many users at a time as is best on average at equal powers."""
    turns = partial(take_turns, system, cap=cap)
    counts = range(1, min(gains.shape[1], system.max_users) + 1)
    return partial(turns, users=max(counts, key=lambda k: turns(gains, budget, users=k).ee.mean()))


def designs(system: System, gains: Floats, cap: float = np.inf) -> dict[str, Design]:
    """Every design of the chapter at one operating point, named by the knobs that it turns.

    Pilots need imperfect CSI, and so do the designs on equal terms, which have no silent user:

    - "none, equal", "pilots, equal", "power, equal" and "all" radiate the total of "select".
    - "select+power, equal" and "all, lean" radiate the total of "select+pilots".

    The others show what the terms change. "none", "pilots" and "power" radiate p for each user of
    a turn. "select+power" has the total of "select", and "select+power, lean" that of
    "select+pilots". Wherever these control the power, they may have silent users.
    "select+shares" shares the total of "select" equally.
    """
    turns, chosen = _turns(system, gains, None, cap), partial(select, system, cap=cap)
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
    controlled = partial(chosen, splits=filled, silent=False)
    matched = _turns(system, gains, paper.total, cap)
    both = with_best_pilots(system, chosen, gains)
    three = with_best_pilots(system, controlled, gains, paper.total)
    return found | {
        "pilots": with_best_pilots(system, turns, gains),
        "select+pilots": both,
        "all": three,
        "all, lean": controlled(gains, both.total, length=three.length),
        "none, equal": matched(gains, paper.total),
        "pilots, equal": with_best_pilots(system, matched, gains, paper.total),
        "power, equal": matched(gains, paper.total, splits=filled, silent=False),
        "select+power, equal": controlled(gains, both.total),
        "select+power, lean": chosen(gains, both.total, splits=filled),
    }
