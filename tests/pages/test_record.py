"""The parts of a page's plumbing that need no kernel."""

import errno
import os
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from mimo_ee import System, sweep
from mimo_ee.model import bounds, channel, originals, power
from mimo_ee.pages import Page, identity
from mimo_ee.pages.parameters import convert, typed
from mimo_ee.report import published
from mimo_ee.report.tables import as_curves, by_point
from mimo_ee.search import learning
from mimo_ee.study import bjornson
from mimo_ee.study.sweeps import collect


@pytest.fixture
def page(tmp_path):
    def make(takes=None, **values):
        return Page({"seed": 0, "output_dir": tmp_path, **values}, "mine", takes)

    return make


def experiment(**setting):
    return {"fig06": as_curves(sweep(**setting, jobs=1))}


@pytest.mark.parametrize(
    ("values", "limits", "levels"),
    [
        ({"rf_chains": [15, 20], "snr_db": [5, 30]}, {15}, {10, 20, 30}),
        ({"snr_db": [0], "user_power_w": 5}, {60}, {0}),
        ({"snr_db": [90, 140]}, None, None),
        ({"snr_db": [0, 10], "antennas": 128, "rf_chains": 15}, None, None),
        ({"snr_db": [0, 10], "users": 20}, None, None),
        ({"snr_db": [0, 10], "csi": "imperfect"}, None, None),
    ],
)
def test_stored_curves_lie_behind_the_same_sizes_over_the_same_range(page, values, limits, levels):
    rows = page(realizations=1, **values).run(experiment).behind("fig06", "snr_db")
    found = (None, None) if rows is None else (set(rows.rf_chains), set(rows.snr_db))
    assert found == (limits, levels)


def test_a_borrowed_table_stands_in_only_for_its_own_parameters(page):
    borrows = {"fig06": "fig07"}
    record = page().run(experiment, quick=1, borrows=borrows)
    assert record.stored and record["fig06"].equals(published.table("fig07"))
    for values in ({"seed": 1}, {"shadowing_db": 3}, {"realizations": 1}):
        assert not page(**values).run(experiment, quick=1, borrows=borrows).stored


@pytest.mark.parametrize("fails_at", [1, 2])
def test_a_full_disk_leaves_a_table_with_its_own_provenance(page, tmp_path, monkeypatch, fails_at):
    stored = page().run(experiment, borrows={"fig06": "fig06"})
    page(realizations=1).run(experiment)
    before, calls = {path: path.read_bytes() for path in tmp_path.iterdir()}, []

    def sync(number):
        calls.append(number)
        if len(calls) == fails_at:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", sync)
    with pytest.raises(OSError, match="No space"):
        stored.save("fig06")
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize("used", [System(snr_db=10), {"snr_db": 20}])
def test_a_chapter_saves_nothing_under_a_value_that_came_too_late(page, tmp_path, used):
    chapter = page(["snr_db", "user_power_w"], snr_db="20", user_power_w=0.7)
    with pytest.raises(ValueError, match="but the result was computed with"):
        chapter.record({"table": pd.DataFrame()}, [used])
    assert list(tmp_path.iterdir()) == []
    record = chapter.record({"table": pd.DataFrame()}, [System(user_power_w=0.7)])
    assert "`user_power_w` = 0.7" in record.note("One drop")


def test_an_experiment_that_reads_a_long_array_has_no_name(monkeypatch):
    monkeypatch.setitem(globals(), "sweep", np.arange(3))
    short = identity.of_experiment(experiment)
    monkeypatch.setitem(globals(), "sweep", np.arange(4))
    assert None is not short != identity.of_experiment(experiment)
    monkeypatch.setitem(globals(), "sweep", np.arange(5000))
    assert identity.of_experiment(experiment) is None


@pytest.mark.parametrize(
    ("owner", "name"),
    [
        (power, "amplifier_power"),
        (power, "estimation_power"),
        (power, "processing_power"),
        (bounds, "spectral_efficiency"),
        (channel.Cell, "median_gain"),
        (learning, "updated_theta"),
        (bjornson, "baseline_ee"),
    ],
)
def test_the_probes_notice_a_formula_that_is_a_thousandth_off(monkeypatch, owner, name):
    monkeypatch.setattr(originals, "_replaced", lambda: None)  # As if its file were edited
    before, right = identity.of_model(), getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *given, **more: 1.001 * right(*given, **more))
    assert identity.of_model() not in (before, None)


def test_the_probes_notice_the_baselines_cell(monkeypatch):
    before = identity.of_model()
    monkeypatch.setattr(bjornson, "SYSTEM", replace(bjornson.SYSTEM, amplifier="printed"))
    assert identity.of_model() != before


def test_a_sweeps_rows_regroup_into_its_runs():
    grid = {"rf_chains": [5, None], "method": ["algorithm2", "exact"], "realizations": 3}
    runs, kept = by_point(sweep(**grid, per_realization=True, jobs=1)), collect(**grid)
    pd.testing.assert_frame_equal(runs.table(), kept.table())
    pd.testing.assert_frame_equal(runs.losses(rf_chains=60), kept.losses(rf_chains=60))


@pytest.mark.parametrize(
    ("name", "given", "hint", "value"),
    [
        ("snr_db", "-10, 0", "list[float]", [-10.0, 0.0]),
        ("antenna_axis", ["1e1"], "list[int]", [10]),
        ("snr_db", "[20]", "float", 20.0),
        ("shadowing_db", 2.5, "int", 2.5),
        ("compiled", "FALSE", "bool", False),
        ("csi", "Perfect", "list[str]", ["perfect"]),
        ("rho", (1, 0.5), "", [1.0, 0.5]),
        ("file", "My Data.csv", "str", "My Data.csv"),
    ],
)
def test_conversions(name, given, hint, value):
    assert repr(typed(name, given, hint)) == repr(value)


@pytest.mark.parametrize(
    ("given", "kind"),
    [
        (2.5, int),
        ("5,000", int),
        ("ten", float),
        ("[]", list[int]),
        ("maybe", bool),
        (None, int),
        ("nan", float),
    ],
)
def test_bad_values_name_the_parameter(given, kind):
    with pytest.raises(ValueError, match=r"^x must"):
        convert("x", given, kind)
