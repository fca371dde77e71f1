"""Break what a claim is about, in the real model or solver, and see its verdict turn."""

import itertools
from types import SimpleNamespace

import joblib
import numpy as np
import pytest

from mimo_ee import Cell
from mimo_ee.model import bounds, estimation, originals
from mimo_ee.search import methods
from mimo_ee.search.kernel import annealing
from mimo_ee.study import strongest
from mimo_ee.verdicts import evidence as grids
from mimo_ee.verdicts import experiments
from mimo_ee.verdicts.checks import INCONCLUSIVE
from mimo_ee.verdicts.evidence import Evidence
from mimo_ee.verdicts.scorecard import all_checks, scorecard

EXACT = {"method": "exact"}
BROKEN = ("partly", "not reproduced")


@pytest.fixture(autouse=True)
def _alone(monkeypatch):
    """A mutation must reach every run, and no other test."""
    monkeypatch.setattr(joblib, "cpu_count", lambda *_, **__: 1)
    monkeypatch.setattr(originals, "_replaced", lambda: None)  # On one core, with a private cache
    drops = strongest._drops
    drops.cache_clear()
    yield
    drops.cache_clear()


def judge(number, realizations, reading=None):
    return scorecard(Evidence(realizations, 0, reading or {}), [number]).verdict[0]


def test_the_true_bounds_are_reproduced():
    assert judge(1, 100) == "reproduced"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("numbers", "realizations", "seed", "reading", "turned"),
    [
        ([1], 20, 0, {}, BROKEN),
        ([1], 30, 0, {}, BROKEN),
        ([2], 1, 0, {}, ["reproduced"]),
        ([3], 12, 0, {}, ["reproduced"]),
        ([4, 5], 12, 0, {}, BROKEN),
        ([8, 9, 10, 12, 13, 18], 6, 0, EXACT, BROKEN),
        ([11], 6, 0, EXACT, ["reproduced"]),
        ([15, 16], 2, 1516, EXACT, ["not reproduced"]),
        ([17], 60, 0, EXACT, BROKEN),
        ([20], 200, 0, {}, ["partly"]),
    ],
    ids=str,
)
def test_no_verdict_turns_without_its_mutation(numbers, realizations, seed, reading, turned):
    """Each test below, with nothing broken. One that passed like this would show nothing."""
    card = scorecard(Evidence(realizations, seed, reading), numbers)
    assert not {*card.verdict, *card.verdict_as_plotted} & {*turned}


@pytest.mark.parametrize(("number", "realizations"), [(6, 4), (7, 6)])
def test_the_added_checks_hold_without_their_mutations(number, realizations):
    checks = all_checks(Evidence(realizations, 0), [number])
    assert set(checks.status[checks.added]) == {"holds"}


@pytest.mark.parametrize("factor", [0, 0.8, 1.25])
def test_a_wrong_error_variance_turns_claim_1(monkeypatch, factor):
    right = estimation.estimate_and_error_variance

    def wrong(*arguments):
        found = right(*arguments)
        return found._replace(error=factor * found.error)

    for module in (estimation, bounds):
        monkeypatch.setattr(module, "estimate_and_error_variance", wrong)
    assert judge(1, 30) in BROKEN


@pytest.mark.parametrize("factor", [0.9, 1.1])
@pytest.mark.parametrize("csi", grids.CSI)
@pytest.mark.parametrize("bound", ["ZF uplink", "MRC uplink", "ZF downlink", "MRT downlink"])
def test_a_wrong_factor_in_one_bound_turns_claim_1(monkeypatch, bound, csi, factor):
    scheme, link = bound.split()
    right = getattr(bounds, f"{link}_terms")

    def wrong(zf, antennas, users, estimate, error, *rest):
        sinr = right(zf, antennas, users, estimate, error, *rest)
        chosen = zf == (scheme == "ZF") and np.any(error) == (csi == "imperfect")
        return sinr._replace(signal=factor * sinr.signal) if chosen else sinr

    monkeypatch.setattr(bounds, f"{link}_terms", wrong)
    evidence = Evidence(20, 0)
    failed = all_checks(evidence, [1]).query("status == 'fails'").check
    assert scorecard(evidence, [1]).verdict[0] in BROKEN
    assert failed.str.endswith(f"{bound}, {csi} CSI").all()


