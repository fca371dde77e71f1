"""Numbers from a separate implementation of the same readings of the paper."""

import numpy as np
import pytest

from mimo_ee import Cell, System, energy_efficiency, solve, sweep
from mimo_ee.search.constraints import Constraints
from mimo_ee.search.exhaustive import feasible_count

GAINS = [0.000207, 0.000509, 0.011, 0.000301, 0.00147, 0.00217]
VALUES = [
    ("zf", "zf", "perfect", 3216128.176877635),
    ("zf", "zf", "imperfect", 1913994.0465462792),
    ("zf", "mrt", "perfect", 2708033.638898759),
    ("zf", "mrt", "imperfect", 1714044.9252225647),
    ("mrc", "zf", "perfect", 3100372.3741845354),
    ("mrc", "zf", "imperfect", 1962130.1313439698),
    ("mrc", "mrt", "perfect", 2592198.8115265286),
    ("mrc", "mrt", "imperfect", 1762240.8004703987),
]
# fmt: off
OPTIMA = [
    ("zf", "zf", "perfect", -10, [2, 4, 5], 12,
     4201.605068208391, 4201.605068208391,
     [0.000432, 1.75e-05, 0.00293, 0.000263, 0.0015, 0.000837, 6.76e-05, 3.12e-05]),
    ("zf", "zf", "imperfect", 0, [4, 7], 12,
     2654475.541593179, 2653742.5887843217,
     [0.00447, 7.81e-05, 4.11e-05, 0.000822, 1.27e-05, 0.000123, 0.00118, 3.61]),
    ("zf", "mrt", "perfect", -10, [3, 4, 5, 6, 7], 12,
     11886.079151904909, 11886.079151904909,
     [6.17e-05, 6.15e-05, 0.000105, 0.00193, 0.00306, 0.00774, 0.000871, 0.000858]),
    ("zf", "mrt", "imperfect", 0, [1, 2, 4, 6], 12,
     725250.6956105245, 725046.0854879231,
     [0.000631, 1.01e-05, 0.33, 0.00407, 0.0552, 0.000618, 0.0218, 0.00294]),
    ("mrc", "zf", "perfect", 40, [0, 1, 4, 5, 6, 7], 11,
     19220696.215237398, 19220696.215237394,
     [0.000109, 0.0174, 1.34e-05, 4.55e-05, 0.0066, 0.00508, 0.684, 0.00013]),
    ("mrc", "zf", "imperfect", 0, [1, 2, 3, 4, 5, 6, 7], 12,
     118730.17093698512, 118715.82852052795,
     [0.000379, 0.0021, 0.000154, 6.25e-05, 0.000181, 0.000112, 0.00189, 0.0701]),
    ("mrc", "mrt", "perfect", 40, [0, 1, 2, 3, 4, 5, 6], 12,
     5869556.649537812, 5854595.9386389395,
     [0.000116, 0.000103, 0.000662, 0.000257, 0.000201, 0.000873, 0.000374, 0.00398]),
    ("mrc", "mrt", "imperfect", 0, [0, 2, 3, 4, 6, 7], 12,
     899689.0215475055, 899173.2321691705,
     [0.00129, 0.00286, 0.00743, 0.388, 2.82e-05, 0.00173, 0.0591, 5.49e-05]),
]
# fmt: on


@pytest.mark.parametrize(("uplink", "downlink", "csi", "ee"), VALUES)
def test_values(uplink, downlink, csi, ee):
    system = System(snr_db=20, csi=csi, uplink=uplink, downlink=downlink)
    found = energy_efficiency(system, GAINS, users=[0, 2, 3, 5], active_antennas=12)
    assert found == pytest.approx(ee, rel=1e-12)


@pytest.mark.parametrize("row", OPTIMA)
def test_optima(row):
    uplink, downlink, csi, snr_db, users, antennas, ee, strongest_first_ee, gains = row
    system = System(
        antennas=16, rf_chains=12, snr_db=snr_db, csi=csi, uplink=uplink, downlink=downlink
    )
    result = solve(system, gains, method="exact")
    assert (result.users, len(result.antennas)) == (users, antennas)
    assert (result.ee, result.upper_bound) == pytest.approx((ee, ee), rel=1e-11)
    order = np.argsort(gains)[::-1]
    greedy = max(
        energy_efficiency(system, gains, order[:k], m)
        for k in range(1, 9)
        for m in range(k + 1, 13)
    )
    assert greedy == pytest.approx(strongest_first_ee, rel=1e-12)


def test_mean_optimum_over_drops():
    """The reference is strongest-first over 2,000 other drops, in Mbit/J, with 95% half-widths."""
    means = [3.79, 4.66, 2.14, 2.66, 23.13, 27.21, 18.74, 21.91, 58.15, 70.74, 52.51, 63.51]
    halves = [0.09, 0.08, 0.07, 0.07, 0.20, 0.18, 0.19, 0.18, 0.23, 0.20, 0.23, 0.20]
    axes = {"snr_db": [0, 20, 40], "csi": ["perfect", "imperfect"], "rf_chains": [15, None]}
    table = sweep(**axes, method="exact", realizations=1000, jobs=1)
    error = np.hypot((table.ee_high - table.ee_mean) / 1e6, halves) / 1.96
    assert (abs(table.ee_mean / 1e6 - means) < 3.5 * error).all()


@pytest.mark.parametrize(("rf", "chance"), [(15, 6.7817e-8), (10, 1.9126e-13), (5, 1.0647e-21)])
def test_chance_of_a_feasible_first_draw(rf, chance):
    found = Constraints(System(rf_chains=rf), Cell().users).probability(np.full(110, 0.5))
    assert found == pytest.approx(chance, rel=1e-4, abs=0)


def test_size_of_the_search():
    assert feasible_count(System(rf_chains=15), 50) == 88031291723293611738521335
    assert solve(System(antennas=8), GAINS, method="exhaustive").evaluations == 9653
