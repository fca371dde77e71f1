"""The stored study in grey, the released `curves`, and the explorer's data."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from matplotlib.collections import LineCollection

from mimo_ee import Cell, System, sweep
from mimo_ee.report import plots
from mimo_ee.report.explorer import explorer_html
from mimo_ee.report.live import show_live
from mimo_ee.report.tables import as_curves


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


def test_grey_curves_are_one_for_each_case_and_are_named_once():
    _, axes = plots.panels()
    plots.grey(axes, pd.concat([STORED, STORED.assign(method="exact")]), "snr_db")
    assert grey(axes) == [[15, 25, 35], [25, 35, 45], [60, 70, 80]]
    assert names(axes) == [plots.STORED]


def test_a_released_notebook_gets_them_only_over_its_own_range():
    assert grey(drawn(made_up([15, 20], [5, 20]), behind=STORED)) == [[25, 35]]
    assert grey(drawn(made_up([15], [0, 20], antennas=128), behind=STORED)) == []


def test_the_explorer_gets_null_for_an_unbounded_interval():
    table = sweep(csi=["perfect", "imperfect"], method="exact", realizations=1, jobs=1)
    rows = json.loads(re.search(r"const rows = (.*);", explorer_html(table))[1])
    assert [row["ee_high"] for row in rows] == [None, None]
    assert [row["ee_mean"] for row in rows] == pytest.approx(table.ee_mean / 1e6, abs=0.005)


def test_a_live_figure_refuses_what_its_script_would_ignore():
    panels = System(extra_power_w=lambda system, antennas, users: 0.5 * antennas)
    for given in ({"system": panels}, {"cell": type("Mine", (Cell,), {})()}):
        with pytest.raises(ValueError, match="cannot use"):
            show_live("cell", **given)
