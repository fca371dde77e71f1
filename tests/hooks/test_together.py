"""All three hooks at once: in other processes, and in the provenance file."""

import importlib
import json
import subprocess
import sys
import threading

import pytest
from distributed import LocalCluster

from mimo_ee import sweep

OWN = """
import numpy as np
from own_settings import SETTINGS

SERVED = 1

def strongest(problem, rng):
    count = SERVED + SETTINGS["spare"]
    users = np.argsort(-problem.gains)[:SERVED]
    problem.ee(users, count)
    return users, count + rng.integers(2)

def hot_spot(rng):
    return rng.uniform(0, SERVED, 4)

def panels(system, antennas, users):
    return SERVED * np.ceil(antennas / 2)

def hooks():
    given = {"method": [strongest, "exact"], "gains": hot_spot, "extra_power_w": panels}
    return given | {"antennas": 8, "tx_power_dbm": [-80, -70], "realizations": 3}
"""


@pytest.fixture
def own(tmp_path, monkeypatch):
    """A researcher's own modules, which no worker can import."""
    (tmp_path / "own_study.py").write_text(OWN, encoding="utf-8")
    (tmp_path / "own_settings.py").write_text("SETTINGS = {'spare': 1}", encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    yield importlib.import_module("own_study")
    del sys.modules["own_study"], sys.modules["own_settings"]


def follows_the_globals(own, monkeypatch, folder, **where):
    tables = []
    for own.SERVED, own.SETTINGS["spare"] in (1, 1), (2, 1), (2, 3):
        tables.append(sweep(**own.hooks(), **where))
        with monkeypatch.context() as patch:
            patch.setenv("MIMO_EE_CACHE", str(folder / "alone"))
            assert tables[-1].equals(sweep(**own.hooks(), jobs=1))
    assert len({table.ee_mean[0] for table in tables}) == 3
    with pytest.raises(ValueError, match=r"'broken', at .* drop 0 .*IndexError"):
        sweep(**own.hooks() | {"method": {"broken": lambda *_: [][0]}}, **where)


@pytest.mark.slow
def test_two_jobs_follow_the_globals(own, monkeypatch, tmp_path):
    follows_the_globals(own, monkeypatch, tmp_path, jobs=2)


@pytest.mark.slow
def test_dask_follows_the_globals(own, monkeypatch, tmp_path):
    shape = {"n_workers": 1, "threads_per_worker": 1, "dashboard_address": None}
    with monkeypatch.context() as patch:
        patch.setattr(sys, "path", [path for path in sys.path if path != str(tmp_path)])
        cluster = LocalCluster(**shape, host="127.0.0.1")
    with cluster:
        follows_the_globals(own, monkeypatch, tmp_path, scheduler=cluster.scheduler_address)


@pytest.mark.slow
def test_a_script_under_the_spawn_start_method(own, tmp_path):
    main = """
if __name__ == "__main__":
    import multiprocessing, mimo_ee
    multiprocessing.set_start_method("spawn")
    print(mimo_ee.sweep(**hooks(), jobs=2).to_csv(), end="")
"""
    (script := tmp_path / "script.py").write_text(OWN + main, encoding="utf-8")
    printed = subprocess.check_output([sys.executable, script], text=True)
    assert printed.split() == sweep(**own.hooks(), jobs=1).to_csv().split()


def test_a_method_that_cannot_travel_says_so(own):
    lock = threading.Lock()

    def locked(problem, rng):
        with lock:
            return [0], 2

    with pytest.raises(ValueError, match=r"'locked' cannot be sent.*jobs=1"):
        sweep(**own.hooks() | {"method": locked}, jobs=2)


def test_the_provenance_names_each_function_and_repeat_says_what_it_lacks(own, tmp_path, refused):
    def saved():
        sweep(**own.hooks(), jobs=1, out=tmp_path / "a.csv")
        return json.loads((tmp_path / "a.provenance.json").read_bytes())

    first, same = saved(), saved()
    own.SERVED = 2
    other = saved()["parameters"]
    assert first == same
    assert first["methods"] == {"strongest": "strongest"}
    assert "radius_m" not in other
    for hook, function in {"gains": "hot_spot", "extra_power_w": "panels"}.items():
        assert other[hook]["function"] == function
        assert other[hook]["sha256"] != first["parameters"][hook]["sha256"]
    message = refused("sweep", "--repeat", tmp_path / "a.csv")
    assert all(word in message for word in ("lacks", "strongest", "hot_spot", "panels"))
