"""The baseline of Figs 12 and 13: Björnson et al.'s equal-rate design, from its formulas.

Powers are inverted so that every user has the same SINR. That leaves three numbers to choose:
the antennas M, the users K, and ρ, which sets the transmit power.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from types import SimpleNamespace
from typing import cast

import numpy as np

from mimo_ee import _checks as check
from mimo_ee._compile import naming_the_formula
from mimo_ee._types import Count, Floats, Values
from mimo_ee.model.bounds import net_rate
from mimo_ee.model.channel import Cell
from mimo_ee.model.efficiency import violation
from mimo_ee.model.extra_power import require_same_at_any_snr
from mimo_ee.model.originals import require_originals
from mimo_ee.model.power import component_powers
from mimo_ee.model.system import System
from mimo_ee.search.assumptions import assumptions
from mimo_ee.study.drops import plain_cell

CELL = Cell(
    users=150,
    radius_m=250,
    min_distance_m=35,
    reference_distance_m=1,
    reference_gain_db=-35.3,
    path_loss_exponent=3.76,
    shadowing_db=0,
)
SYSTEM = System(antennas=220, amplifier="time_shared")
"""With `CELL`, the scenario of Section VI-D."""
SAME_POWER = ("per_user", "baseline_total", "cell_total")
"""Readings of the power that Section VI-D gives both methods: the same for each scheduled user,
the same total, or one share per user in the cell, which is more than the baseline's total."""


@dataclass(frozen=True)
class Design:
    """The baseline's choice: counts of antennas and users, ρ, and the EE in bit/J."""

    antennas: int
    users: int
    rho: float
    ee: float


def snr_db(rho: float, cell: Cell = CELL) -> float:
    """The mean p/σ² per user that spends the baseline's power at `rho`: ρS_β, in dB."""
    return 10 * math.log10(check.number("rho", rho, 0, above=True) * cell.mean_inverse_gain())


def _at_rho(system: System, rho: Values) -> System:
    """The system's numbers, with ρ times its transmit power. ρ may be an array."""
    numbers = {name: getattr(system, name) for name in system._record.dtype.names or ()}
    return cast(System, SimpleNamespace(**vars(system) | numbers | {"snr": rho * system.snr}))


@lru_cache(maxsize=16)
def _only_amplifiers_scale(system: System) -> bool:
    """Whether the amplifiers' power is proportional to ρ, and no other power depends on it."""
    point, rho = (system.max_antennas, system.max_users, 1e9), np.geomspace(1e-6, 1e6, 13)
    amplifiers, *circuits = component_powers(system, *point)
    watts = sum(component_powers(_at_rho(system, rho), *point))
    return np.allclose(watts, rho * amplifiers + sum(circuits), rtol=1e-12, atol=0)


def baseline_ee(system: System, antennas: Count, users: Count, rho: Values) -> Floats:
    """EE in bit/J, or zero for counts that break (42). `system.snr` must be S_β."""
    sinr = rho * np.maximum(antennas - users, 0)
    if not system.perfect_csi:
        tau = system.uplink_pilot_factor
        sinr = sinr / (1 + 1 / tau + 1 / (tau * users * rho))
    rate = users * net_rate(system, users, np.log2(1 + sinr), np.log2(1 + sinr))
    if _only_amplifiers_scale(system):
        amplifiers, *circuits = component_powers(system, antennas, users, rate)
        watts = rho * amplifiers + sum(circuits)
    else:
        watts = sum(component_powers(_at_rho(system, rho), antennas, users, rate))
    feasible = violation(antennas, users, system.max_antennas, system.max_users) == 0
    return np.where(feasible, rate / watts, 0.0)


def _best(system: System, antennas: Count, users: Count, rho: float | None) -> Design:
    """The best of some pairs of counts, each at its own best ρ unless that is fixed."""
    antennas, users = (np.ravel(counts) for counts in np.broadcast_arrays(antennas, users))
    low, high = np.full(users.shape, -30.0), np.full(users.shape, 30.0)
    for _ in range(0 if rho else 32):  # EE has one peak in ln ρ: bisect on the sign of its slope.
        middle = (low + high) / 2
        left, right = (
            baseline_ee(system, antennas, users, np.exp(middle + d)) for d in (-1e-5, 1e-5)
        )
        low, high = np.where(right > left, middle, low), np.where(right > left, high, middle)
    rhos = np.full(users.shape, rho) if rho else np.exp(low)
    values = baseline_ee(system, antennas, users, rhos)
    at = values.argmax()
    return Design(int(antennas[at]), int(users[at]), float(rhos[at]), float(values[at]))


def grid_search(system: System, users: int, rho: float | None) -> Design:
    """Try every pair of counts."""
    ms, ks = np.ogrid[2 : system.max_antennas + 1, 1 : users + 1]
    return _best(system, ms, ks, rho)


def alternate(system: System, users: int, rho: float | None) -> Design:
    """Optimize K, then M, each with ρ, until nothing improves.

    Björnson et al. step in K with M/K held, which follows the ridge of the surface. On whole
    numbers that can stall beside the peak, so steps with M, and with M − K, held are ours.
    """
    ks, ms = np.arange(1, users + 1), np.arange(2, system.max_antennas + 1)
    best, last = _best(system, 2, 1, rho), -1.0
    while best.ee > last:
        last = best.ee
        m, k = best.antennas, best.users
        lines = np.stack([np.round(ks * m / k), ks + m - k, np.full(users, m)])
        best = _best(system, lines, ks, rho)
        best = _best(system, ms, best.users, rho)
    return best


def bjornson_optimum(
    csi: str = "perfect", rho: float | None = None, *, system: System = SYSTEM, cell: Cell = CELL
) -> Design:
    """The baseline's best design, with `.antennas`, `.users`, `.rho` and `.ee` in bit/J.

    Args:
        csi: "perfect" uses alternating optimization, and "imperfect" a grid search. So does
            "perfect" if the power has steps.
        rho: Fix ρ, as along the axis of Figs 12 and 13. None optimizes it too.
        system: The hardware, with ZF on both links. Its `snr_db` and `csi` are not used, nor is
            `pilots`: the baseline has no idle users. An `extra_power_w` must not depend on
            the transmit power.
        cell: The geometry, and the most users that may be served.

    >>> design = bjornson_optimum(csi="perfect")
    >>> design.antennas, design.users, round(design.rho, 4)
    (165, 104, 0.8747)
    """
    if not (system.zf_uplink and system.zf_downlink):
        raise ValueError("system must have uplink and downlink 'zf' for this baseline")
    require_originals()
    if getattr(type(cell), "mean_inverse_gain", None) in (None, Cell.mean_inverse_gain):
        plain_cell(cell, "give it its own mean_inverse_gain, or give sweep gains=")
    rho = None if rho is None else check.number("rho", rho, 1e-30, 1e30)
    system = replace(system, csi=csi, snr_db=snr_db(1.0, cell), pilots="scheduled")
    require_same_at_any_snr(system, "the baseline")
    model = assumptions(system, cell.users)
    climbs = system.perfect_csi and model.one_peak and model.smooth_in_users
    with naming_the_formula():
        best = (alternate if climbs else grid_search)(system, cell.users, rho)
        others = baseline_ee(system, best.antennas, best.users, np.exp(np.linspace(-30, 30, 601)))
    if rho is None and others.max() > best.ee * (1 + 1e-6):
        raise ValueError("rho must be given: with the edited power, the EE has several peaks in it")
    return best
