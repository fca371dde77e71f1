"""The headlines say no more than the stored tables, and take their numbers from them."""

import re

import pytest

from mimo_ee.report import published
from mimo_ee.verdicts.findings import findings, tally


def test_most_of_the_gain_survives_serving_everyone_but_not_serving_them_equally():
    rows = published.table("fairness").query("design == 'paper'").set_index("policy")
    assert rows.served["nu=0.25"] == pytest.approx(1)
    assert rows.gain_low["nu=0.25"] > rows.gain_high["none"] / 2 > rows.gain_high["bits"]


@pytest.mark.parametrize("reading", ["Ours", "All send pilots"])
def test_estimating_costs_most_at_the_weakest_signal_under_both_readings(reading):
    rows = published.table("readings_csi_loss").query("reading == @reading and rf_chains == 15")
    loss = rows.set_index("snr_db")["mean"].sort_index()
    assert (loss.index[0], loss.index[-1]) == (-10, 50)
    assert loss.is_monotonic_decreasing


def test_only_the_lone_cell_keeps_rising():
    ee = published.table("neighbours").pivot_table("mean", ["reuse", "rf_chains"], "snr_db")
    rise = ee[50] / ee[40] - 1
    assert rise[0].min() > 0.2
    assert rise.drop(0).max() < 0.02


def test_every_percentage_in_the_headlines_moves_with_the_tables(monkeypatch):
    read, before = published.table, re.findall(r"[\d.]+%", findings())

    def altered(name):
        table = read(name)
        factor = 2 + table.get("reuse", 0)
        return table.assign(
            **{c: factor * table[c] for c in ("mean", "gain", "best") if c in table}
        )

    monkeypatch.setattr(published, "table", altered)
    after = re.findall(r"[\d.]+%", findings())
    assert len(before) == 10
    assert all(then != now for then, now in zip(before, after, strict=True))


def test_the_tally_counts_the_scorecard_that_it_is_given():
    card = published.table("claims").assign(verdict="partly")
    card.loc[0, "verdict"] = "inconclusive at this sample size"
    assert "**0 reproduced, 20 partly, 0 not reproduced, 1 inconclusive**" in tally(card)
