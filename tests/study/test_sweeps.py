import hashlib
import json
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mimo_ee
from mimo_ee import Cell, System, solve, sweep
from mimo_ee.study import workers
from mimo_ee.study.cache import read_entry
from mimo_ee.study.grid import make_grid
from mimo_ee.study.runs import FIELDS, run_chunk, stream
from mimo_ee.study.statistics import ratio

SMALL = {"antennas": 12, "users": 8, "snr_db": [0, 20], "csi": ["perfect", "imperfect"]}
COMMAND = [sys.executable, "-m", "mimo_ee", "sweep", "--snr-db", "0", "20", "--realizations", "600"]


@pytest.fixture
def computed(monkeypatch):
    """The chunks that a single-process sweep computes rather than loads."""
    calls, real = [], workers._finish
    monkeypatch.setattr(workers, "_finish", lambda *task: calls.append(task[0]) or real(*task))
    return calls


def entries(cache):
    return [path for path in cache.glob("*/*") if not path.name.startswith(".")]


def test_a_row_summarises_separate_solves():
    system = System(rf_chains=15)
    results = [
        solve(system, Cell().draw_gains(stream(3, i, 0)), seed=stream(3, i, 1), max_iterations=280)
        for i in range(20)
    ]
    ee = [result.ee for result in results]
    row = sweep(rf_chains=15, max_iterations=280, realizations=20, seed=3).iloc[0]
    assert (row.ee_low, row.ee_high) == pytest.approx(
        stats.ttest_1samp(ee, 0).confidence_interval()
    )
    assert row.selected_users == np.mean([len(result.users) for result in results])
    assert row.evaluations == np.mean([result.evaluations for result in results])
    assert 0 < row.not_converged == sum(not result.converged for result in results) < 20


def test_ratio_intervals_cover_the_truth():
    rng = np.random.default_rng(0)
    bottoms = rng.gamma(4, 1, (1000, 200))
    estimates = [ratio(bottom / 2 + rng.normal(1, 1, 200), bottom) for bottom in bottoms]
    assert 0.93 < np.mean([low < 0.75 < high for _, low, high in estimates]) < 0.97


def test_paired_differences():
    common = {**SMALL, "realizations": 50, "baseline": {"csi": "PERFECT"}, "jobs": 1}
    table, runs = sweep(**common), sweep(**common, per_realization=True)
    ee = runs.ee.to_numpy().reshape(4, 50)
    assert (ee[1] < ee[0]).all()  # The same drops
    np.testing.assert_array_equal(runs["diff"][50:100], ee[1] - ee[0])
    interval = stats.ttest_rel(ee[3], ee[2]).confidence_interval()
    assert (table.diff_low[3], table.diff_high[3], table.diff_mean[2]) == pytest.approx(
        (*interval, 0)
    )


@pytest.mark.slow
def test_the_same_csv_on_one_core_two_cores_and_dask(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 2}
    with distributed.LocalCluster(n_workers=2, **local) as cluster:
        for index, where in enumerate(
            [{"jobs": 1}, {"jobs": 2}, {"scheduler": cluster.scheduler_address}]
        ):
            monkeypatch.setenv("MIMO_EE_CACHE", str(tmp_path / f"cache{index}"))
            sweep(**SMALL, realizations=130, out=tmp_path / f"{index}.csv", **where)
        assert cluster.scheduler.n_tasks == 8
    assert len({(tmp_path / f"{index}.csv").read_bytes() for index in range(3)}) == 1


def test_a_longer_run_starts_with_the_shorter_one(private_cache):
    short = sweep(antennas=12, realizations=30, per_realization=True, jobs=1)
    shutil.rmtree(private_cache)
    long = sweep(antennas=12, realizations=150, per_realization=True, jobs=1)
    pd.testing.assert_frame_equal(short, long[:30])


def test_shared_points_are_computed_once_and_changed_ones_again(computed):
    common = {"antennas": 12, "users": 8, "jobs": 1, "realizations": 10}
    sweep(**common, snr_db=[0, 10], rf_chains=[None, 99])
    sweep(**common | {"realizations": 5}, snr_db=10.0, rf_chains=12, population=128)
    assert len(computed) == 2
    changes = [
        {"seed": 1},
        {"fixed_power_w": 17},
        {"shadowing_db": 7},
        {"patience": 9},
        {"allocation": "gain"},
        {"realizations": 11},
    ]
    for change in changes:
        sweep(**common | change, snr_db=10)
    assert len(computed) == 2 + len(changes)


@pytest.mark.parametrize(
    "damage", [lambda b: b"", lambda b: b[:-80], lambda b: b[:50] + b"x" + b[51:]]
)
def test_a_damaged_entry_is_recomputed(private_cache, computed, damage):
    before = sweep(**SMALL, realizations=10, jobs=1)
    entry = entries(private_cache)[0]
    entry.write_bytes(damage(entry.read_bytes()))
    pd.testing.assert_frame_equal(sweep(**SMALL, realizations=10, jobs=1), before)
    assert len(computed) == 5


EDITING = """
import sys, warnings
from pathlib import Path
import mimo_ee

def edit(old, new):
    power = Path("mimo_ee/model/power.py")
    power.write_bytes(power.read_bytes().replace(old.encode(), new.encode()))

def show(jobs=1):
    with warnings.catch_warnings(record=True) as caught:
        table = mimo_ee.sweep(method="exact", snr_db=[10, 20], realizations=1, jobs=jobs)
    print(table.ee_mean[1], any("Restart" in str(warning.message) for warning in caught))

OLD, NEW = "system.fixed_power_w", "50 + system.fixed_power_w"
"""


