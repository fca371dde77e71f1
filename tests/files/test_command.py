"""From a file to a selection, a table and a picture, with `mimo-ee solve`."""

import errno
import hashlib
import json
import os
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from mimo_ee import System, energy_efficiency, solve
from mimo_ee.cli import main
from mimo_ee.cli import solve as command
from mimo_ee.study.picture import draw_selection

G = np.random.default_rng(8).normal(size=(6, 4, 3, 2)) @ [1e-5, 1e-5j]
SYSTEM = System(antennas=6, rf_chains=4, snr_db=116)
POWER = "--rf-chains 4 --tx-power-dbm 20"
BATCH = f"--channel g.npy --axes antenna,user,snapshot {POWER} --restarts 3"


@pytest.fixture
def call(tmp_path, monkeypatch, capsys):
    """Run the command beside g.npy. Returns its output, and its lines on standard error."""
    monkeypatch.chdir(tmp_path)
    np.save("g.npy", G)

    def call(words, status=0):
        assert main(["solve", *words.split()]) == status
        printed = capsys.readouterr()
        return printed.out, [line for line in printed.err.splitlines() if "compil" not in line]

    return call


def test_a_described_batch_is_quiet_and_short(call):
    np.save("g.npy", np.tile(G, 10))
    text, errors = call(BATCH)
    mean = np.mean([solve(SYSTEM, channel=G[..., s], restarts=3).ee for s in range(3)])
    assert errors == []
    assert "Read g (6, 4, 30) from g.npy as antenna, user, snapshot." in text
    assert f"Mean over 30 snapshots: {mean / 1e6:.6g} Mbit/J" in text
    assert "not proven optimal; more --restarts" in text
    assert len(text.splitlines()) < 15


@pytest.mark.parametrize(
    ("scale", "words", "advice"),
    [
        (1, POWER, "--axes antenna,user"),
        (1, "--antenna-axis 0", "give --tx-power-dbm"),
        (1e-6, f"--antenna-axis 0 {POWER}", "check --tx-power-dbm"),
        (1e5, f"--antenna-axis 0 {POWER}", "--snr-db"),
    ],
)
def test_a_doubt_is_one_line_even_with_json(call, scale, words, advice):
    np.save("h.npy", scale * G[..., 0])
    text, [line] = call(f"--channel h.npy {words} --json --restarts 0")
    [warning] = json.loads(text)["warnings"]
    assert advice in warning
    assert line == f"mimo-ee: warning: h.npy: {warning}"


def test_indices_are_the_files_own(call):
    holed = np.insert(G, 1, np.nan, axis=1)
    np.save("g.npy", holed)
    report = json.loads(call(f"{BATCH} --drop-missing --pick antenna=1: snapshot=2 --json")[0])
    block = np.nan_to_num(holed[..., 2])
    chosen = {"users": report["users"], "antennas": report["antennas"]}
    assert energy_efficiency(SYSTEM, channel=block, **chosen) == pytest.approx(report["ee"])
    assert (report["dropped_users"], report["candidate_users"]) == ([1], 4)


def test_empty_snapshots_are_counted(call):
    np.save("g.npy", G * [1, 0, 1])
    report = json.loads(call(f"{BATCH} --json")[0])
    assert report["empty_snapshots"] == [1]
    line = (
        f"1 of 3 are all zero and count as 0 (1); the others' mean is {report['ee'] * 1.5e-6:.6g}"
    )
    assert line in call(BATCH)[0]


