"""The baseline of Björnson et al., and RF-chain planning."""

from dataclasses import replace

import numpy as np
import pytest

from mimo_ee import Cell, System, bjornson_optimum, energy_efficiency, plan, sweep
from mimo_ee.model.power import power_breakdown
from mimo_ee.study import bjornson

UNIT_RHO = replace(bjornson.SYSTEM, snr_db=bjornson.snr_db(1))


@pytest.mark.parametrize(
    ("csi", "counts", "rho", "mbit_per_j"),
    [("perfect", (165, 104), 0.8747, 30.741), ("imperfect", (185, 110), 1.0344, 25.880)],
)
def test_published_optimum(csi, counts, rho, mbit_per_j):
    design = bjornson_optimum(csi=csi)
    assert (design.antennas, design.users) == counts
    assert (round(design.rho, 4), round(design.ee / 1e6, 3)) == (rho, mbit_per_j)


def test_watts_for_each_user_and_unit_of_rho():
    assert power_breakdown(UNIT_RHO, 2, 1, 0)["amplifiers"] == pytest.approx(0.89868, abs=1e-5)


@pytest.mark.parametrize("rho", [None, 0.01, 0.05, 0.3, 1, 3, 10, 100])
def test_alternating_optimisation_finds_the_grid_optimum(rho):
    assert bjornson_optimum("perfect", rho) == bjornson.grid_search(UNIT_RHO, 150, rho)


@pytest.mark.parametrize("csi", ["perfect", "imperfect"])
def test_baseline_is_the_papers_model_when_all_users_are_alike(csi):
    gains = np.full(40, 1 / bjornson.CELL.mean_inverse_gain())
    ours = energy_efficiency(
        replace(UNIT_RHO, csi=csi, snr_db=bjornson.snr_db(0.3)), gains, range(40), 90
    )
    assert bjornson.baseline_ee(replace(UNIT_RHO, csi=csi), 90, 40, 0.3) == pytest.approx(ours)


def test_plan_agrees_with_reading_the_whole_curve():
    system, cell, common = System(antennas=24), Cell(users=16), {"realizations": 40, "jobs": 1}
    curve = sweep(antennas=24, users=16, rf_chains=range(2, 25), method="exact", **common)
    top = curve.ee_mean.max()

    found = plan(system, cell, target_ee=0.8 * top, **common)
    wanted = [
        curve.rf_chains[curve[end] >= 0.8 * top].min() for end in ("ee_high", "ee_mean", "ee_low")
    ]
    assert [found.rf_chains_low, found.rf_chains, found.rf_chains_high] == wanted
    assert wanted[0] < wanted[2]
    assert plan(system, cell, fraction=0.8, **common).rf_chains == found.rf_chains
    assert plan(system, cell, fraction=1, **common).ee == top

    doubtful, hopeless = (plan(system, cell, target_ee=f * top, **common) for f in (1.01, 2))
    assert doubtful.rf_chains is None and doubtful.rf_chains_low is not None
    assert (hopeless.rf_chains, hopeless.rf_chains_low, hopeless.ee) == (None, None, top)


@pytest.mark.parametrize(
    "bad", [{}, {"fraction": 95}, {"fraction": 0.5, "target_ee": 1}, {"target_ee": 0}]
)
def test_bad_targets(bad):
    with pytest.raises(ValueError, match=r"fraction|target_ee"):
        plan(System(), **bad)
