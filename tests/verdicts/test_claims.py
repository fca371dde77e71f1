"""Every criterion can hold and can fail, on made-up results in which we control the truth."""

import itertools
from types import SimpleNamespace

import numpy as np
import pytest

from mimo_ee.report import published
from mimo_ee.report.prose import supported
from mimo_ee.study.runs import FIELDS
from mimo_ee.study.statistics import Estimate
from mimo_ee.study.sweeps import Runs
from mimo_ee.verdicts import display
from mimo_ee.verdicts import evidence as grids
from mimo_ee.verdicts.checks import Check, finding, hardest, verdict
from mimo_ee.verdicts.claims import AS_PLOTTED, CLAIMS
from mimo_ee.verdicts.experiments import BoundTrial, Seconds, Tries
from mimo_ee.verdicts.scorecard import all_checks, by_tolerance, scorecard

NOISE = 1 + 1e-4 * np.random.default_rng(0).normal(size=30)


def runs(fields, **axes):
    labels = [dict(zip(axes, point, strict=True)) for point in itertools.product(*axes.values())]
    rows = [fields(**label) for label in labels]
    rows = [{"upper_bound": row.get("ee", 0)} | row for row in rows]
    values = [[row.get(name, 0) * NOISE for name in FIELDS] for row in rows]
    return Runs(labels, np.swapaxes(values, 1, 2))


def world(true):
    """Results in which all the claims are plainly true, or all plainly false."""

    def rivals(method, **_):
        one = method == "algorithm1"
        if method == "exact":
            return {"ee": 1 if true else 3}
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
            useful = min(rf_chains, 37 if csi == "perfect" else 35)
            return {"ee": 1e6 * (12 + snr_db + max(snr_db, 0) * useful / 10)}
        level = rf_chains / 60 * (1 if csi == "perfect" else 0.5)
        return {"ee": 1e6 * level * 10 ** (-snr_db / 100)}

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
        lambda method, **_: rivals(method) | {"evaluations": 1e4 if true else 1e24},
        method=["algorithm2", "exact"],
        antennas=[60],
        users=[50],
        rf_chains=[15],
    )
    return SimpleNamespace(
        realizations=30,
        seed=0,
        bounds={
            "a bound": BoundTrial(
                rate=np.outer(NOISE, [1.2, 1.1 if true else 0.9]),
                sinr=np.outer(NOISE, [1, 1 if true else 0.9]),
            )
        },
        rivals=runs(rivals, method=["algorithm1", "annealing"], max_iterations=grids.BUDGETS),
        typical=runs(rivals, method=["algorithm2", "exact"]),
        long_runs={
            trial: runs(
                lambda method, ee=ee: {"ee": 1 if method == "exact" else ee},
                method=["algorithm1", "exact"],
            )
            for trial, ee in zip(grids.LONG_RUNS, [0.8, 1 if true else 0.99, 0.9], strict=True)
        },
        sampling={15: Tries(direct=np.full(40, not true), subset=np.full(40, true))},
        timings={"a search": Seconds(NOISE * (0.9 if true else 0.1), NOISE)},
        small=runs(small, **snr, rf_chains=[4], method=methods),
        effort=[effort] * 3,
        by_snr=runs(by_snr, **snr, rf_chains=grids.RF_LIMITS),
        by_rf=runs(by_rf, csi=grids.CSI, snr_db=grids.RF_AXIS_SNR_DB, rf_chains=grids.RF_AXIS),
        allocated=allocated,
        baseline=lambda csi, rho: 1.0,
    )


@pytest.mark.parametrize("number", range(1, 22))
def test_each_criterion_holds_when_true_and_fails_when_false(number):
    card = scorecard(world(True), [number])
    assert card.verdict[0] == card.verdict_as_plotted[0] == "reproduced"
    false = world(False)
    if number == 9:  # Bent curves that also rise fastest under the tightest limit
        false.by_snr = runs(
            lambda csi, snr_db, rf_chains: {"ee": 10 ** (snr_db / 20) / rf_chains},
            csi=grids.CSI,
            snr_db=grids.SNR_DB,
            rf_chains=grids.RF_LIMITS,
        )
    assert set(all_checks(false, [number]).status) == {"fails"}


@pytest.mark.parametrize(
    ("true", "number", "words"),
    [
        (True, 1, "All eight hold, the closest by 10%"),
        (False, 1, "less the tightest bound is −10%"),
        (True, 3, "100% above"),
        (False, 3, "50% below"),
        (True, 5, "settles in 70 iterations on average, and stops at 277"),
        (False, 5, "settles in 700 iterations on average, and stops at 901"),
        (True, 9, "From 30–40 dB to 40–50 dB"),
        (False, 11, "and 50% at 50 dB"),
        (True, 18, "known channels need 45 chains, and estimated ones 35"),
        (False, 18, "both need 60 chains"),
    ],
)
def test_what_we_found_answers_the_claim(true, number, words):
    assert words in scorecard(world(true), [number]).deciding[0]


