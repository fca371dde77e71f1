"""The instructor's key to the homework: each seed's answers, and what counts as right."""

import itertools
import math
import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cache
from unittest.mock import patch

import numpy as np

from mimo_ee import Cell, System, energy_efficiency, solve, sweep
from mimo_ee.exercises.homework import POPULATIONS, SYSTEM
from mimo_ee.model.bounds import net_rate, rate_bounds
from mimo_ee.model.efficiency import bits_per_joule
from mimo_ee.model.power import total_power

FREE = replace(SYSTEM, rf_chains=None)
TOLERANCE = 0.01
GUIDE = """\
Marking guide: 4 marks per question, 2 for the numbers (within 1%) and 2 for the reasoning.
Do not charge twice for an error that is carried forward.
1. The rate is a logarithm of the gain, so each 3 dB adds at most one bit.
2. An antenna costs about 1 W, and adds less rate than the one before. If the student's best is 60,
   the users are so weak that rate still grows almost in proportion: accept that reason.
3. Pilots are sent at the same power as data, so at low SNR the estimates are mostly noise. At high
   SNR the loss is about 3 dB of SINR, which is one bit out of many.
4. One run says little: many seeds and cells are needed, and the cost counts as well as the EE.
   These numbers repeat only with the same release of the package.
5. The student's own sort and scan, not a call to solve. With the two counts fixed, a stronger user
   adds rate, takes none from the others, and costs only the energy of the extra bits.
6. Any criterion will do if it was written first and the verdict follows it. The interval is the
   paired one, and the percentage is of the EE with no limit."""

Numbers = Mapping[str, float]


def _percent_below(value: float, base: float) -> float:
    return 100 * (1 - value / base)


DERIVED: dict[str, tuple[Callable[..., float], list[str]]] = {
    "power_w": (lambda rate: total_power(SYSTEM, 15, 8, rate * 1e6), ["sum_rate_mbit_s"]),
    "ee_mbit_j": (lambda rate, watts: rate / watts, ["sum_rate_mbit_s", "power_w"]),
    "loss_at_0_db_percent": (_percent_below, ["estimated_0", "known_0"]),
    "loss_at_40_db_percent": (_percent_below, ["estimated_40", "known_40"]),
    **{
        f"gap_{n}_percent": (_percent_below, [f"ee_{n}_mbit_j", "limited_ee_mbit_j"])
        for n in POPULATIONS
    },
    "loss_low_mbit_j": (lambda loss, half: loss - half, ["loss_mbit_j", "half_interval"]),
    "loss_high_mbit_j": (lambda loss, half: loss + half, ["loss_mbit_j", "half_interval"]),
    "loss_percent": (lambda loss, ee: 100 * loss / ee, ["loss_mbit_j", "mean_unlimited"]),
}
"""The answers that follow from other numbers: each one's formula, and its arguments."""


def _eight(system: System, gains: np.ndarray, antennas: int = 15) -> float:
    return energy_efficiency(system, gains, users=range(8), active_antennas=antennas) / 1e6


def completed(steps: Numbers) -> Numbers:
    """These numbers, with the answers that follow from them."""
    key = dict(steps)
    for place, (formula, arguments) in DERIVED.items():
        key[place] = formula(*(key[name] for name in arguments))
    return key


def _runs(seed: int, backend: str) -> Numbers:
    """Question 4. Each backend draws its own samples, so the teacher's shell must not choose."""
    key: dict[str, float] = {}
    gains = Cell(users=50).draw_gains(seed)
    with patch.dict(os.environ, MIMO_EE_BACKEND=backend):
        for n in POPULATIONS:
            run = solve(SYSTEM, gains, seed=seed, population=n, max_iterations=60)
            key[f"ee_{n}_mbit_j"], key[f"evaluations_{n}"] = run.ee / 1e6, run.evaluations
    return key


@cache
def with_numpy(seed: int) -> Numbers:
    """What changes in a kernel that has MIMO_EE_BACKEND=numpy."""
    return _runs(seed, "numpy")


@cache
def without_31(seed: int) -> Numbers:
    """What changes in question 3 if (27) stands for both links, as in the homework of 0.3.0."""
    key, gains = {}, Cell(users=50).draw_gains(seed)[:8]
    for snr in (0, 40):
        system = replace(SYSTEM, snr_db=snr, csi="imperfect")
        uplink = rate_bounds(system, gains, 15).uplink
        rate = net_rate(system, 8, uplink, uplink).sum()
        key[f"estimated_{snr}"] = bits_per_joule(system, 15, 8, rate) / 1e6
    return key


