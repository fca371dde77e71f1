"""The experiments behind the verdicts that no figure's sweep supplies."""

import time
from dataclasses import replace
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from mimo_ee._types import Bits, Floats
from mimo_ee.model.bounds import rate_bounds
from mimo_ee.model.efficiency import Objective
from mimo_ee.model.measurement import Measured, measure_links
from mimo_ee.model.system import CHOICES
from mimo_ee.search.constraints import Constraints
from mimo_ee.search.exhaustive import exhaustive
from mimo_ee.search.learning import algorithm2
from mimo_ee.search.methods import parse_options
from mimo_ee.search.subset import subset_simulation
from mimo_ee.study.grid import Point
from mimo_ee.study.runs import stream

_ANTENNAS = 16


class BoundTrial(NamedTuple):
    """Measurement over closed form, with a row per fading draw and a column per user and SNR.

    A column's mean is the ratio. For the SINR, which is a function of two means, a row is that
    draw's first-order effect on it, so that the rows give its interval too.
    """

    rate: Floats
    sinr: Floats


def _against(measured: Measured, bound: Floats) -> BoundTrial:
    inverse, disturbance = 1 / measured.signal, measured.disturbance
    effect = inverse / inverse.mean(axis=0) + disturbance / disturbance.mean(axis=0) - 2
    promised_sinr = np.expm1(bound * np.log(2))
    return BoundTrial(measured.rate / bound, (1 - effect) * measured.sinr / promised_sinr)


def bound_trials(point: Point, draws: int, seed: int) -> dict[str, BoundTrial]:
    """Measure both links for one drop of users, and compare with each bound, by its name."""
    rng, found = np.random.default_rng(seed), dict[str, list[BoundTrial]]()
    gains, pairs = point.cell.draw_gains(rng), (("zf", "zf"), ("mrc", "mrt"))
    for csi, (uplink, downlink), snr_db in product(CHOICES["csi"], pairs, (0, 20, 40)):
        system = replace(point.system, snr_db=snr_db, csi=csi, uplink=uplink, downlink=downlink)
        links = f"{uplink.upper()} uplink", f"{downlink.upper()} downlink"
        measured = measure_links(system, gains, _ANTENNAS, draws, rng)
        bounds = rate_bounds(system, gains, _ANTENNAS)
        for link, trial in zip(links, map(_against, measured, bounds), strict=True):
            found.setdefault(f"{link}, {csi} CSI", []).append(trial)
    return {name: BoundTrial(*np.concatenate(parts, axis=-1)) for name, parts in found.items()}


class Tries(NamedTuple):
    """For each try: whether any direct draw was feasible, and whether every subset draw was."""

    direct: Bits
    subset: Bits


def sampling_tries(point: Point, tries: int, seed: int) -> Tries:
    """Draw a first population in both ways, again and again."""
    system, users = point.system, point.cell.users
    population = parse_options("algorithm2", point.options)[0].population
    half, level = np.full(users + system.antennas, 0.5), Constraints(system, users)

    def feasible(x: Bits) -> Bits:
        """(42), counted apart from the level function that the sampler trusts."""
        scheduled, active = x[:, :users].sum(axis=1), x[:, users:].sum(axis=1)
        return (scheduled >= 1) & (scheduled < active) & (active <= system.max_antennas)

    direct, subset = np.zeros((2, tries), bool)
    for index in range(tries):
        rng = stream(seed, index, 1)
        direct[index] = feasible(rng.random((population, half.size)) < half).any()
        samples = subset_simulation(half, level, population, rng).samples
        subset[index] = feasible(samples).sum() == population
    return Tries(direct, subset)


class Seconds(NamedTuple):
    """The CPU time of each run: inside φ, and in all."""

    objective: Floats
    total: Floats


def _timed(objective: Objective, spent: Floats, x: Bits) -> Floats:
    """φ, adding the time that it takes to the one number in `spent`."""
    start = time.process_time()
    values = objective(x)
    spent += time.process_time() - start
    return values


def timed_runs(point: Point, drops: int, seed: int) -> Seconds:
    """Time exhaustive search, or the NumPy Algorithm 2, which scores every feasible sample."""
    system, users = point.system, point.cell.users
    settings = parse_options("algorithm2", point.options)[0]
    seconds = Seconds(*np.zeros((2, drops)))
    for drop in (0, *range(drops)):  # The first run warms up, and is overwritten.
        gains, spent = point.cell.draw_gains(stream(seed, drop, 0)), np.zeros(())
        watch = partial(_timed, Objective(system, gains), spent)
        start = time.process_time()
        if point.method == "exhaustive":
            exhaustive(watch, system, users)
        else:
            size, level = users + system.antennas, Constraints(system, users)
            algorithm2(watch, size, level, settings, stream(seed, drop, 1))
        seconds.total[drop] = time.process_time() - start
        seconds.objective[drop] = spent
    return seconds
