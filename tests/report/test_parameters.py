"""Re-running notebooks through the real papermill."""

import json
import subprocess
import sys
from pathlib import Path

import nbformat
import pandas as pd
import pytest

from mimo_ee import sweep
from mimo_ee.report.parameters import convert

ROOT = Path(__file__).parents[2]


def papermill(tmp_path, name, *words):
    paths = [
        f"notebooks/{name}.ipynb",
        tmp_path / "out.ipynb",
        "-p",
        "output_dir",
        tmp_path / "my figures",
    ]
    command = [sys.executable, "-m", "papermill", *paths, *words]
    return subprocess.run(
        command, cwd=ROOT, capture_output=True, encoding="utf-8", errors="replace"
    )


def test_typed_values_reach_the_figure_its_files_and_its_caption(tmp_path):
    words = (
        "-p realizations 1e1 -p snr_db [0,10] -p rf_chains 5,none -p antennas "
        "12 -p users 9 -p uplink ZF"
    )
    done = papermill(tmp_path, "fig06_snr", *words.split(), "-y", "{learning_rate: 1e-1}")
    assert done.returncode == 0, done.stderr
    folder = tmp_path / "my figures"
    assert (folder / "fig06.png").read_bytes().startswith(b"\x89PNG")
    assert (folder / "fig08.pdf").read_bytes().startswith(b"%PDF")
    saved = pd.read_csv(folder / "fig06.csv").query("method == 'algorithm2'")
    axes = {
        "antennas": 12,
        "users": 9,
        "rf_chains": [5, 12],
        "snr_db": [0, 10],
        "learning_rate": 0.1,
    }
    assert saved["mean"].tolist() == pytest.approx(
        sweep(**axes, realizations=10, jobs=1).ee_mean.tolist()
    )
    outputs = [
        o
        for cell in nbformat.read(tmp_path / "out.ipynb", 4).cells
        for o in cell.get("outputs", [])
    ]
    text = " ".join(output.get("data", {}).get("text/markdown", "") for output in outputs)
    assert "Means of 10 realizations, with 95% intervals; 12 antennas, 9 users" in text


def test_false_is_false(tmp_path):
    done = papermill(
        tmp_path, "fig02_one_run", "-p", "compiled", "false", "-p", "rf_chains", "none"
    )
    assert done.returncode == 0, done.stderr
    record = json.loads((tmp_path / "my figures/fig02.provenance.json").read_text())
    assert (record["parameters"]["compiled"], record["parameters"]["rf_chains"]) == (False, None)


def test_a_misspelled_name_stops_the_run(tmp_path):
    done = papermill(tmp_path, "fig06_snr", "-p", "realisations", "5")
    assert done.returncode != 0
    assert "did you mean 'realizations'?" in done.stderr
    assert not (tmp_path / "my figures").exists()


@pytest.mark.parametrize(
    ("typed", "kind", "value"),
    [
        (10, "list[float]", [10.0]),
        ("-10, 0", "list[float]", [-10.0, 0.0]),
        (["1e1"], "list[int]", [10]),
        ("[20]", "float", 20.0),
        ("FALSE", "bool", False),
        ("Perfect", "list[str]", ["perfect"]),
    ],
)
def test_conversions(typed, kind, value):
    assert repr(convert("x", typed, kind)) == repr(value)


@pytest.mark.parametrize(
    ("typed", "kind"),
    [
        (2.5, "int"),
        ("5,000", "int"),
        ("ten", "float"),
        ("[]", "list[int]"),
        ("maybe", "bool"),
        (None, "int"),
        ("nan", "float"),
    ],
)
def test_bad_values_name_the_parameter(typed, kind):
    with pytest.raises(ValueError, match=r"^x must"):
        convert("x", typed, kind)