@pytest.mark.parametrize("hold", [None, "all", "antennas"])
def test_table_provenance_and_picture(call, tmp_path, hold):
    words = f"{BATCH} --out r.csv --plot r.png --json" + (f" --hold {hold}" if hold else "")
    report, table = json.loads(call(words)[0]), pd.read_csv("r.csv")
    for row in table.itertuples():
        chosen = {"users": json.loads(row.users), "antennas": json.loads(row.antennas)}
        wanted = energy_efficiency(SYSTEM, channel=G[..., row.snapshot], **chosen)
        assert [row.ee, row.sum_rate / row.total_power] == pytest.approx([wanted] * 2)
    assert (table["snapshot"].tolist(), report["hold"]) == ([0, 1, 2], hold)
    assert (table["antennas"].nunique() == 1) == (hold is not None)
    if hold:
        assert report["ee"] == solve(SYSTEM, channel=G, hold=hold, restarts=3).ee
        assert "Held " in call(f"{BATCH} --hold {hold}")[0]
    provenance = json.loads((tmp_path / "r.provenance.json").read_text("utf-8"))
    for key, name in (("csv_sha256", "r.csv"), ("input_sha256", "g.npy")):
        assert provenance[key] == hashlib.sha256((tmp_path / name).read_bytes()).hexdigest()
    assert provenance["arguments"]["restarts"] == 3
    assert (tmp_path / "r.png").read_bytes().startswith(b"\x89PNG")


def test_the_picture_shows_the_selection_and_its_ee():
    result = solve(SYSTEM, channel=G[..., 0], method="exhaustive")
    selection, comparison = (
        part.axes[0] for part in draw_selection(SYSTEM, G[..., 0], result).subfigs
    )
    dots = {(user, antenna) for user, antenna in selection.collections[0].get_offsets().tolist()}
    assert dots == {(user, antenna) for user in result.users for antenna in result.antennas}
    *simpler, ours = [bar.get_width() for bar in comparison.patches]
    assert ours == result.ee / 1e6
    assert 0 < max(simpler) <= ours * (1 + 1e-12)


@pytest.mark.parametrize("label", ["007", "1E5", "=1+1", "3-4", "a;=b", "Zoë"])
def test_ids_stay_text(call, tmp_path, label):
    (tmp_path / "g.csv").write_text(f"id\tgain\n{label}\t0.1\nfar\t0\n", "utf-8")
    text, errors = call("--gains g.csv --method exact --out r.csv")
    cell = pd.read_csv("r.csv")["user_ids"][0]
    assert (cell[0], ";" in cell, json.loads(cell), errors) == ("[", False, [label], [])
    assert "antennas will do" in text
    assert "this selection is optimal" in text


def test_an_open_gap_is_stated(call, monkeypatch):
    def stopped(*arguments, **settings):
        result = solve(*arguments, **settings)
        return replace(result, converged=False, upper_bound=1.0123 * result.ee)

    monkeypatch.setattr(command, "solve", stopped)
    assert "OPEN: the optimum is at most 1.2% above" in call("--method exact --plot r.svg")[0]
    assert json.loads(call("--method exact --json")[0])["proven"] is False


def test_long_work_shows_progress(call, monkeypatch):
    monkeypatch.setattr(command, "_QUIET_SECONDS", 0)
    assert "3/3" in call(BATCH)[1][-1]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--out nowhere/r.csv", "--out must"),
        ("--plot nowhere/r.png", "--plot must"),
        ("--plot r.doc", ".png"),
        ("--out g.npy", "named twice"),
        ("--out r.png --plot r.png", "named twice"),
    ],
)
def test_a_bad_output_is_found_before_the_work(call, monkeypatch, words, cause):
    monkeypatch.delattr(command, "solve")
    text, [line] = call(f"{BATCH} {words}", status=2)
    assert (text, cause in line) == ("", True)


@pytest.mark.parametrize("words", ["--out r.csv", "--plot r.png"])
def test_a_disk_that_fills_loses_nothing(call, tmp_path, monkeypatch, words):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    call(f"{BATCH} {words}")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    monkeypatch.setattr(os, "fsync", full)
    text, [line] = call(f"{BATCH} {words} --noise-dbm -90", status=2)
    assert "No space left" in line
    assert "Mean over 3 snapshots" in text
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
