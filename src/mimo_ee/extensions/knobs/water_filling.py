"""The best users, antennas and powers together, under ZF with perfect CSI."""

from typing import NamedTuple

import numpy as np

from mimo_ee import _checks as check
from mimo_ee._types import Floats, Values
from mimo_ee.extensions.knobs.scoring import watts
from mimo_ee.model.bounds import net_rate
from mimo_ee.model.power import amplifier_power
from mimo_ee.model.system import System


class JointOptimum(NamedTuple):
    """The EE in bit/J, M₁, and the s of each served user, the strongest first."""

    ee: float
    antennas: int
    s: Floats


def water_fill(floors: Floats, total: Values) -> Floats:
    """Pour `total` over the floors, shape (..., K), and return the depths.

    >>> water_fill(np.array([1.0, 2.0, 6.0]), total=3)
    array([2., 1., 0.])
    """
    lowest = np.sort(floors, axis=-1)
    count = np.arange(1, floors.shape[-1] + 1)
    # The level if the lowest 1, 2, ..., K floors shared the water. A wrong guess is too high.
    levels = (total + lowest.cumsum(axis=-1)) / count
    return np.maximum(levels.min(axis=-1, keepdims=True) - floors, 0)


def best_powers(
    system: System, gains: Floats, antennas: np.ndarray, budget: float
) -> tuple[Floats, Floats]:
    """These users' best EE and powers, for each count in `antennas`."""
    k = len(gains)
    floors = 1 / np.outer(antennas - k, gains)  # counts × K₁
    most = water_fill(floors, budget)
    hertz = net_rate(system, k, 1, 1)  # a + b
    idle = watts(system, antennas, k, 0, 0)
    c = amplifier_power(system, 1) / system.snr
    s, q = most, np.zeros(len(antennas))
    while True:  # Dinkelbach's method
        rate = hertz * np.log2(1 + s / floors).sum(axis=1)
        total = s.sum(axis=1)
        last, q = q, rate / (idle + c * total)
        if not np.any(q > last * (1 + 1e-12)):
            return rate / watts(system, antennas, k, total, rate), s
        level = hertz / (q * c * np.log(2))
        s = np.clip(level[:, None] - floors, 0, most)


def joint_optimum(
    system: System,
    gains: Floats,
    budget: float,
) -> JointOptimum:
    """The best design whose values of s add up to `budget` or less."""
    if not (system.perfect_csi and system.zf_uplink and system.zf_downlink):
        raise ValueError("system must have perfect CSI, and ZF both ways")
    check.number("budget", budget, 0, above=True)
    gains, found = np.sort(gains)[::-1], []
    for k in range(1, min(len(gains), system.max_users) + 1):
        antennas = np.arange(k + 1, system.max_antennas + 1)
        ee, s = best_powers(system, gains[:k], antennas, budget)
        at = ee.argmax()
        found.append(JointOptimum(ee[at], antennas[at], s[at]))
    return max(found, key=lambda option: option.ee)
