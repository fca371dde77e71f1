import json

import numpy as np
import pandas as pd
import pytest

from mimo_ee import Cell, System, plan, solve, sweep
from mimo_ee.cli import main
from mimo_ee.model.channel import rayleigh_channel


def test_solve_matches_the_library(run):
    words = ["solve", "--rf-chains", "15", "--CSI", "Imperfect", "--seed", "3", "--snr-db", "-1e1"]
    result = solve(System(rf_chains=15, csi="imperfect", snr_db=-10), Cell().draw_gains(3), seed=3)
    report = json.loads(run(*words, "--json"))
    for name in (
        "ee",
        "users",
        "antennas",
        "iterations",
        "evaluations",
        "converged",
        "upper_bound",
        "rates",
        "power",
    ):
        assert report[name] == getattr(result, name)
    assert (report["format_version"], report["system"]["rf_chains"]) == (1, 15)
    assert f"{result.ee / 1e6:.6g} Mbit/J" in run(*words)


def test_path_losses_and_powers_in_dbm(run, tmp_path):
    (tmp_path / "loss.csv").write_text("ue,loss\nA,100\nB,170\nC,105\n", encoding="utf-8")
    words = [
        "solve",
        "--gains",
        tmp_path / "loss.csv",
        "--unit",
        "path-loss-db",
        "--method",
        "exact",
    ]
    report = json.loads(run(*words, "--tx-power-dbm", 20, "--noise-dbm", -90, "--json"))
    assert (
        report["ee"]
        == solve(System(snr_db=110, noise_dbm=-90), [1e-10, 1e-17, 10**-10.5], "exact").ee
    )
    assert report["user_ids"] == ["A", "C"]
    assert report["power"]["amplifiers"] == pytest.approx(2 * 0.1 * (1 / 0.3 + 1 / 0.39))


def test_a_batch_of_channels(run, tmp_path):
    batch = rayleigh_channel([0.1, 0.2, 0.3], 8, 0, batch=(2,))
    np.save(tmp_path / "g.npy", np.moveaxis(batch, 0, 2))
    words = ["solve", "--channel", tmp_path / "g.npy", "--rf-chains", 5]
    words += ["--axes", "antenna,user,snapshot"]
    wanted = [solve(System(antennas=8, rf_chains=5), channel=channel).ee for channel in batch]
    report = json.loads(run(*words, "--json"))
    assert [snapshot["ee"] for snapshot in report["snapshots"]] == wanted
    assert report["ee"] == np.mean(wanted)
    assert "Snapshot 1" in run(*words)


def test_sweep_matches_the_library(run, tmp_path):
    words = "sweep --snr-db -10,0 20 --rf-chains 15 none --method exact --realizations 1e1 --jobs 1"
    run(*words.split(), "--baseline", "rf-chains=none", "--out", tmp_path / "out.csv")
    axes = {"snr_db": [-10, 0, 20], "rf_chains": [15, None], "baseline": {"rf_chains": 60}}
    table = sweep(**axes, method="exact", realizations=10, jobs=1)
    order = ["snr_db", "rf_chains"]
    saved = pd.read_csv(tmp_path / "out.csv").sort_values(order, ignore_index=True)
    pd.testing.assert_frame_equal(saved, table)


def test_plan(run):
    words = ["plan", "--realizations", 30, "--jobs", 1]
    chains = plan(System(), target_ee=20e6, realizations=30, jobs=1).rf_chains
    assert run(*words, "--target-mbit-per-j", 20).startswith(f"{chains} RF chains reach 20 Mbit/J")
    assert "cannot be reached" in run(*words, "--target-mbit-per-j", 500)
    assert json.loads(run(*words, "--fraction", 0.5, "--json"))["rf_chains"] < chains


@pytest.mark.parametrize(
    "command", ["solve", "plan --fraction 0.9 --realizations 4 --jobs 1 --method algorithm2"]
)
def test_algorithm_2_warns_where_it_is_weak(run, command):
    small = [*command.split(), "--antennas", 8, "--users", 6, "--uplink", "mrc"]
    assert "--method exact" in run(*small, "--downlink", "mrt")
    assert "--method exact" not in run(*small, "--downlink", "mrt", "--method", "exact")
    assert "--method exact" in run(*small, "--downlink", "mrt", "--method", "Algorithm2")
    (warning,) = json.loads(run(*small, "--downlink", "mrt", "--json"))["warnings"]
    assert "--method exact" in warning
    assert "--method exact" not in run(*small)


def test_the_warning_stands_beside_the_answer_that_falls_short(run):
    words = ["solve", "--rf-chains", 15, "--uplink", "mrc", "--downlink", "mrt", "--snr-db", 50]
    found, best = (json.loads(run(*words, *more, "--json")) for more in ([], ["--method", "exact"]))
    assert found["ee"] < 0.6 * best["ee"] and best["proven"]
    assert "--method exact" in run(*words).split("Antennas (")[0]


def test_a_sweep_warns_once_where_algorithm_2_is_weak(capsys):
    words = "sweep --uplink zf mrc --downlink mrt --snr-db 0 50 --realizations 1 --jobs 1"
    assert main(words.split()) == 0
    (line,) = capsys.readouterr().err.splitlines()
    assert "--method exact" in line


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("", "command"),
        ("solve --rf-chains 1", "rf_chains"),
        ("solve --uplink mmse", "zf, mrc"),
        ("solve --snr-db nan", "snr_db"),
        ("solve --method exhaustive", "would need"),
        ("solve --users 1e9", "users"),
        ("solve --snr 3", "--snr"),
        ("solve --gains nowhere.csv", "no such file"),
        ("solve --unit db", "--unit"),
        ("solve --gains a --channel b", "--gains"),
        ("solve --snr-db 3 --tx-power-dbm 3", "not both"),
        ("sweep --out nowhere/out.csv", "out must"),
        ("sweep --baseline csi", "AXIS=VALUE"),
        ("plan", "--fraction"),
        ("plan --fraction 95", "at most 1"),
    ],
)
def test_errors_are_one_line(refused, words, cause):
    assert cause in refused(*words.split())


@pytest.mark.parametrize("command", ["solve", "sweep", "plan"])
def test_help_prints_on_a_legacy_console(run, capsys, command):
    with pytest.raises(SystemExit):
        run(command, "--help")
    assert b"--fixed-power-w" in capsys.readouterr().out.encode("cp1252")