@cache
def numbers(seed: int) -> Numbers:
    """The value of each place in the homework, and of the steps that `DERIVED` names."""
    key: dict[str, float] = {}
    gains = Cell(users=50).draw_gains(seed)
    ends = np.resize([gains.max(), gains.min()], 8)  # Under ZF, only the others' number matters.
    key["gain_gap_db"] = 10 * np.log10(ends[0] / ends[1])
    key["strongest_bit_s_hz"], key["weakest_bit_s_hz"] = rate_bounds(SYSTEM, ends, 15).uplink[:2]

    key["sum_rate_mbit_s"] = net_rate(SYSTEM, 8, *rate_bounds(SYSTEM, gains[:8], 15)).sum() / 1e6
    key["best_antennas"] = max(range(9, 61), key=lambda antennas: _eight(FREE, gains, antennas))

    for snr in (0, 40):
        key[f"known_{snr}"] = _eight(replace(SYSTEM, snr_db=snr), gains)
        key[f"estimated_{snr}"] = _eight(replace(SYSTEM, snr_db=snr, csi="imperfect"), gains)

    key |= _runs(seed, "numba")

    for name, system in [("limited", SYSTEM), ("unlimited", FREE)]:
        best = solve(system, gains, "exact")
        key[f"{name}_ee_mbit_j"] = best.ee / 1e6
        key[f"{name}_antennas"], key[f"{name}_users"] = len(best.antennas), len(best.users)

    table = sweep(
        snr_db=0,
        rf_chains=[15, 60],
        method="exact",
        baseline={"rf_chains": 60},
        realizations=100,
        seed=seed,
        jobs=1,
        progress=False,
    )
    key["loss_mbit_j"] = -table.diff_mean[0] / 1e6
    key["half_interval"] = (table.diff_high[0] - table.diff_mean[0]) / 1e6
    key["mean_unlimited"] = table.ee_mean[1] / 1e6
    return completed(key)


def shown(value: float) -> str:
    return f"{round(value, 10):.4g}"


def answers(key: Numbers) -> Iterator[str]:
    """A line for each question."""
    runs = [
        f"{{ee_{n}_mbit_j:.4g}} Mbit/J in {{evaluations_{n}:,}} evaluations" for n in POPULATIONS
    ]
    gaps = ", ".join(f"{abs(key[f'gap_{n}_percent']):.2f}%" for n in POPULATIONS)
    for line in [
        "{gain_gap_db:.4g} dB; {strongest_bit_s_hz:.4g} and {weakest_bit_s_hz:.4g} bit/s/Hz",
        "{sum_rate_mbit_s:.4g} Mbit/s, {power_w:.4g} W, {ee_mbit_j:.4g} Mbit/J; "
        "{best_antennas} antennas",
        "{loss_at_0_db_percent:.4g}% at 0 dB, {loss_at_40_db_percent:.4g}% at 40 dB",
        "; ".join(runs),
        "{limited_ee_mbit_j:.4g} Mbit/J, {limited_antennas} × {limited_users} with 15 chains; "
        "{unlimited_ee_mbit_j:.4g} Mbit/J, {unlimited_antennas} × {unlimited_users} with no limit; "
        f"short by {gaps}",
        "{loss_mbit_j:.4g} [{loss_low_mbit_j:.4g}, {loss_high_mbit_j:.4g}] Mbit/J, "
        "{loss_percent:.1f}%",
    ]:
        yield line.format_map(key)


def _unrounded(value: float) -> tuple[float, float]:
    """Half a unit in the third digit, to either side."""
    half = 0.005 * 10.0 ** math.floor(math.log10(abs(value))) if value else 0
    return value - half, value + half


def agrees(place: str, value: float, known: Numbers) -> bool:
    """Whether `value` is within the tolerance of what `known` gives for this place.

    A derived answer may have been worked out from numbers of three digits. Where it is a small
    difference between them, that moves it by far more than the tolerance.
    """
    possible = [known[place]]
    if place in DERIVED:
        formula, arguments = DERIVED[place]
        corners = itertools.product(*(_unrounded(known[name]) for name in arguments))
        with np.errstate(all="ignore"):
            possible = [formula(*np.array(corner)) for corner in corners]
    low, high = min(possible), max(possible)
    if not math.isfinite(low) or not math.isfinite(high):
        return False
    return low - TOLERANCE * abs(low) <= value <= high + TOLERANCE * abs(high)
