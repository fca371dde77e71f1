"""The ways to the NumPy back end."""

import json

import pandas as pd
import pytest

from mimo_ee import Cell, System, plan


def test_the_environment_chooses_numpy_and_the_provenance_keeps_it(run, tmp_path, monkeypatch):
    words = "sweep --antennas 8 --users 6 --method algorithm2 annealing exact --max-iterations 9"
    words = [*words.split(), "--realizations", 3, "--jobs", 1, "--out"]
    run(*words, tmp_path / "flag.csv", "--backend", "numpy")
    run(*words, tmp_path / "compiled.csv")
    with monkeypatch.context() as patch:
        patch.setenv("MIMO_EE_BACKEND", "numpy")
        run(*words, tmp_path / "variable.csv")
    flag, compiled, variable = (
        pd.read_csv(tmp_path / f"{name}.csv").ee_mean.tolist()
        for name in ("flag", "compiled", "variable")
    )
    assert flag == variable != compiled
    again = run("sweep", "--repeat", tmp_path / "variable.csv", "--out", tmp_path / "again.csv")
    assert "byte for byte" in again


@pytest.mark.parametrize("method", ["algorithm2", "exact"])
def test_a_plan_takes_the_numpy_back_end(run, method):
    words = "plan --antennas 4 --users 3 --fraction 0.9 --realizations 2 --jobs 1 --json --method"
    found = json.loads(run(*words.split(), method, "--backend", "numpy"))
    best = plan(System(antennas=4), Cell(users=3), fraction=0.9, realizations=2, jobs=1)
    assert found["ee"] == pytest.approx(best.ee)


def test_a_misspelt_back_end_in_the_environment_is_refused(refused, monkeypatch):
    monkeypatch.setenv("MIMO_EE_BACKEND", "numpi")
    assert "MIMO_EE_BACKEND" in refused("solve")
