"""Saved sweeps open again: today's, and those in `released`, which commit 74cea9e wrote."""

import hashlib
import io
import json
import shutil
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from mimo_ee import Cell, System, solve, sweep
from mimo_ee.cli import main
from mimo_ee.study.cache import read_entry
from mimo_ee.study.runs import stream

RELEASED = Path(__file__).with_name("released")
INTERRUPTED = (
    "sweep --antennas 12 --users 8 --rf-chains 6 --snr-db 0 20 --method exact "
    "--realizations 300 --seed 7 --jobs 1"
)
"""74cea9e ran this until Ctrl-C, which left `cache`. Run again, it printed `resumed.csv`."""
WORK = ["iterations", "evaluations"]
"""A release may reach the same optimum by another route."""


def assert_same_optima(table, saved):
    assert list(table) == list(saved)
    pd.testing.assert_frame_equal(table.drop(columns=WORK), saved.drop(columns=WORK), rtol=1e-8)


@pytest.fixture
def repeat_released(capsys, tmp_path):
    """Repeat a released sweep, from a copy of its provenance file that has no CSV beside it."""

    def call(name):
        record = shutil.copy(RELEASED / f"{name}.provenance.json", tmp_path)
        out = tmp_path / "again.csv"
        assert main(["sweep", "--repeat", str(record), "--out", str(out), "--jobs", "1"]) == 0
        (line,) = capsys.readouterr().err.splitlines()
        assert "0.1.0" in line and version("mimo-ee") in line
        return pd.read_csv(out), pd.read_csv(RELEASED / f"{name}.csv")

    return call


@pytest.mark.parametrize("name", ["exact", "runs", "fig01"])
def test_a_released_csv_is_the_one_that_its_record_names(name):
    record = json.loads((RELEASED / f"{name}.provenance.json").read_bytes())
    content = (RELEASED / f"{name}.csv").read_bytes()
    assert hashlib.sha256(content).hexdigest() == record["csv_sha256"]


def test_a_released_sweep_of_optima_repeats(repeat_released):
    assert_same_optima(*repeat_released("exact"))


def test_a_released_sweep_of_algorithm2_repeats_on_the_same_drops(repeat_released):
    table, saved = repeat_released("runs")
    assert list(table) == list(saved)
    pd.testing.assert_frame_equal(table.loc[:, :"realization"], saved.loc[:, :"realization"])
    np.testing.assert_allclose(table.ee, saved.ee, rtol=0.01)  # The drops differ by half or more.


def test_a_sweep_that_the_release_left_unfinished_completes(run, private_cache):
    shutil.copytree(RELEASED / "interrupted/cache", private_cache, dirs_exist_ok=True)
    before = {path: path.read_bytes() for path in private_cache.glob("*/*")}
    table = pd.read_csv(io.StringIO(run(*INTERRUPTED.split())))
    assert_same_optima(table, pd.read_csv(RELEASED / "interrupted/resumed.csv"))
    assert {path: path.read_bytes() for path in before} == before


def test_the_runs_that_the_release_cached_can_be_read():
    entries = [read_entry(path) for path in RELEASED.glob("interrupted/cache/*/*")]
    kept = sorted((entry.reshape(100, 10)[:, 0] for entry in entries), key=np.mean)
    drops = [Cell(users=8).draw_gains(stream(7, index, 0)) for index in range(100)]
    for ee, snr_db in zip(kept, (0, 20), strict=True):
        system = System(antennas=12, rf_chains=6, snr_db=snr_db)
        assert ee == pytest.approx([solve(system, gains, "exact").ee for gains in drops], rel=1e-8)


@pytest.mark.parametrize(
    "settings",
    [
        {"csi": ["imperfect", "perfect"], "shadowing_db": 3, "snr_db": [20, 0]},
        {"antennas": [8, 12], "rf_chains": [4, None], "baseline": {"rf_chains": None}},
        {"method": ["algorithm2", "exact"], "population": 9, "baseline": {"method": "EXACT"}},
        {"method": "annealing", "allocation": ["gain", "equal"], "per_realization": True},
        {"returns": ["last", "best"], "backend": "numpy", "max_iterations": 5},
    ],
)
def test_a_repeat_is_the_same_file_and_so_is_its_own_repeat(run, tmp_path, private_cache, settings):
    first, second, third = (tmp_path / f"{name}.csv" for name in "abc")
    sweep(**settings, users=6, realizations=3, seed=2, jobs=1, out=first)
    shutil.rmtree(private_cache)
    for source, out in [(tmp_path / "a.provenance.json", second), (second, third)]:
        assert "byte for byte" in run("sweep", "--repeat", source, "--out", out, "--jobs", 1)
        assert out.read_bytes() == first.read_bytes()


def test_a_repeat_uses_the_saved_constants_and_says_when_it_differs(run, tmp_path):
    path, small = tmp_path / "a.provenance.json", {"method": "exact", "realizations": 2, "jobs": 1}
    sweep(**small, out=tmp_path / "a.csv")
    record = json.loads(path.read_bytes())
    record["parameters"]["fixed_power_w"] = 40
    path.write_text(json.dumps(record), encoding="utf-16")
    assert "differs" in run("sweep", "--repeat", path, "--out", tmp_path / "b.csv")
    wanted = sweep(**small, fixed_power_w=40).drop(columns="fixed_power_w")
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "b.csv"), wanted)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("}\n", "", "damaged"),
        ('"format_version": 1', '"format_version": 2', "later mimo-ee"),
        ('"format_version": 1', '"format_version": "1"', "is '1', and this version reads 1"),
        ('"parameters"', '"system"', "not a sweep's"),
        ('"code_version"', '"other"', "notebook"),
        ('"seed": 3', '"seed": "x"', "seed must"),
        ('"noise_dbm"', '"noise_db"', "did you mean 'noise_dbm'"),
        ('"per_realization"', '"axes": 3, "per_realization"', "axes must"),
    ],
)
def test_a_file_that_cannot_be_repeated_is_named(refused, tmp_path, old, new, cause):
    text = (RELEASED / "exact.provenance.json").read_text(encoding="utf-8")
    (tmp_path / "bad.json").write_text(text.replace(old, new), encoding="utf-8")
    line = refused("sweep", "--repeat", tmp_path / "bad.json")
    assert "bad.json" in line and cause in line


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--seed 0", "--seed does not go"),
        ("--snr-db 3", "--snr-db does not go"),
        ("--out exact.csv", "must not replace"),
        ("--out exact.provenance.json", "must not replace"),
    ],
)
def test_a_repeat_changes_nothing(refused, tmp_path, monkeypatch, words, cause):
    monkeypatch.chdir(tmp_path)
    record = shutil.copy(RELEASED / "exact.provenance.json", ".")
    assert cause in refused("sweep", "--repeat", record, *words.split())
