"""The readings of Section VI-D, against enumeration and the other solvers."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import binomtest

from mimo_ee import energy_efficiency, sweep
from mimo_ee.model.allocation import ALLOCATIONS
from mimo_ee.study import bjornson, strongest
from mimo_ee.study.grid import make_grid
from mimo_ee.study.runs import FIELDS, stream
from mimo_ee.study.same_power import sweep_rho
from mimo_ee.study.statistics import share, spans
from mimo_ee.study.strongest import SCAN
from mimo_ee.study.sweeps import collect
from mimo_ee.verdicts.evidence import CSI, FIGURE_2, Evidence

SMALL = {"system": replace(bjornson.SYSTEM, antennas=12), "cell": replace(bjornson.CELL, users=6)}


@pytest.mark.parametrize("pilots", ["scheduled", "all"])
@pytest.mark.parametrize("same_power", bjornson.SAME_POWER)
def test_the_scan_finds_the_best_of_all_selections(same_power, pilots):
    rho, system, cell = 3, replace(SMALL["system"], pilots=pilots), SMALL["cell"]
    baseline = bjornson.bjornson_optimum("perfect", rho, **SMALL)
    gains, values = cell.draw_gains(stream(0, 0, 0)), []
    for k in range(1, 7):
        total = {"per_user": k, "baseline_total": baseline.users, "cell_total": 6}[same_power]
        here = replace(system, snr_db=bjornson.snr_db(rho) + 10 * math.log10(total / k))
        for users, m in itertools.product(itertools.combinations(range(6), k), range(k + 1, 13)):
            values.append(energy_efficiency(here, gains, users, m))
    found = sweep_rho(1, rho=[rho], method=SCAN, same_power=same_power, system=system, cell=cell)
    assert found.get(csi="perfect")[0] == pytest.approx(max(values), rel=1e-12)


def test_each_reading_gives_the_scan_its_total_power(monkeypatch):
    totals = []
    monkeypatch.setattr("mimo_ee.study.same_power.scan", lambda *given: totals.append(given[-1]))
    for reading in bjornson.SAME_POWER:
        sweep_rho(1, rho=[0.8747], csi="perfect", method=SCAN, same_power=reading)
    assert totals == [None, 104, 150]


def test_the_strongest_users_are_the_best_for_inverse_powers_and_perfect_csi():
    common = {"snr_db": bjornson.snr_db(3), "allocation": "inverse_gain", "method": "exhaustive"}
    axes = vars(SMALL["cell"]) | common | {"antennas": 8, "amplifier": "time_shared"}
    (point,), _ = make_grid(axes)
    assert strongest.scan(point, 20, 0)[:, 0] == pytest.approx(collect(20, **axes).get(), rel=1e-12)


def test_only_the_slow_experiments_use_fewer_drops():
    evidence = Evidence(4, 0, {"method": "exact"}, slow_realizations=2)
    assert evidence.allocated("equal", "perfect", 1).size == 4
    assert evidence.typical.get(method="exact").size == 4
    assert evidence.rivals.get(method="annealing", max_iterations=500).size == 2
    whole = Evidence(4, 0, {"method": "exact"}).allocated("gain", "perfect", 1)
    assert evidence.allocated("gain", "perfect", 1).tolist() == whole[:2].tolist()


@pytest.mark.parametrize("allocation", ALLOCATIONS)
def test_the_scan_agrees_with_algorithm_2_on_the_same_drops(allocation):
    common = {"rho": [0.05, 10], "allocation": allocation}
    scanned, learned = (sweep_rho(3, method=method, **common) for method in (SCAN, "algorithm2"))
    ours, theirs = scanned.values, learned.values
    ee, fairness = FIELDS.index("ee"), FIELDS.index("fairness")
    room = 0.03 if allocation == "gain" else 0.005  # Under power ∝ β, weak users donate power.
    assert (ours[..., ee] > (1 - room) * theirs[..., ee]).all()  # Algorithm 2 can end well short.
    assert np.median(ours[..., ee] / theirs[..., ee]) == pytest.approx(1, rel=0.005)
    assert np.median(ours[..., fairness] / theirs[..., fairness]) == pytest.approx(1, rel=0.1)
    assert (scanned.axis("method"), learned.axis("method")) == ([SCAN], ["algorithm2"])


def test_the_scan_agrees_with_the_exact_solver_under_rf_limits():
    axes = {"csi": CSI, "snr_db": [-10, 20, 50], "rf_chains": [5, 25, 60], "method": "exact"}
    best = collect(4, **axes).values[..., 0]
    for point, optimum in zip(make_grid(axes)[0], best, strict=True):
        room = 1e-12 if point.system.perfect_csi else 2e-3
        assert strongest.scan(point, 4, 0)[:, 0] == pytest.approx(optimum, rel=room)


def test_the_scan_scores_its_selection_as_the_model_does(case):
    (point,), _ = make_grid(case | {"allocation": "gain", "rf_chains": 20})
    ee, antennas, users = strongest.scan(point, 1, 0)[0, :3]
    gains = point.cell.draw_gains(stream(0, 0, 0))
    chosen = np.argsort(-gains)[: int(users)]
    wanted = energy_efficiency(point.system, gains, chosen, antennas, power_weights=gains)
    assert ee == pytest.approx(wanted, rel=1e-12)


def test_stopping_past_the_peak_loses_nothing(monkeypatch):
    common = {"rho": [0.05, 30], "allocation": ALLOCATIONS, "same_power": "baseline_total"}
    early = sweep_rho(4, **common).curves()
    monkeypatch.setattr(strongest, "PAST_THE_PEAK", 0)
    assert early.equals(sweep_rho(4, **common).curves())


@pytest.mark.parametrize(
    ("same_power", "gains"),
    [("baseline_total", [192, 77, 38, 28, 41]), ("cell_total", [200, 74, 27, 9, 2])],
)
def test_gains_match_those_of_separate_trial_code(same_power, gains):
    evidence = Evidence(200, 0, same_power=same_power)
    for rho, gain in zip([0.05, 0.3, 1, 3, 10], gains, strict=True):
        ee = evidence.allocated("equal", "perfect", rho).mean()
        assert 100 * (ee / evidence.baseline("perfect", rho) - 1) == pytest.approx(gain, abs=2.5)


def test_the_last_sample_is_read_from_the_runs_that_return_the_best():
    last = Evidence(20, 0, {"returns": "last"}).typical.get(method="algorithm2")
    best = Evidence(20, 0).typical.get(method="algorithm2")
    asked = sweep(**FIGURE_2, returns="last", realizations=20, jobs=1, per_realization=True)
    assert last == pytest.approx(asked.ee.to_numpy(), rel=1e-12)
    assert (last < best).any()


@pytest.mark.parametrize(
    ("name", "bad"),
    [
        ("same_power", lambda: Evidence(2, 0, same_power="total")),
        ("baseline_amplifier", lambda: Evidence(2, 0, baseline_amplifier="none")),
        ("slow_realizations", lambda: Evidence(2, 0, slow_realizations=0)),
        ("returns", lambda: Evidence(2, 0, {"returns": "first"})),
        ("method", lambda: Evidence(2, 0, {"method": "annealing"})),
        ("pilot", lambda: Evidence(2, 0, {"pilot": "all"})),
        ("rho", lambda: sweep_rho(2, rho=[0])),
        ("population", lambda: sweep_rho(2, rho=[1], same_power="cell_total", population=16)),
    ],
)
def test_a_bad_reading_is_refused_by_name(name, bad):
    with pytest.raises(ValueError, match=name):
        bad()


@pytest.mark.parametrize("wins", [0, 1, 17, 40])
def test_a_share_has_scipys_exact_interval(wins):
    interval = binomtest(wins, 40).proportion_ci()
    assert share(np.arange(40) < wins) == pytest.approx((wins / 40, *interval))


@settings(derandomize=True, max_examples=50, deadline=None, database=None)
@given(st.lists(st.integers(0, 9), min_size=1, max_size=8))
def test_spans_hold_exactly_the_points_above_the_level(y):
    x = 2.0 ** np.arange(len(y))
    found = spans(x, y, 4.5)
    assert [any(a <= at <= b for a, b in found) for at in x] == [value > 4.5 for value in y]
