"""Every criterion can hold and can fail, on made-up results in which we control the truth."""

import itertools
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from mimo_ee import energy_efficiency, solve
from mimo_ee.report import evidence as grids
from mimo_ee.report.claims import CLAIMS
from mimo_ee.report.scorecard import scorecard
from mimo_ee.report.verdicts import Check, hardest, verdict
from mimo_ee.study import bjornson
from mimo_ee.study.runs import FIELDS, stream
from mimo_ee.study.statistics import Estimate
from mimo_ee.study.sweeps import Runs

NOISE = 1 + 1e-4 * np.random.default_rng(0).normal(size=30)


def runs(fields, **axes):
    labels = [dict(zip(axes, point, strict=True)) for point in itertools.product(*axes.values())]
    values = [[fields(**label).get(name, 0) * NOISE for name in FIELDS] for label in labels]
    return Runs(labels, np.swapaxes(values, 1, 2))


def world(true):
    """Results in which all 17 claims are plainly true, or all plainly false."""

    def rivals(method, max_iterations):
        one = method == "algorithm1"
        if true:
            return {
                "ee": 1 + one,
                "setbacks": 0.05 + 0.4 * one,
                "converged": 1,
                "settled_at": 70,
                "iterations": 277,
            }
        return {
            "ee": 2 - one,
            "setbacks": 0.05,
            "converged": 0.5,
            "settled_at": 700,
            "iterations": 901,
        }

    def by_snr(csi, rf_chains, snr_db):
        if true:
            return {"ee": 1e6 * (12 + snr_db + max(snr_db, 0) * min(rf_chains, 35) / 10)}
        level = rf_chains / 60 * (1 if csi == "perfect" else 0.5)
        return {"ee": 1e6 * level * 10 ** (-snr_db / 20)}

    def by_rf(csi, snr_db, rf_chains):
        if true:
            return {"ee": min(rf_chains, 20 + snr_db)}
        return {"ee": 2 if rf_chains == 60 or (csi, rf_chains) == ("perfect", 10) else 1}

    def small(method, **_):
        return {"ee": 0.9 if method == ("exact" if true else "algorithm2") else 1}

    def allocated(allocation, csi, rho):
        return NOISE * (2 if true else 0.5 + 0.2 * (allocation == "inverse_norm"))

    snr, methods = {"csi": grids.CSI, "snr_db": grids.SNR_DB}, ["algorithm2", "exhaustive", "exact"]
    effort = runs(
        lambda **_: {"evaluations": 1e4 if true else 1e24},
        antennas=[60],
        users=[50],
        rf_chains=[15],
    )
    return SimpleNamespace(
        realizations=30,
        seed=0,
        bounds={"a bound": np.outer(NOISE, [1.2, 1.1 if true else 0.9])},
        rivals=runs(
            rivals, method=["algorithm1", "annealing", "algorithm2"], max_iterations=grids.BUDGETS
        ),
        small=runs(small, **snr, rf_chains=[4], method=methods),
        effort=[effort] * 3,
        by_snr=runs(by_snr, **snr, rf_chains=grids.RF_LIMITS),
        by_rf=runs(by_rf, csi=grids.CSI, snr_db=grids.RF_AXIS_SNR_DB, rf_chains=grids.RF_AXIS),
        allocated=allocated,
        baseline=lambda csi, rho: 1.0,
    )


@pytest.mark.parametrize("number", range(1, 18))
def test_each_criterion_holds_when_true_and_fails_when_false(number):
    assert scorecard(world(True), [number]).verdict[0] == "reproduced"
    false = world(False)
    if number == 9:  # Bent curves that also rise fastest under the tightest limit
        false.by_snr = runs(
            lambda csi, snr_db, rf_chains: {"ee": 10 ** (snr_db / 20) / rf_chains},
            csi=grids.CSI,
            snr_db=grids.SNR_DB,
            rf_chains=grids.RF_LIMITS,
        )
    assert {check.status for check in CLAIMS[number].checks(false)} == {"fails"}


def test_verdict_rules():
    holds, open_, fails = (
        Check("", Estimate(x, x - 1, x + 1), "", at_least=0) for x in (2, 0.5, -2)
    )
    assert verdict([holds]) == "reproduced"
    assert verdict([fails]) == "not reproduced"
    assert verdict([holds, open_, fails]) == "partly"
    assert verdict([holds, open_]) == verdict([fails, open_]) == "inconclusive at this sample size"
    assert hardest([holds, fails, open_]) is fails


def test_repriced_selections_match_the_model():
    rng, printed = (
        stream(0, 0, 0),
        replace(bjornson.SYSTEM, amplifier="printed", snr_db=bjornson.snr_db(3)),
    )
    gains = bjornson.CELL.draw_gains(rng)
    found = solve(
        replace(printed, amplifier="time_shared"), gains, seed=stream(0, 0, 1), power_weights=gains
    )
    wanted = energy_efficiency(
        printed, gains, found.users, antennas=found.antennas, power_weights=gains
    )
    repriced = grids.Evidence(1, 0, {"amplifier": "printed"}).allocated("gain", "perfect", 3)
    assert repriced[0] == pytest.approx(wanted) and wanted < found.ee
