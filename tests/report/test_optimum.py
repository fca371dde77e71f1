"""Conclusions rest on the optimum, and say when Algorithm 2 or the proof falls short."""

import pandas as pd
import pytest

from mimo_ee import Cell, System, plan, plot, sweep
from mimo_ee.report import plots
from mimo_ee.report.optimum import against_the_optimum, shortfalls
from mimo_ee.report.tables import with_proofs
from mimo_ee.search.exact import solver

PAIR = {"uplink": "mrc", "downlink": "mrt"}


def made_up(found, unproven=0):
    columns = ["snr_db", "method", "mean", "not_converged", "upper_bound"]
    rows = [(0, "algorithm2", 10, 0, None), (10, "algorithm2", found, 0, None)]
    rows += [(0, "exact", 10, 0, 10), (10, "exact", 20, unproven, 21 if unproven else 20)]
    return pd.DataFrame(rows, columns=columns)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (made_up(19.9039), "Algorithm 2 is within 0.49% of the optimum at each of its points."),
        (made_up(15), "**Algorithm 2 falls short of the optimum, by up to 25%** (10 dB)."),
        (made_up(20, 3), "open in 3 of the runs.** There the optimum stands for the best"),
        (made_up(20, 3), "up to 5% higher."),
    ],
)
def test_the_sentence_follows_the_table(table, words):
    assert words in against_the_optimum(table)
    assert ("proof" in against_the_optimum(table)) == table.not_converged.any()


def test_an_open_proof_is_never_called_proven(monkeypatch):
    monkeypatch.setattr(solver, "WORK", 100)
    methods = ["algorithm2", "exact"]
    table = with_proofs(sweep(**PAIR, snr_db=[10, 20], method=methods, realizations=5, jobs=1))
    assert "The proof stays open" in against_the_optimum(table)
    _, axes = plots.panels()
    plot(table, "snr_db", ax=axes)
    assert axes.get_legend_handles_labels()[1] == ["Algorithm 2", plots.UNPROVEN]
    with pytest.warns(UserWarning, match="the proof stays open"):
        plan(System(**PAIR), fraction=0.9, realizations=5, jobs=1)


def test_a_plan_is_not_misled_by_the_trap():
    """At 50 dB a lone user is best, and Algorithm 2 seldom finds that."""
    system, cell, drops = System(**PAIR, snr_db=50), Cell(), {"realizations": 5, "jobs": 1}
    found = plan(system, cell, fraction=0.99, **drops)
    means = sweep(**PAIR, snr_db=50, rf_chains=range(2, 61), method="exact", **drops)
    enough = means[means.ee_mean >= 0.99 * means.ee_mean.max()]
    assert found.rf_chains == enough.rf_chains.min()
    assert found.target_ee == pytest.approx(0.99 * means.ee_mean.max())


def test_a_shortfall_is_not_averaged_away_over_an_axis_of_ones_own():
    table = pd.concat([made_up(15).assign(shadowing_db=3), made_up(20).assign(shadowing_db=8)])
    assert shortfalls(table).max() == 25
    assert against_the_optimum(table[table.method == "exact"]) == ""
