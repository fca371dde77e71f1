"""The rival readings' experiments, against enumeration, direct sweeps and the stored tables."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from mimo_ee import Cell, System, bjornson_optimum, solve, sweep
from mimo_ee.extensions.drops import draw_drops
from mimo_ee.model.power import total_power
from mimo_ee.report import published
from mimo_ee.study import bjornson
from mimo_ee.verdicts.checks import INCONCLUSIVE, PARTLY, REPRODUCED
from mimo_ee.verdicts.evidence import Evidence
from mimo_ee.verdicts.readings import headlines, idle, rivals, searches
from mimo_ee.verdicts.readings.survival import survival

RIVALS = {
    "Far": {"method": "exact", "reference_distance_m": 1000},
    "Printed": {"amplifier": "printed", "theirs": "printed"},
    "Total": {"same_power": "baseline_total"},
    "Last": {"returns": "last"},
}
READINGS = rivals.Readings(RIVALS, 4, 0, slow_realizations=2, setting={"shadowing_db": 3})


@pytest.fixture(autouse=True)
def _own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("MIMO_EE_CACHE", str(tmp_path))


def test_rivals_combine_and_only_those_with_runs_of_their_own_have_fewer_drops():
    reading = {"shadowing_db": 3, "amplifier": "printed"}
    both = Evidence(2, 0, reading, "printed", "baseline_total", slow_realizations=2)
    assert READINGS.evidence("Printed", "Total") == both
    cases = [], ["Last"], ["Total"], ["Last", "Far"]
    assert [READINGS.evidence(*names).realizations for names in cases] == [4, 4, 2, 2]


def test_a_misspelt_reading_is_named():
    with pytest.raises(ValueError, match="unknown reading 'Lsat'"):
        READINGS.judge([11], "Lsat")


def test_each_claim_is_judged_once_under_each_combination_of_its_choices(monkeypatch):
    monkeypatch.setattr(
        rivals, "scorecard", lambda _, claims, **__: pd.DataFrame({"claim": claims})
    )
    table = READINGS.crossed({(8, 9): (["Far"], ["Last"]), (9, 15): (["Last", "Total"],)})
    assert table.groupby("claim").reading.agg(sorted).to_dict() == {
        8: ["Far", "Far + Last", "Last", "Ours"],
        9: ["Far", "Far + Last", "Last", "Ours", "Total"],
        15: ["Last", "Ours", "Total"],
    }


@pytest.mark.parametrize(
    ("verdicts", "holds_under"),
    [
        ([REPRODUCED, INCONCLUSIVE], "all"),
        ([REPRODUCED, PARTLY], "some"),
        ([PARTLY, INCONCLUSIVE], "none"),
        ([INCONCLUSIVE, INCONCLUSIVE], "undecided"),
    ],
)
def test_survival_counts_the_readings_that_have_a_verdict(verdicts, holds_under):
    same = {"claim": 12, "short": "", "criterion": "strict", "criterion_as_plotted": "loose"}
    table = survival(pd.DataFrame(same | {"verdict": verdicts, "verdict_as_plotted": REPRODUCED}))
    assert dict(zip(table.row, table.holds_under, strict=True)) == {"12": holds_under, "12*": "all"}


def test_the_loss_from_imperfect_csi_is_that_of_solving_each_drop():
    table = headlines.csi_losses(READINGS, [["Far"]]).set_index(["rf_chains", "snr_db"])
    drops = draw_drops(Cell(shadowing_db=3, reference_distance_m=1000), 0, 2)
    perfect, imperfect = (
        sum(solve(System(rf_chains=15, snr_db=-10, csi=csi), gains, "exact").ee for gains in drops)
        for csi in ("perfect", "imperfect")
    )
    assert table["mean"][15, -10] == pytest.approx(100 * (1 - imperfect / perfect))


def test_the_gain_over_the_baseline_is_that_of_solving_each_drop():
    table = headlines.baseline_gains(Evidence(2, 0), rho=[1]).set_index("same_power")
    system = System(antennas=220, amplifier="time_shared", snr_db=bjornson.snr_db(1))
    ours = np.mean([solve(system, gains, "exact").ee for gains in draw_drops(bjornson.CELL, 0, 2)])
    assert table["mean"]["per_user"] == pytest.approx(100 * (ours / bjornson_optimum(rho=1).ee - 1))
    assert table["mean"].nunique() == 3


@pytest.mark.parametrize("pilots", ["scheduled", "all"])
def test_a_curve_of_gains_is_that_of_solving_each_drop_in_its_own_cell(pilots):
    cell = replace(bjornson.CELL, reference_distance_m=2)
    evidence = Evidence(2, 0, {"pilots": pilots}, baseline_cell=cell)
    (row,) = headlines.gain_curves({"A reading": evidence}, rho=[3]).itertuples()
    system = replace(bjornson.SYSTEM, pilots=pilots, snr_db=bjornson.snr_db(3, cell))
    ours = np.mean([solve(system, gains, "exact").ee for gains in draw_drops(cell, 0, 2)])
    theirs = [bjornson_optimum(rho=rho, cell=cell).ee for rho in (3, None)]
    assert [row.mean, row.over_best] == pytest.approx([100 * (ours / ee - 1) for ee in theirs])


def test_the_gaps_are_those_of_a_direct_sweep_with_each_point_once():
    table = searches.sample_gaps(Evidence(3, 0), [([5], [0]), ([5], [0, 20])])
    assert len(table) == 4
    point = {"csi": "imperfect", "rf_chains": 5, "snr_db": 20}
    best, last, exact = (
        sweep(realizations=3, seed=0, **point, **options).ee_mean.item()
        for options in ({}, {"returns": "last"}, {"method": "exact"})
    )
    row = table.set_index(list(point)).loc[tuple(point.values())]
    assert [row["best"], row["last"]] == pytest.approx(
        [100 * (1 - best / exact), 100 * (1 - last / exact)], abs=1e-6
    )


def test_the_scan_leads_when_it_is_the_higher(monkeypatch):
    def allocated(evidence, allocation, csi, rho):
        return np.full(2, 100 + rho if evidence.reading.get("method") == "exact" else 100)

    monkeypatch.setattr(Evidence, "allocated", allocated)
    table = searches.scan_leads(Evidence(2, 0))
    assert table[["least", "most", "drops"]].to_numpy() == pytest.approx(
        np.tile([0.05, 30, 2], (3, 1))
    )


@pytest.mark.parametrize("snr_db", [-10, 30])
def test_with_idle_antennas_charged_no_selection_beats_the_scan(snr_db):
    system, drops = System(antennas=7, rf_chains=5, snr_db=snr_db), draw_drops(Cell(users=5), 0, 3)

    def ee(gains, m):
        k = len(gains)
        rate = 20e6 * (1 - 2 * k / 1800) * np.log2(1 + (m - k) * system.snr * np.array(gains)).sum()
        return rate / total_power(system, 7, k, rate)

    counts = [(k, m) for m in range(2, 6) for k in range(1, m)]
    listed = [max(ee(some, m) for k, m in counts for some in combinations(g, k)) for g in drops]
    assert idle.idle_ee(system, drops) == pytest.approx(listed)


def test_the_code_still_gives_the_stored_tables_that_follow_from_others():
    for name, found in {
        "readings_survival": survival(published.table("readings_crossed")),
        "readings_range": headlines.ranges_above(published.table("readings_power"), 40),
    }.items():
        pd.testing.assert_frame_equal(found, published.table(name))
