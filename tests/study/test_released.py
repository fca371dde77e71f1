"""What version 0.2.0 saved still opens, and what is saved today has all that it had."""

import hashlib
import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from mimo_ee import System
from mimo_ee.cli import main
from mimo_ee.report import plots, published

RELEASED = Path(__file__).with_name("released") / "0.2.0"


def record(name):
    return json.loads((RELEASED / name).read_bytes())


def keys(value, above=""):
    """Every key of a JSON value, with the keys that lead to it."""
    if isinstance(value, list):
        return {key for item in value for key in keys(item, above)}
    items = value.items() if isinstance(value, dict) else ()
    return {above} | {key for name, item in items for key in keys(item, f"{above}/{name}")}


@pytest.mark.parametrize("name", ["fig06", "rows", "sweep"])
def test_a_csv_is_the_one_that_its_record_names(name):
    content = (RELEASED / f"{name}.csv").read_bytes()
    assert hashlib.sha256(content).hexdigest() == record(f"{name}.provenance.json")["csv_sha256"]


def test_a_sweep_repeats(tmp_path):
    source, out = shutil.copy(RELEASED / "sweep.provenance.json", tmp_path), tmp_path / "again.csv"
    assert main(["sweep", "--repeat", str(source), "--out", str(out), "--jobs", "1"]) == 0
    saved = pd.read_csv(RELEASED / "sweep.csv")
    table = pd.read_csv(out)[saved.columns]
    pd.testing.assert_frame_equal(table.loc[:, :"realizations"], saved.loc[:, :"realizations"])
    optima = table.drop(columns=["iterations", "evaluations"]).query("method == 'exact'")
    pd.testing.assert_frame_equal(optima, saved.loc[optima.index, optima.columns], rtol=1e-8)
    np.testing.assert_allclose(table.ee_mean, saved.ee_mean, rtol=1e-3)
    again = json.loads(out.with_suffix(".provenance.json").read_bytes())
    assert keys(record("sweep.provenance.json")) <= keys(again)


def test_a_notebooks_table_opens_and_is_drawn(monkeypatch):
    today = published.table("fig06")
    monkeypatch.setattr(published, "FOLDER", RELEASED)
    table = published.table("fig06")
    assert set(table) <= set(today)
    assert published.parameters("fig06")["realizations"] == 200
    curve = table.query("csi == 'perfect' and rf_chains == 15 and method == 'algorithm2'")
    _, axes = plots.panels()
    plots.curves(axes, curve, "snr_db", "rf_chains")
    assert len(curve) == 7
    np.testing.assert_allclose(axes.lines[0].get_ydata(), curve["mean"] / 1e6)


def test_the_saved_flags_of_a_solve_give_the_same_system_keys_and_columns(
    run, tmp_path, monkeypatch
):
    """The channel is a made-up one of the saved shape."""
    monkeypatch.chdir(tmp_path)
    saved, held = record("rows.provenance.json"), record("held.json")
    shape = saved["input"]["shape"]
    cfr = np.random.default_rng(0).normal(size=(*shape, 2)) @ [1e-5, 1e-5j]
    np.savez(saved["input"]["file"], cfr=cfr)
    flags = {name: value for name, value in saved["arguments"].items() if value is not None}
    words = [flags.pop("command"), "--restarts=0"]
    for name, value in flags.items():
        words.append(f"--{name.replace('_', '-')}" + ("" if value is True else f"={value}"))
    report = json.loads(run(*words))
    assert System(**report["system"]) == System(**held["system"])
    assert report["input"] == held["input"]
    assert keys(held) <= keys(report)
    assert keys(saved) <= keys(json.loads(Path("rows.provenance.json").read_bytes()))
    assert set(pd.read_csv(RELEASED / "rows.csv")) <= set(pd.read_csv("rows.csv"))