def test_a_scan_that_overlooks_a_user_turns_claim_2(monkeypatch):
    right = methods.exact

    def careless(objective):
        gains = np.where(objective.gains == objective.gains.max(), 0, objective.gains)
        return right(type(objective)(objective.system, gains))

    monkeypatch.setattr(methods, "exact", careless)
    assert judge(2, 1) == "reproduced"


def test_an_annealer_that_gives_up_turns_claim_3(monkeypatch):
    right = annealing.anneal
    monkeypatch.setattr(annealing, "anneal", lambda phi, start, _, rng: right(phi, start, 1, rng))
    assert judge(3, 12) == "reproduced"


@pytest.mark.parametrize("number", [4, 5])
def test_a_population_of_one_turns_claims_4_and_5(number):
    assert judge(number, 12, {"population": 1}) in BROKEN


def test_a_search_that_never_learns_passes_fig_3_and_fails_the_added_check():
    checks = all_checks(Evidence(4, 0, {"learning_rate": 1e-9, "max_iterations": 1500}), [6])
    assert set(checks.status[~checks.added]) == {"holds"}
    assert set(checks.status[checks.added]) == {"fails"}


def test_a_search_that_stops_at_once_saves_evaluations_and_fails_the_added_check():
    checks = all_checks(Evidence(6, 0, {"patience": 0, "tolerance": 1}), [7])
    assert set(checks.status[~checks.added]) == {"holds"}
    assert set(checks.status[checks.added]) == {"fails"}


@pytest.mark.parametrize("number", [8, 12, 13, 18])
def test_free_antennas_turn_the_verdicts_as_plotted(number):
    free = EXACT | {"antenna_power_w": 0, "reference_gain_db": 20}
    assert scorecard(Evidence(6, 0, free), [number]).verdict_as_plotted[0] in BROKEN


@pytest.mark.parametrize("number", [9, 10])
def test_costly_transmit_power_turns_claims_9_and_10(number):
    assert judge(number, 6, EXACT | {"noise_dbm": 0}) in BROKEN


def test_near_perfect_estimates_turn_claim_11():
    assert judge(11, 6, EXACT | {"reference_gain_db": 100}) == "reproduced"


@pytest.mark.parametrize("number", [15, 16])
def test_a_cell_with_no_strong_users_turns_claims_15_and_16(monkeypatch, number):
    monkeypatch.setattr(Cell, "draw_gains", lambda cell, _: cell.median_gain([250] * cell.users))
    evidence = Evidence(2, 1516, EXACT)  # Drops are remembered by seed, so this one is its own.
    assert scorecard(evidence, [number]).verdict[0] == "not reproduced"


def test_a_norm_of_few_antennas_turns_claim_17(monkeypatch):
    right = strongest.allocation_weights
    monkeypatch.setattr(
        strongest, "allocation_weights", lambda name, gains, _, rng: right(name, gains, 2, rng)
    )
    assert judge(17, 60, EXACT) in BROKEN


def test_a_step_too_small_to_learn_turns_claim_19(monkeypatch):
    for step, verdict in ((0.015, "reproduced"), (1e-9, INCONCLUSIVE)):
        monkeypatch.setattr(grids, "LONG_RUNS", [(step, 20_000)])
        assert judge(19, 400, {"antennas": 16, "users": 12}) == verdict


def test_a_sampler_that_ignores_the_constraints_turns_claim_20(monkeypatch):
    def direct(p, level, samples, rng):
        return SimpleNamespace(samples=rng.random((samples, p.size)) < p)

    monkeypatch.setattr(experiments, "subset_simulation", direct)
    assert judge(20, 200) == "partly"


def test_the_stopwatch_counts_every_call_of_the_objective(monkeypatch):
    """On a clock that ticks once at each reading, n calls take n of the run's 2n + 1 ticks."""
    monkeypatch.setattr(
        experiments, "time", SimpleNamespace(process_time=itertools.count().__next__)
    )
    evidence = Evidence(1, 0, {"patience": 3, "tolerance": 1})
    seconds = evidence.timings["Algorithm 2 with no RF limit"]
    assert (seconds.objective.tolist(), seconds.total.tolist()) == ([5, 5], [11, 11])
