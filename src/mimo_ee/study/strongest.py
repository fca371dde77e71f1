"""Serve the strongest users, and choose the two counts: a quick search over many drops. Ours.

It allows what the other solvers do not: a total transmit power that the scheduled users share,
however many they are. With ZF and perfect CSI the strongest users are the best, for equal powers
and for power ∝ 1/β. Otherwise its EE is that of a feasible selection, and so at most the optimum.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from mimo_ee._compile import allocating, check_interrupt, compiled
from mimo_ee._types import Floats
from mimo_ee.model.allocation import allocation_weights
from mimo_ee.model.bounds import downlink_terms, net_rate, uplink_load, uplink_terms, variances
from mimo_ee.model.channel import Cell, each_drop
from mimo_ee.model.efficiency import bits_per_joule
from mimo_ee.model.extra_power import require_same_at_any_snr
from mimo_ee.model.originals import require_originals
from mimo_ee.model.system import System
from mimo_ee.search.assumptions import assumptions
from mimo_ee.study.grid import Point
from mimo_ee.study.runs import FIELDS

SCAN = "strongest_first"
PAST_THE_PEAK = 0.95
"""A drop stops adding users once its EE has fallen to this share of its best, unless an edited
power model has steps."""
_FOUND = ("ee", "last_ee", "selected_antennas", "selected_users", "fairness")


@allocating
def _unit_sinrs(system: System, gains: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Each link's SINRs for an array gain of one: M − K under ZF, and M − 1 otherwise."""
    users, load = gains.size, 0.0
    scale = system.snr / weights.mean()
    estimates, errors, up, down = np.empty((4, users))
    for k in range(users):
        estimates[k], errors[k] = variances(system, gains[k], scale * weights[k], users)
        load += uplink_load(system.zf_uplink, estimates[k], errors[k], scale * weights[k])
    up_antennas = 1 + (users if system.zf_uplink else 1)
    down_antennas = 1 + (users if system.zf_downlink else 1)
    for k in range(users):
        user = estimates[k], errors[k], scale * weights[k]
        sinr = uplink_terms(system.zf_uplink, up_antennas, users, *user, load)
        up[k] = sinr.signal / sinr.disturbance
        sinr = downlink_terms(system.zf_downlink, down_antennas, users, *user, users * system.snr)
        down[k] = sinr.signal / sinr.disturbance
    return up, down


@allocating
def _bits(unit_sinrs: Floats, array_gain: int) -> float:
    """Σ log₂(1 + SINR), as the logarithm of a product. It is kept less one, for low SNR."""
    nats = product = 0.0
    for sinr in unit_sinrs:
        product += array_gain * sinr * (1 + product)
        if product > 1e100:
            nats += np.log1p(product)
            product = 0.0
    return (nats + np.log1p(product)) / np.log(2)


@allocating
def _rate(system: System, up: Floats, down: Floats, antennas: int, users: int) -> float:
    """The bit/s of the users whose unit SINRs are given, when `users` are scheduled."""
    uplink = _bits(up, antennas - (users if system.zf_uplink else 1))
    downlink = _bits(down, antennas - (users if system.zf_downlink else 1))
    return net_rate(system, users, uplink, downlink)


@allocating
def _climb(system: System, up: Floats, down: Floats, start: int) -> tuple[float, int]:
    """The best EE and M₁ for these users. EE has one peak in M₁."""
    users, antennas = up.size, start
    ee = bits_per_joule(system, start, users, _rate(system, up, down, start, users))
    for step in (1, -1):
        while users < antennas + step <= system.max_antennas:
            rate = _rate(system, up, down, antennas + step, users)
            trial = bits_per_joule(system, antennas + step, users, rate)
            if trial <= ee:
                break
            ee = trial
            antennas += step
        if antennas != start:
            break
    return ee, antennas


@allocating
def _try_all(system: System, up: Floats, down: Floats) -> tuple[float, int]:
    """The same for an EE that may have several peaks."""
    users, best, best_antennas = up.size, -1.0, 0
    for antennas in range(users + 1, system.max_antennas + 1):
        ee = bits_per_joule(system, antennas, users, _rate(system, up, down, antennas, users))
        if ee > best:
            best, best_antennas = ee, antennas
    return best, best_antennas


@compiled
def _run(
    records: NDArray[np.void],
    gains: Floats,
    weights: Floats,
    smooth: bool,
    stop: float,
    out: Floats,
) -> None:
    """Fill a row of `_FOUND` for each drop. Record k is the system that serves k + 1 users."""
    for drop in range(len(gains)):
        check_interrupt()
        best, best_antennas, best_users, antennas = -1.0, 0, 0, 1
        for users in range(1, records.size + 1):
            system = records[users - 1]
            up, down = _unit_sinrs(system, gains[drop, :users], weights[drop, :users])
            if smooth:
                ee, antennas = _climb(system, up, down, min(antennas + 1, system.max_antennas))
            else:
                ee, antennas = _try_all(system, up, down)
            if ee > best:
                best, best_antennas, best_users = ee, antennas, users
            if smooth and ee < stop * best:
                break

        system = records[best_users - 1]
        up, down = _unit_sinrs(system, gains[drop, :best_users], weights[drop, :best_users])
        total = _rate(system, up, down, best_antennas, best_users)
        squares = 0.0
        for k in range(best_users):
            rate = _rate(system, up[k : k + 1], down[k : k + 1], best_antennas, best_users)
            squares += (rate / total) ** 2
        out[drop, 0] = out[drop, 1] = best
        out[drop, 2] = best_antennas
        out[drop, 3] = best_users
        out[drop, 4] = 1 / (gains.shape[1] * squares)


@lru_cache(maxsize=4)
def _drops(
    cell: Cell, allocation: str, antennas: int, realizations: int, seed: int
) -> tuple[Floats, Floats]:
    """The gains and power weights that a sweep draws: one row per drop, strongest user first."""
    gains, weights = np.ones((2, realizations, cell.users))
    for drop, (drawn, rng) in enumerate(each_drop(cell.draw_gains, seed, range(realizations))):
        gains[drop] = drawn
        if (unequal := allocation_weights(allocation, drawn, antennas, rng)) is not None:
            weights[drop] = unequal
    order = np.argsort(-gains, axis=1)
    return np.take_along_axis(gains, order, axis=1), np.take_along_axis(weights, order, axis=1)


def scan(point: Point, realizations: int, seed: int, shares: float | None = None) -> Floats:
    """One row per drop, a column for each of `FIELDS`. Those that a scan lacks are NaN.

    `shares` is the total power in units of p. None gives one p for each scheduled user.
    """
    require_originals()
    system = point.system.serving(point.cell.users)
    model = assumptions(system, point.cell.users)
    if not (model.made_of_formulas and model.array_gain):
        raise ValueError(
            f"method {SCAN!r} cannot run the edited model/bounds.py: it needs rates of "
            "log2(1 + SINR), with each SINR proportional to M - K under ZF and to M - 1 otherwise"
        )
    records = np.repeat(system._record, min(point.cell.users, system.max_users))
    if shares is not None:
        require_same_at_any_snr(system, "sharing a total power")
        records["snr"] *= shares / np.arange(1, records.size + 1)
    drops = _drops(point.cell, point.allocation, system.antennas, realizations, seed)
    found = np.empty((realizations, len(_FOUND)))
    _run(records, *drops, model.one_peak and model.smooth_in_users, PAST_THE_PEAK, found)
    rows = np.full((realizations, len(FIELDS)), np.nan)
    rows[:, [FIELDS.index(name) for name in _FOUND]] = found
    return rows
