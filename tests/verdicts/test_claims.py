"""Every criterion can hold and can fail, on made-up results in which we control the truth."""

import itertools
import re
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from mimo_ee.report import published
from mimo_ee.report.prose import supported
from mimo_ee.study.runs import FIELDS
from mimo_ee.study.statistics import Estimate
from mimo_ee.study.sweeps import Runs
from mimo_ee.verdicts import display
from mimo_ee.verdicts import evidence as grids
from mimo_ee.verdicts.checks import Check, finding, hardest, verdict
from mimo_ee.verdicts.claims import AS_PLOTTED, CLAIMS, FOLLOW_UPS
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
        optimum=lambda csi, snr_db, rf_chains: NOISE * by_snr(csi, rf_chains, 10)["ee"],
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
    assert set(all_checks(false, [number]).status) == {"open" if number == 19 else "fails"}
    if number in FOLLOW_UPS:
        assert card.verdict_follow_up[0] == "reproduced"


def numbers_in(text):
    return [float(found.replace("−", "-")) for found in re.findall(r"−?\d+(?:\.\d+)?", text)]


@pytest.mark.parametrize(
    ("true", "number", "measured"),
    [
        (True, 1, [10]),
        (False, 1, [-10]),
        (True, 3, [100]),
        (False, 3, [50]),
        (True, 5, [70, 277]),
        (False, 5, [700, 901]),
        (False, 11, [50]),
        (True, 18, [45, 35]),
        (False, 18, [60]),
        (False, 19, [1]),
    ],
)
def test_what_we_found_quotes_what_was_measured(true, number, measured):
    assert set(measured) <= set(numbers_in(scorecard(world(true), [number]).deciding[0]))


def test_a_power_level_that_was_added_later_stands_beside_the_verdict():
    made_up = world(True)
    made_up.allocated = lambda allocation, csi, rho: NOISE * (1.5 if rho <= 10 else 1.37)
    (row,) = scorecard(made_up, [15]).itertuples()
    assert (row.verdict, row.verdict_follow_up) == ("reproduced", "not reproduced")
    assert numbers_in(row.deciding_follow_up) == [30, 37]


@pytest.mark.parametrize("seed", range(10))
def test_the_finer_limit_of_claim_18_is_the_first_that_a_scan_of_every_limit_finds(seed):
    rng, made_up = np.random.default_rng(seed), world(True)
    curves = {csi: np.cumsum(rng.random(61) * 0.9 ** np.arange(61)) for csi in grids.CSI}
    made_up.optimum = lambda csi, snr_db, rf_chains: NOISE * curves[csi][rf_chains]
    perfect, imperfect = (np.argmax(ee >= 0.99 * ee[60]) for ee in curves.values())
    (row,) = all_checks(made_up, [18]).query("decides == 'verdict_follow_up'").itertuples()
    assert row.value == perfect - imperfect
    assert perfect in numbers_in(scorecard(made_up, [18]).deciding_follow_up[0])


def test_claim_9_is_also_tested_from_20_db():
    made_up = world(True)
    made_up.by_snr = runs(  # Straight from 30 dB, and twice as steep below
        lambda csi, snr_db, rf_chains: {"ee": rf_chains * (99 + snr_db + min(snr_db, 30))},
        csi=grids.CSI,
        snr_db=grids.SNR_DB,
        rf_chains=grids.RF_LIMITS,
    )
    (row,) = scorecard(made_up, [9]).itertuples()
    assert (row.verdict, row.verdict_follow_up) == ("reproduced", "partly")
    assert -50 in numbers_in(row.deciding_follow_up)


def test_a_shorter_axis_makes_the_same_gap_a_larger_share_of_the_plot():
    made_up = world(True)
    made_up.by_snr = runs(  # RF 15 loses 0.9 everywhere, and the top is 100 at 50 dB and 75 at 40.
        lambda csi, snr_db, rf_chains: {"ee": max(2.5 * snr_db - 25, 2) - 0.9 * (rf_chains == 15)},
        csi=grids.CSI,
        snr_db=grids.SNR_DB,
        rf_chains=grids.RF_LIMITS,
    )
    costs = all_checks(made_up, [8]).groupby("decides").value.max()
    assert costs[["verdict_as_plotted", "verdict_follow_up"]].tolist() == pytest.approx([0.9, 1.2])


def test_the_scorecard_shows_each_claim_once_with_its_colour(monkeypatch):
    shown = []
    monkeypatch.setattr(display, "show_table", shown.append)
    display.show_scorecard(scorecard(world(False)))
    rows = [row for table in shown for row in table.to_dict("records")]
    assert sorted(int(row["The paper says"].split(".")[0]) for row in rows) == list(CLAIMS)
    assert rows[0]["Verdict"].startswith('[<span class="verdict-no"')
    assert not any("{" in row["We found"] for row in rows)


def test_a_run_shows_the_stored_verdict_only_where_it_differs(monkeypatch):
    shown, card = [], published.table("claims")
    monkeypatch.setattr(display, "show_table", shown.append)
    card.loc[card.claim == 10, ["verdict", "verdict_as_plotted"]] = "partly"
    display.show_scorecard(card, [9, 10])
    same, turned = (text.partition("stored:") for text in shown[0].Verdict)
    assert same[1] == ""
    assert "Partly" in turned[0] and "Reproduced" in turned[2]


def test_a_stored_row_gives_the_verdict_that_all_users_pilots_would_change(monkeypatch):
    shown, card = [], scorecard(world(False), [10, 18])
    printed = card.assign(verdict=["not reproduced", "reproduced"], reading="All send pilots")
    tables = {"claims": card, "readings_crossed": pd.concat([card.assign(reading="Ours"), printed])}
    monkeypatch.setattr(published, "table", tables.get)
    monkeypatch.setattr(display, "show_table", shown.append)
    for claims in card, card.assign(seed=1):  # The second is a reader's own run.
        display.show_scorecard(claims, [10, 18])
    assert [["✓" in text for text in table["We found"]] for table in shown] == [
        [False, True],
        [False, False],
    ]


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
    assert 50 in numbers_in(row.deciding)
    assert 0.55 in numbers_in(row.deciding_as_plotted)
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
    assert card.short.str.len().max() <= 50
    assert sorted(AS_PLOTTED) == [8, 12, 13, 14, 18]
