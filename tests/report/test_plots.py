"""What `curves` puts on the axes, read back from the artists."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from matplotlib.collections import LineCollection

from mimo_ee import sweep
from mimo_ee.report import plots
from mimo_ee.report.explorer import explorer_html
from mimo_ee.report.tables import as_curves, counterpart


def made_up(limits, snrs, antennas=60, csi="perfect", half=1e6):
    """EE = (limit + SNR) Mbit/J, so that a drawn value tells which row it came from."""
    rows = [
        {"antennas": antennas, "rf_chains": limit, "snr_db": snr, "csi": csi}
        | {"method": "algorithm2", "mean": 1e6 * (limit + snr)}
        for limit in limits
        for snr in snrs
    ]
    table = pd.DataFrame(rows)
    return table.assign(low=table["mean"] - half, high=table["mean"] + half)


STORED = made_up([15, 25, 60], [0, 10, 20])


def drawn(table, by="rf_chains", **options):
    _, axes = plots.panels()
    plots.curves(axes, table, "snr_db", by, **options)
    return axes


def bars(axes):
    found = [each for each in axes.collections if isinstance(each, LineCollection)]
    return [segment.tolist() for each in found for segment in each.get_segments()]


def grey(axes):
    return [list(line.get_ydata()) for line in axes.lines if line.get_gid() == "stored"]


def names(axes):
    return axes.get_legend_handles_labels()[1]


def test_a_lone_point_shows_its_interval():
    assert bars(drawn(made_up([15], [20]))) == [[[20, 34], [20, 36]]]


def test_many_curves_take_turns_to_carry_a_marker():
    def marked(limits, snrs):
        lines = [line for line in drawn(made_up(limits, snrs)).lines if "RF" in line.get_label()]
        turns = [line.get_markevery() or (0, 1) for line in lines]
        return [snrs[start::step] for start, step in turns]

    snrs = [0, 10, 20, 30, 40, 50]
    assert marked([15, 25, 35, 45], snrs) == [[0, 30], [10, 40], [20, 50], [0, 30]]
    assert marked([15, 25], snrs) == [snrs, snrs]
    assert marked([15, 25, 35, 45], [20]) == [[20]] * 4


def test_one_realization_shows_no_interval_and_keeps_the_axis_finite():
    axes = drawn(made_up([15], [0, 20], half=np.inf))
    assert bars(axes) == []
    assert 10 < axes.get_ylim()[0] < axes.get_ylim()[1] < 40


def test_the_table_of_sweep_is_drawn_as_it_is():
    table = sweep(snr_db=[0, 20], method="exact", realizations=3, jobs=1)
    axes = drawn(table, by=())
    np.testing.assert_allclose(axes.lines[0].get_ydata(), table.ee_mean / 1e6)
    np.testing.assert_allclose(np.array(bars(axes))[:, 0, 1], table.ee_low / 1e6)


def test_a_table_with_no_estimates_is_refused():
    with pytest.raises(ValueError, match=r"ee_mean.*got snr_db, ee"):
        as_curves(pd.DataFrame({"snr_db": [0], "ee": [1]}))


@pytest.mark.parametrize(
    ("table", "curves", "legend"),
    [
        (made_up([15], [5]), [[15, 25, 35]], ["RF 15", "Stored study"]),
        (made_up([22, 23], [0]), [[25, 35, 45]], ["RF 22", "RF 23", "Stored study, RF 25"]),
        (made_up([16], [0], antennas=16), [[60, 70, 80]], ["no RF limit", "Stored study"]),
        (made_up([15], [0], csi="imperfect"), [], ["RF 15"]),
    ],
    ids=["same case", "nearest case", "no limit on another array", "nothing comparable"],
)
def test_the_stored_curves_behind_a_run(table, curves, legend):
    axes = drawn(table, behind=STORED)
    assert grey(axes) == curves
    assert plots.shows_stored(axes) == bool(curves)
    assert names(axes) == legend


def test_an_optimal_method_is_crosses_unless_the_curves_are_by_method():
    table = pd.concat([made_up([15], [0, 10]), made_up([15], [0, 10]).assign(method="exact")])
    assert len(bars(drawn(table))) == 2
    assert len(bars(drawn(table, by="method"))) == 4
    assert names(drawn(table)) == ["RF 15", "Proven optimum (ours)"]


def test_a_limit_that_binds_somewhere_along_the_antenna_axis_is_still_a_limit():
    stored = pd.concat(made_up([15, 1000], [0], antennas=size) for size in (20, 60))
    run = pd.concat(made_up([25], [0], antennas=size) for size in (20, 60))
    assert set(counterpart(run, stored, ["rf_chains"]).rf_chains) == {15}


def test_the_explorer_gets_null_for_an_unbounded_interval():
    table = sweep(csi=["perfect", "imperfect"], method="exact", realizations=1, jobs=1)
    rows = json.loads(re.search(r"const rows = (.*);", explorer_html(table))[1])
    assert [row["ee_high"] for row in rows] == [None, None]
    assert [row["ee_mean"] for row in rows] == pytest.approx(table.ee_mean / 1e6, abs=0.005)