def test_the_scorecard_shows_each_claim_once_with_its_colour(monkeypatch):
    shown = []
    monkeypatch.setattr(published, "table", lambda name: scorecard(world(False)))
    monkeypatch.setattr(display, "show_table", shown.append)
    display.show_verdicts()
    rows = [row for table in shown for row in table.to_dict("records")]
    assert sorted(int(row["The paper says"].split(".")[0]) for row in rows) == list(CLAIMS)
    assert 'class="verdict-no"' in rows[0]["Verdict"]
    assert not any("{" in row["We found"] for row in rows)


def test_a_run_shows_the_stored_verdict_only_where_it_differs(monkeypatch):
    shown, card = [], published.table("claims")
    monkeypatch.setattr(display, "show_table", shown.append)
    card.loc[card.claim == 10, ["verdict", "verdict_as_plotted"]] = "partly"
    card.loc[card.claim == 12, "verdict_as_plotted"] = "inconclusive at this sample size"
    display.show_scorecard(card, [9, 10, 12])
    same, turned, plotted = (text.partition("stored:") for text in shown[0].Verdict)
    assert same[1] == ""
    assert "Partly" in turned[0] and "Reproduced" in turned[2]
    assert "Inconclusive" in plotted[0] and plotted[2] and "Inconclusive" not in plotted[2]


def test_a_quoted_value_has_no_spare_digit_and_stays_on_its_side_of_a_limit():
    rng = np.random.default_rng(0)
    for _ in range(2000):
        value = rng.choice([-1, 1]) * 10 ** rng.uniform(-1, 2)
        half = abs(value) * 10 ** rng.uniform(-3, -1)
        text = supported(value, value - half, value + half).replace("−", "-")
        unit = 10.0 ** -len(text.partition(".")[2])
        assert abs(float(text) - value) <= unit / 2
        assert unit >= half or unit == 1
        limit = float(text)
        if abs(value - limit) > abs(value) / 100:  # Three figures can tell them apart.
            text = supported(value, value - half, value + half, [limit]).replace("−", "-")
            assert np.sign(float(text) - limit) == np.sign(value - limit)


def test_a_value_is_not_called_the_least_when_an_open_check_has_a_lower_one():
    fails, lower, holds = (
        Check(f"gain at {at}", Estimate(*ends), "%", at_least=40, words="The least gain is {}")
        for at, ends in enumerate([(35, 34, 36), (30, 10, 50), (45, 44, 46)])
    )
    assert finding([holds, fails]) == "The least gain is 35%"
    assert finding([holds, fails, lower]) == "Gain at 0: 35% [34, 36]"


def test_verdict_rules():
    holds, open_, fails = (
        Check("", Estimate(x, x - 1, x + 1), "", at_least=0) for x in (2, 0.5, -2)
    )
    assert verdict([holds]) == "reproduced"
    assert verdict([fails]) == "not reproduced"
    assert verdict([holds, open_, fails]) == "partly"
    assert verdict([holds, open_]) == verdict([fails, open_]) == "inconclusive at this sample size"
    assert hardest([holds, fails, open_]) is fails


def test_a_gap_that_is_large_for_its_point_can_be_small_on_the_plot():
    made_up = world(True)
    made_up.by_snr = runs(  # RF 15 loses half of the EE at low SNR, and that is 0.55% of the plot.
        lambda csi, snr_db, rf_chains: {"ee": 100 if snr_db > 0 else 0.55 * (1 + (rf_chains > 15))},
        csi=grids.CSI,
        snr_db=grids.SNR_DB,
        rf_chains=grids.RF_LIMITS,
    )
    (row,) = scorecard(made_up, [8]).itertuples()
    assert (row.verdict, row.verdict_as_plotted) == ("partly", "reproduced")
    assert "costs 50% of the EE" in row.deciding
    assert "costs 0.55% of the plot's height" in row.deciding_as_plotted
    table = by_tolerance(made_up, [0.4, 0.5, 0.6, 2]).query("claim == 8")
    assert table.tolerance[table.verdict == "reproduced"].min() == 0.6
    assert table.tolerance[table.verdict == "not reproduced"].max() == 0.5


def test_curves_that_never_level_off_do_not_share_a_threshold():
    made_up = world(True)
    made_up.by_rf = runs(
        lambda rf_chains, **_: {"ee": rf_chains},
        csi=grids.CSI,
        snr_db=grids.RF_AXIS_SNR_DB,
        rf_chains=grids.RF_AXIS,
    )
    assert set(all_checks(made_up, [14]).status) == {"open"}


def test_the_scorecard_keeps_its_columns_and_its_short_lines_short():
    card = scorecard(world(False))
    released = "claim statement criterion measured value low high checks checks_held verdict"
    assert list(card)[:13] == [*released.split(), "evidence", "realizations", "seed"]
    assert list(card.claim) == list(CLAIMS) == list(range(1, 22))
    assert card.short.str.split().str.len().max() <= 8
    assert sorted(AS_PLOTTED) == [8, 12, 13, 14, 18]
