"""The headlines say no more than the stored tables, and take their numbers from them."""

import re

import pytest

from mimo_ee.report import published
from mimo_ee.verdicts.checks import INCONCLUSIVE
from mimo_ee.verdicts.findings import OURS, PRINTED, findings, peak_gains, tally


def test_most_of_the_gain_survives_serving_everyone_but_not_serving_them_equally():
    rows = published.table("fairness").query("design == 'paper'").set_index("policy")
    assert rows.served["nu=0.25"] == pytest.approx(1)
    assert rows.gain_low["nu=0.25"] > rows.gain_high["none"] / 2 > rows.gain_high["bits"]


@pytest.mark.parametrize("reading", ["Ours", "All send pilots"])
def test_estimating_costs_most_at_the_lowest_snr_under_both_readings(reading):
    rows = published.table("readings_csi_loss").query("reading == @reading and rf_chains == 15")
    loss = rows.set_index("snr_db")["mean"].sort_index()
    assert (loss.index[0], loss.index[-1]) == (-10, 50)
    assert loss.is_monotonic_decreasing


def test_only_the_lone_cell_keeps_rising():
    ee = published.table("neighbours").pivot_table("mean", ["reuse", "rf_chains"], "snr_db")
    rise = ee[50] / ee[40] - 1
    assert rise[0].min() > 0.2
    assert rise.drop(0).max() < 0.02


def test_the_gain_is_smaller_if_all_users_send_pilots_and_peaks_inside_the_axis():
    gains, table = peak_gains(), published.table("readings_baseline")
    assert gains[OURS] > gains[PRINTED] > 0
    for reading in OURS, PRINTED:
        curve = table[table.reading == reading].set_index("rho").ee
        assert curve.index.min() < curve.idxmax() < curve.index.max()


def test_the_two_chapters_that_measure_the_peak_gain_agree():
    rows = published.table("fairness").set_index(["design", "policy"])
    assert peak_gains()[OURS] == pytest.approx(rows.gain["paper", "none"], abs=0.5)


def test_every_measured_number_in_the_headlines_moves_with_the_tables(monkeypatch):
    def measured():
        plain = re.sub(r"\*\*.*?\*\*", "", findings())  # A headline may quote the paper.
        return re.findall(r"[\d.]+(?:%| Mbit/J)", plain)

    def altered(name):
        table = read(name)
        columns = {"mean", "low", "high", "gain", "best", "over_best"} & set(table)
        return table.assign(**{column: 3 * table[column] for column in columns})

    read, before = published.table, measured()
    monkeypatch.setattr(published, "table", altered)
    assert before
    assert all(then != now for then, now in zip(before, measured(), strict=True))


def test_a_finding_on_fewer_realizations_gives_their_number(monkeypatch):
    read = published.table
    monkeypatch.setattr(published, "table", lambda name: read(name).assign(drops=123))
    monkeypatch.setattr(published, "sample", lambda name: published.Sample(len(name), 0))
    _, baseline, csi, neighbours = findings().splitlines()[:4]
    assert "123" in baseline and "123" in csi
    assert re.search(rf"\b{len('neighbours')}\b", neighbours)


def test_the_tally_counts_the_first_verdicts_of_the_scorecard_that_it_is_given():
    card = published.table("claims").assign(verdict="partly", verdict_as_plotted="reproduced")
    card.loc[0, "verdict"] = INCONCLUSIVE
    assert re.findall(r"\d+", tally(card)) == ["21", "0", "20", "0", "1"]