@pytest.mark.slow
def test_a_cache_entry_is_named_for_the_code_that_computed_it(tmp_path, monkeypatch):
    """Both caches, as a formula is edited under a running Python and between two of them."""
    unwanted = shutil.ignore_patterns("__pycache__", ".*")
    shutil.copytree(Path(mimo_ee.__file__).parent, tmp_path / "mimo_ee", ignore=unwanted)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "compiled"))

    def session(steps):
        command = [sys.executable, "-c", EDITING + steps]
        ee, warned = subprocess.check_output(command, cwd=tmp_path, text=True).split()
        return float(ee), warned == "True"

    old = sweep(method="exact", realizations=1, jobs=1).ee_mean[0]
    assert session("mimo_ee.sweep; edit(OLD, NEW); show(jobs=2)") == (old, True)
    new, warned = session("show()")
    assert new < 0.8 * old and not warned
    # An edit that is imported and then undone leaves the files as they were.
    assert session("edit(NEW, OLD); mimo_ee.sweep; edit(OLD, NEW); show()") == (old, True)
    assert session("show(); edit(NEW, OLD)") == (new, False)
    assert session("show()") == (old, False)


def test_a_worker_with_other_code_refuses():
    (point,), _ = make_grid({"method": "exact"})
    with pytest.raises(ValueError, match="restart Python and any Dask workers"):
        run_chunk(point, 0, range(1), "another version")


@pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.slow
def test_a_stopped_sweep_resumes(private_cache, tmp_path, computed, stop):
    out = tmp_path / "out.csv"
    with subprocess.Popen(
        [*COMMAND, "--jobs", "1", "--out", out],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while len(entries(private_cache)) < 2 and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(stop)
        assert b"Traceback" not in process.stderr.read()
    kept = sum(read_entry(entry).size for entry in entries(private_cache)) // len(FIELDS)
    assert 100 < kept < 1200 and not out.exists()
    sweep(snr_db=[0, 20], realizations=600, jobs=1)
    assert sum(len(task.span) - len(task.done) for task in computed) == 1200 - kept


@pytest.mark.slow
def test_two_sweeps_at_once(computed):
    processes = [
        subprocess.Popen([*COMMAND, "--jobs", "1"], stdout=subprocess.PIPE, text=True)
        for _ in range(2)
    ]
    first, second = (process.communicate()[0] for process in processes)
    assert (
        first
        == second
        == sweep(snr_db=[0, 20], realizations=600, jobs=1).to_csv(index=False, lineterminator="\n")
    )
    assert not computed


def test_format_version_1(tmp_path):
    table = sweep(**SMALL, realizations=3, seed=4, jobs=1, out=tmp_path / "results.csv")
    assert " ".join(table) == (
        "antennas users rf_chains snr_db csi uplink downlink method realizations "
        "ee_mean ee_low ee_high "
        "selected_antennas selected_users iterations evaluations not_converged upper_bound"
    )
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "results.csv"), table)
    record = json.loads((tmp_path / "results.provenance.json").read_text(encoding="utf-8"))
    assert (record["format_version"], record["seed"], record["realizations"]) == (1, 4, 3)
    assert record["package_version"]
    assert (
        record["csv_sha256"] == hashlib.sha256((tmp_path / "results.csv").read_bytes()).hexdigest()
    )
    again = sweep(**record["parameters"], realizations=3, seed=4, jobs=1)
    pd.testing.assert_frame_equal(again[list(table)], table)
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize("method", ["exact", "annealing", "algorithm1"])
def test_provenance_repeats_a_grid_of_sizes_with_no_limit(tmp_path, method):
    axes = {"antennas": np.array([8, 12]), "rf_chains": iter([4, None]), "method": method}
    table = sweep(**axes, realizations=2, jobs=1, out=tmp_path / "a.csv")
    record = json.loads((tmp_path / "a.provenance.json").read_text(encoding="utf-8"))
    again = sweep(**record["parameters"], realizations=2, jobs=1)
    pd.testing.assert_frame_equal(again[list(table)], table)


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ({"out": "missing/folder/out.csv"}, "out must"),
        ({"out": "."}, "out must"),
        ({"snr": 3}, "did you mean 'snr_db'"),
        ({"snr_db": []}, "at least one"),
        ({"rf_chains": [15, 1]}, "rf_chains must"),
        ({"method": ["exact", "exhaustive"]}, "would need"),
        ({"method": "exact", "population": 5}, "does not take"),
        ({"realizations": 0}, "realizations"),
        ({"method": "exact", "allocation": "gain"}, "allocation must"),
        ({"jobs": 0}, "jobs must"),
        ({"baseline": {"csi": "imperfect"}}, "in the grid"),
        ({"baseline": {"cis": 1}}, "'csi'"),
    ],
)
def test_bad_input_fails_before_any_computing(bad, message, computed):
    with pytest.raises(ValueError, match=message):
        sweep(**{"jobs": 1} | bad)
    assert not computed


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_time_left_only_in_a_terminal(terminal, capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    sweep(**SMALL, realizations=5, jobs=1)
    printed = capsys.readouterr().err
    assert "20/20 [" in printed and "<00:00" in printed if terminal else printed == ""


@pytest.mark.parametrize("live", [True, False])
@pytest.mark.slow
def test_progress_shows_in_a_live_notebook_but_not_in_a_batch_run(live):
    from jupyter_client.manager import run_kernel

    messages = []
    with run_kernel(kernel_name="python3") as client:
        code = "import mimo_ee; mimo_ee.sweep(realizations=5, jobs=1)"
        reply = client.execute_interactive(code, allow_stdin=live, output_hook=messages.append)
    assert reply["content"]["status"] == "ok"
    assert any("5/5 [" in message["content"].get("text", "") for message in messages) == live
