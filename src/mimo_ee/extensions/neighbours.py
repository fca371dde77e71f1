"""Ours: zero forcing among cells that interfere with each other and share their pilots.

`gains[j, l, k]` is the gain between station j and user k of cell l. Cells of one group use the
same pilots, so their users of the same k are heard as one. Powers are in units of σ².
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mimo_ee import _checks as check
from mimo_ee._audience import counted
from mimo_ee._types import Count, Floats
from mimo_ee.model import bounds, estimation
from mimo_ee.model.channel import Cell, complex_normal
from mimo_ee.model.efficiency import bits_per_joule
from mimo_ee.model.processing import combiner
from mimo_ee.model.system import Links, System
from mimo_ee.study.drops import plain_cell
from mimo_ee.study.runs import stream

Groups = NDArray[np.intp]
"""The group of each cell, from 0."""
SIDE = 4
PLACES = np.array(list(product(range(SIDE), repeat=2)))
"""The column and the row of each square cell. The grid wraps around, so none is at an edge."""
ALONE = 0
"""The `reuse` of cells that do not hear each other."""


def pilot_groups(reuse: int, places: NDArray[np.intp] = PLACES) -> Groups:
    """Spread `reuse` sets of pilots over square cells, each set as thinly as it can be.

    >>> pilot_groups(4)[:8]
    array([0, 1, 0, 1, 2, 3, 2, 3])
    """
    x, y = places.T
    patterns = {1: 0 * x, 2: (x + y) % 2, 4: 2 * (x % 2) + y % 2, 16: 4 * (x % 4) + y % 4}
    if reuse not in (ALONE, *patterns):
        raise ValueError(f"reuse must be 1, 2, 4 or 16, or 0 for a cell alone; got {reuse!r}")
    return patterns[reuse or 1]


def draw_network(cell: Cell, rng: np.random.Generator) -> Floats:
    """The gains in squares as large as `cell`'s disc, with each cell's strongest user first.

    A user's shadowing is drawn again until its own station is the one that it hears best.
    """
    cell = plain_cell(cell, "only sweep and plan take other users, as gains=")
    width_m = np.sqrt(np.pi) * cell.radius_m
    home = np.repeat(np.arange(len(PLACES)), cell.users)
    offsets, again = np.empty((home.size, 2)), np.ones(home.size, bool)
    while again.any():
        offsets[again] = rng.uniform(-0.5, 0.5, (again.sum(), 2))
        again = width_m * np.linalg.norm(offsets, axis=-1) < cell.min_distance_m
    apart = (PLACES[home] + offsets - PLACES[:, None] + SIDE / 2) % SIDE - SIDE / 2
    median = cell.median_gain(width_m * np.linalg.norm(apart, axis=-1))  # stations × all users

    gains, again = median.copy(), np.ones(home.size, bool)
    while again.any():
        shadowing_db = rng.normal(0, cell.shadowing_db, (len(PLACES), again.sum()))
        gains[:, again] = median[:, again] * np.float_power(10, shadowing_db / 10)
        again = gains[home, np.arange(home.size)] < gains.max(axis=0)
    gains = gains.reshape(len(PLACES), len(PLACES), cell.users)
    return np.take_along_axis(gains, np.argsort(-_own(gains))[None], axis=-1)


def _own(links: Floats) -> Floats:
    """Between each station and its own users: cells × K."""
    return np.einsum("jjk->jk", links)


def with_pilots_for(system: System, groups: Groups) -> System:
    """The system with estimated channels, and uplink pilots long enough to tell groups apart."""
    if not (system.zf_uplink and system.zf_downlink and system.pilots == "scheduled"):
        raise ValueError("with neighbours, uplink and downlink must be 'zf' and pilots 'scheduled'")
    factor = system.uplink_pilot_factor * (groups.max() + 1)
    return replace(system, csi="imperfect", uplink_pilot_factor=factor)


def sinr_bounds(system: System, gains: Floats, groups: Groups, antennas: Count) -> Links[Floats]:
    """(27) and (31) with neighbours, shape (..., cells, K). `antennas` may have shape (..., 1, 1).

    >>> sinr_bounds(System(snr_db=0), np.ones((1, 1, 1)), np.array([0]), antennas=4).uplink
    array([[1.]])
    """
    users, snr = gains.shape[-1], system.snr
    shared = gains * (groups[:, None] == groups)[..., None]
    heard = shared.sum(axis=1, keepdims=True)
    of_sum = bounds.variances(with_pilots_for(system, groups), heard, snr, users)
    part = shared / heard
    estimate = part**2 * of_sum.estimate
    error = gains * (1 - part) + part**2 * of_sum.error  # β − β̂, without its rounding

    own, foreign = _own(estimate), estimate * (1 - np.eye(len(groups)))[..., None]
    load = snr * error.sum(axis=(1, 2))[:, None]
    up = bounds.uplink_terms(True, antennas, users, own, _own(error), snr, load)
    down = bounds.downlink_terms(True, antennas, users, own, error.sum(axis=0), snr, users * snr)
    focused = (antennas - users) * snr
    return Links(
        uplink=np.divide(up.signal, focused * foreign.sum(axis=1) + up.disturbance),
        downlink=np.divide(down.signal, focused * foreign.sum(axis=0) + down.disturbance),
    )


def simulated_sinr(
    system: System, gains: Floats, groups: Groups, draws: int, rng: np.random.Generator
) -> Links[Floats]:
    """What `sinr_bounds` should equal with every antenna on, found with no variance formula.

    The signal is what arrives through the mean gain of a user's beam. The rest is disturbance.
    """
    cells, _, users = gains.shape
    book = estimation.pilot_matrix((groups.max() + 1) * users, system.uplink_pilot_factor)
    pilots = np.stack([book[:, group * users : (group + 1) * users] for group in groups])
    everyone = gains.reshape(cells, 1, cells * users)
    channel = complex_normal((draws, cells, system.antennas, cells * users), rng) * everyone**0.5
    received = estimation.received_pilots(channel, np.hstack(list(pilots)), system.snr, rng)
    beams = combiner(received @ pilots, "zf")  # The estimates' scale would cancel below.
    beams /= np.sqrt(np.mean(np.sum(abs(beams) ** 2, axis=-1, keepdims=True), axis=0))

    through = (beams @ channel).reshape(draws, cells * users, cells * users)  # beam × user
    signal, power = abs(through.mean(axis=0).diagonal()) ** 2, np.mean(abs(through) ** 2, axis=0)
    up, down = (signal / (power.sum(axis) - signal + 1 / system.snr) for axis in (1, 0))
    return Links(up.reshape(cells, users), down.reshape(cells, users))


def efficiencies(system: System, gains: Floats, reuse: int, turns: Floats) -> Floats:
    """The network's bit/J at [M₁, K₁], if each cell serves its first K₁ users. Zero breaks (42).

    Those users take the pilots in the order of their `turns`, which is cells × users.
    """
    groups = pilot_groups(reuse)
    framed = with_pilots_for(system, groups)
    if reuse == ALONE:
        gains = gains * np.eye(len(groups))[..., None]
    ee = np.zeros((system.max_antennas + 1, min(framed.max_users, gains.shape[-1]) + 1))
    for users in range(1, ee.shape[1]):
        served = np.take_along_axis(gains, np.argsort(turns[:, :users])[None], axis=-1)
        antennas = np.arange(users + 1, len(ee))
        sinrs = sinr_bounds(system, served, groups, antennas[:, None, None])
        up, down = (bounds.spectral_efficiency(sinr).sum(axis=(1, 2)) for sinr in sinrs)
        rate = bounds.net_rate(framed, users, up, down) / len(groups)
        ee[antennas, users] = bits_per_joule(framed, antennas, users, rate)
    return ee


def best_counts(
    system: System,
    cell: Cell,
    reuse: Sequence[int],
    rf_chains: Sequence[int | None],
    snr_db: Sequence[float],
    realizations: int,
    seed: int,
) -> pd.DataFrame:
    """One row for each drop and case: the best M₁ and K₁ for all cells to share, and their EE."""
    limits = sorted({replace(system, rf_chains=limit).max_antennas for limit in rf_chains})
    systems = [replace(system, rf_chains=limits[-1], snr_db=snr) for snr in snr_db]

    def rows(drop: int) -> Iterator[tuple[float, ...]]:
        rng = stream(check.integer("seed", seed, 0), drop, 0)
        gains, turns = draw_network(cell, rng), rng.random((len(PLACES), cell.users))
        for sets, case in product(reuse, systems):
            ee = efficiencies(case, gains, sets, turns)
            for limit in limits:
                antennas, users = divmod(int(ee[: limit + 1].argmax()), ee.shape[1])
                yield drop, sets, limit, case.snr_db, ee[antennas, users], antennas, users

    drops = counted(range(check.integer("realizations", realizations, 1)), "drop")
    columns = ["drop", "reuse", "rf_chains", "snr_db", "ee", "selected_antennas", "selected_users"]
    return pd.DataFrame([row for drop in drops for row in rows(drop)], columns=columns)
