"""`plot` draws the table's numbers, and joins only what belongs together."""

import io
import subprocess
import sys
from functools import cache

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from pypdf import PdfReader
from scipy import stats

from mimo_ee import Cell, System, plot, solve, sweep
from mimo_ee.study.picture import draw_selection

SMALL = {"antennas": 8, "users": 5, "realizations": 6, "jobs": 1, "snr_db": [20, 0, 10]}


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


@cache
def two_methods(per_realization=False):
    searches = {"method": ["annealing", "exhaustive"], "max_iterations": 5, "backend": "numpy"}
    return sweep(**SMALL, **searches, per_realization=per_realization)


def exhaustively(**axes):
    return sweep(**SMALL | axes, method="exhaustive")


def curves(ax, kind="curve"):
    return {line.get_label(): line.get_xydata() for line in ax.lines if line.get_gid() == kind}


def bars(ax):
    found = [item.get_segments() for item in ax.collections if hasattr(item, "get_segments")]
    return np.array(found)[..., 1]


def fonts(figure):
    figure.savefig(pdf := io.BytesIO(), format="pdf")
    (page,) = PdfReader(pdf).pages
    return page, {font["/Subtype"] for font in page["/Resources"]["/Font"].values()}


@pytest.mark.parametrize("per_realization", [False, True])
def test_either_form_gives_the_means_and_students_intervals(per_realization):
    ax = plot(two_methods(per_realization), x="snr_db")
    runs = two_methods(True).query("method == 'annealing'")
    ee = runs.pivot(index="snr_db", columns="realization", values="ee").to_numpy() / 1e6
    expected = np.column_stack([[0, 10, 20], ee.mean(axis=1)])
    assert curves(ax)["Simulated annealing"] == pytest.approx(expected)
    ends = stats.t.interval(0.95, 5, ee.mean(axis=1), stats.sem(ee, axis=1))
    assert bars(ax)[0] == pytest.approx(np.transpose(ends))
    legend = [text.get_text() for text in ax.get_legend().get_texts()]
    assert legend == ["Simulated annealing", "Exhaustive search"]


def test_the_gap_is_paired_with_the_optimum_in_any_order_of_rows():
    runs = two_methods(True)
    means = runs.groupby(["method", "snr_db"]).ee.mean()
    (drawn,) = curves(plot(runs.sample(frac=1, random_state=0), "snr_db", y="gap")).values()
    assert drawn[:, 1] == pytest.approx(100 * (1 - means["annealing"] / means["exhaustive"]))
    assert drawn[:, 1].min() > 0


def test_a_gap_between_unrelated_runs_is_refused():
    searched = two_methods(True).query("method == 'annealing'")
    other_drops = exhaustively(seed=1, per_realization=True)
    with pytest.raises(ValueError, match="beats its proven optimum"):
        plot(pd.concat([searched, other_drops]), "snr_db", y="gap")


def test_a_long_legend_covers_no_curve_in_a_column():
    table = exhaustively(csi=["perfect", "imperfect"], rf_chains=[3, 4, None])
    with plt.style.context("mimo_ee.ieee"):
        ax = plot(table, "snr_db")
        ax.figure.draw_without_rendering()
    box = ax.get_legend().get_window_extent()
    assert box.y0 >= ax.bbox.y1
    assert box.x0 >= 0 and box.x1 <= ax.figure.bbox.x1 and box.y1 <= ax.figure.bbox.y1


def test_evaluations_are_not_scaled():
    ax = plot(two_methods(), "snr_db", y="evaluations")
    assert list(curves(ax)["Simulated annealing"][:, 1]) == [5, 5, 5]


@pytest.mark.parametrize("by", [None, "csi", ["shadowing_db", "csi"]])
def test_rows_that_differ_along_another_axis_are_not_joined(by):
    table = exhaustively(csi=["perfect", "imperfect"], shadowing_db=[0, 8])
    drawn = curves(plot(table, "snr_db", by))
    cases = table.sort_values("snr_db").groupby(["csi", "shadowing_db"]).ee_mean
    assert sorted(tuple(xy[:, 1]) for xy in drawn.values()) == sorted(
        tuple(ee / 1e6) for _, ee in cases
    )


def test_an_axis_that_only_one_of_two_tables_names_tells_them_apart():
    both = pd.concat([exhaustively(snr_db=[0, 20]), exhaustively(snr_db=10, shadowing_db=0)])
    assert sorted(map(len, curves(plot(both, "snr_db")).values())) == [1, 2]


def test_no_rf_limit_is_one_curve_along_the_antennas():
    table = exhaustively(antennas=[4, 6, 8], rf_chains=[4, None], snr_db=10)
    drawn = curves(plot(table, "antennas"))
    assert {name: list(xy[:, 0]) for name, xy in drawn.items()} == {
        "RF 4": [4, 6, 8],
        "no RF limit": [4, 6, 8],
    }


def test_a_column_of_ones_own_must_be_named():
    both = pd.concat([exhaustively().assign(case="a"), exhaustively(seed=1).assign(case="b")])
    with pytest.raises(ValueError, match=r"differ in .*case"):
        plot(both, "snr_db")
    assert list(curves(plot(both, "snr_db", by="case"))) == ["a", "b"]


def test_a_second_table_on_the_same_axes_gets_another_look():
    ax = plot(exhaustively(seed=1), "snr_db", ax=plot(exhaustively(), "snr_db"))
    first, second = (line for line in ax.lines if line.get_gid() == "curve")
    assert first.get_marker() != second.get_marker()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"x": "snr"}, "did you mean 'snr_db'"),
        ({"x": "snr_db", "y": "evals"}, "did you mean 'evaluations'"),
        ({"x": "snr_db", "y": "gap"}, "per_realization=True"),
        ({"x": "snr_db", "by": "snr_db"}, "by must not hold x"),
        ({"x": "snr_db", "ax": np.zeros(2)}, "one Matplotlib Axes"),
    ],
)
def test_bad_input_is_refused_before_a_figure_opens(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        plot(two_methods(), **arguments)
    assert not plt.get_fignums()


def test_the_users_settings_stay_and_no_pdf_has_type_3_fonts():
    plt.figure()  # Chooses the back end, which is a setting too.
    before = dict(plt.rcParams)
    gains, system = Cell(users=3).draw_gains(0), System(antennas=4)
    picture = draw_selection(system, gains, solve(system, gains, "exhaustive"))
    for figure in (plot(two_methods(), "snr_db").figure, picture):
        assert fonts(figure)[1] == {"/Type0"}
    assert dict(plt.rcParams) == before


def test_the_ieee_style_fills_one_column():
    with plt.style.context("mimo_ee.ieee"):
        figure, ax = plt.subplots()
        plot(two_methods(), "snr_db", ax=ax)
        page, kinds = fonts(figure)
    assert (page.mediabox.width / 72, kinds, ax.get_title()) == (3.5, {"/Type0"}, "")
    assert min(text.get_fontsize() for text in ax.get_legend().get_texts()) >= 8


def test_seaborn_is_imported_only_to_draw():
    code = "import sys; from mimo_ee import *; print('seaborn' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
