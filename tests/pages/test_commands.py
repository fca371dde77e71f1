"""A page from the command line: through papermill, as a script, and from a figure's provenance."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pandas as pd
import pytest

from mimo_ee import sweep

ROOT = Path(__file__).parents[2]
FIGURE = ROOT / "notebooks/fig06_snr.ipynb"
RELEASED = ROOT / "tests/report/released_fig06.ipynb"
TYPED = (
    "-p realizations 4e0 -p snr_db [0,10] -p rf_chains 5,none -p antennas 12 -p users 9 "
    "-p uplink ZF -p user_power_w 0.7 -p coherence_symbols 400 -y {learning_rate:\t1e-1}"
)
CHANGES = {"learning_rate": 0.1, "user_power_w": 0.7, "coherence_symbols": 400}
pytestmark = pytest.mark.slow


def python(*words, cwd=ROOT, **environment):
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("PYTEST_CURRENT_TEST", raising=False)  # It changes a kernel's streams.
        for name, value in environment.items():
            patch.setenv(name, str(value))
        options = {"capture_output": True, "encoding": "utf-8", "errors": "replace"}
        return subprocess.run([sys.executable, *words], cwd=cwd, **options)


def papermill(folder, notebook, *words):
    paths = notebook, folder / "out.ipynb", "-p", "output_dir", folder / "my figures"
    return python("-m", "papermill", *paths, *words, MIMO_EE_CACHE=folder / "cache")


@pytest.fixture(scope="module")
def typed(tmp_path_factory):
    """One run of Fig. 6, with values as people type them."""
    folder = tmp_path_factory.mktemp("typed")
    done = papermill(folder, FIGURE, *(word.replace("\t", " ") for word in TYPED.split(" ")))
    assert done.returncode == 0, done.stderr
    return folder / "my figures", done


def test_typed_values_reach_the_figure_its_files_and_its_caption(typed):
    folder, _ = typed
    grid = {"antennas": 12, "users": 9, "rf_chains": [5, 12], "snr_db": [0, 10]}
    expected = sweep(**grid, **CHANGES, realizations=4, jobs=1).ee_mean.tolist()
    found = pd.read_csv(folder / "fig06.csv").query("method == 'algorithm2'")
    assert found["mean"].tolist() == pytest.approx(expected)
    record = json.loads((folder / "fig06.provenance.json").read_bytes())
    assert CHANGES.items() <= record["parameters"].items()
    assert "`user_power_w` = 0.7" in (folder.parent / "out.ipynb").read_text(encoding="utf-8")


def test_no_pdf_has_type_3_fonts(typed):
    for number in (6, 7, 8):
        content = (typed[0] / f"fig0{number}.pdf").read_bytes()
        assert b"/FontFile2" in content and b"/Type3" not in content


def test_a_figure_is_repeated_from_its_provenance(typed, refused, tmp_path, monkeypatch):
    saved = typed[0] / "fig07.provenance.json"
    monkeypatch.chdir(tmp_path)
    assert "--notebook" in refused("redraw", saved)
    assert "redraw" in refused("sweep", "--repeat", saved)
    shutil.copy(FIGURE, tmp_path)
    assert "--out" in refused("redraw", saved, "--out", saved.parent)
    done = python("-m", "mimo_ee", "redraw", saved, cwd=tmp_path)
    assert "byte for byte" in done.stdout, done.stderr
    for name in ("fig07.csv", "fig07.png"):
        assert (tmp_path / "redrawn" / name).read_bytes() == (typed[0] / name).read_bytes()


def test_redraw_refuses_a_sweeps_file_and_a_name_that_is_code(refused, tmp_path):
    sweep(realizations=1, method="exact", jobs=1, out=tmp_path / "sweep.csv")
    assert "--repeat" in refused("redraw", tmp_path / "sweep.csv")
    record = {"format_version": 1, "notebook": "fig06_snr", "parameters": {"print(1); a": 1}}
    (path := tmp_path / "a.json").write_text(json.dumps(record), encoding="utf-8")
    assert "names to values" in refused("redraw", path)


def test_our_bar_follows_papermills(typed, tmp_path):
    bar = re.compile(r"\d+/\d+ \[.*run/s")
    assert bar.search(typed[1].stderr)
    assert "run/s" not in (typed[0].parent / "out.ipynb").read_text(encoding="utf-8")
    code = "import mimo_ee\nlen(mimo_ee.sweep(realizations=3, jobs=1))"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
    nbformat.write(notebook, path := tmp_path / "slow.ipynb")
    done = papermill(tmp_path, path, "-k", "python3", "-l", "python", "--no-progress-bar")
    assert done.returncode == 0 and not bar.search(done.stderr), done.stderr


@pytest.mark.parametrize("notebook", [FIGURE, RELEASED], ids=["today's", "released"])
def test_a_misspelled_name_stops_the_run(tmp_path, notebook):
    done = papermill(tmp_path, notebook, "-p", "realisations", "5")
    assert done.returncode != 0
    assert "did you mean 'realizations'?" in done.stderr
    assert not (tmp_path / "my figures").exists()


def test_a_script_prints_its_captions_and_files_and_checks_its_spelling(tmp_path):
    text = FIGURE.with_suffix(".py").read_text(encoding="utf-8")
    (script := tmp_path / "mine.py").write_text(text, encoding="utf-8")
    said = python(script, cwd=tmp_path, PYTHONUTF8=1).stdout
    assert "The stored study" in said and len(said) < 10_000
    files = re.findall(r"results/\w+\.png", said)
    assert len(files) == 3 and all((tmp_path / file).is_file() for file in files)
    script.write_text(text.replace("seed: int = 0", "seed: int = 0\nuser = 5"), encoding="utf-8")
    assert "did you mean 'users'?" in python(script, cwd=tmp_path).stderr
