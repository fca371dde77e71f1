"""Each figure page, run through papermill as a reader would, shows and saves the reader's run."""

import json
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pandas as pd
import papermill
import pytest

from mimo_ee import sweep
from mimo_ee.report import published

NOTEBOOKS = Path(__file__).parents[1] / "notebooks"
PAGES = [
    path.stem for path in sorted(NOTEBOOKS.glob("*.py")) if "Results(" in path.read_text("utf-8")
]
LINKED = re.compile(r'([^/"]+)\.csv">CSV')


def outputs(notebook):
    return [out.get("data", {}) for cell in notebook.cells for out in cell.get("outputs", [])]


def text(notebook):
    return "\n".join(data.get("text/markdown", "") for data in outputs(notebook))


def pictures(notebook):
    return [data["image/png"] for data in outputs(notebook) if "image/png" in data]


def committed(name):
    return nbformat.read(NOTEBOOKS / f"{name}.ipynb", 4)


@pytest.fixture
def rerun(tmp_path):
    def run(name, **parameters):
        parameters["output_dir"] = str(tmp_path)
        paths = NOTEBOOKS / f"{name}.ipynb", tmp_path / "out.ipynb"
        return papermill.execute_notebook(*paths, parameters, progress_bar=False)

    return run


@pytest.mark.parametrize("name", PAGES)
def test_a_count_turns_each_stored_figure_into_the_readers_own(rerun, tmp_path, name):
    before, after = committed(name), rerun(name, realizations=2)
    assert "This run" not in text(before)
    assert len(pictures(after)) == len(pictures(before))
    assert not re.search(r"\b(nan|inf)\b", text(after))
    stored = [line for line in text(before).splitlines() if "*The stored study" in line]
    tables = LINKED.findall("".join(stored))
    assert tables
    for table in tables:
        (caption,) = (line for line in text(after).splitlines() if f'/{table}.csv">CSV' in line)
        assert "*This run" in caption
    for path in tmp_path.glob("*.csv"):
        if published.has(path.stem):
            record = json.loads(path.with_suffix(".provenance.json").read_bytes())
            assert record["parameters"]["realizations"] == 2
            assert list(pd.read_csv(path)) == list(published.table(path.stem)), path.name


def test_the_defaults_compute_nothing_and_write_the_stored_files(rerun, tmp_path, private_cache):
    rerun("fig06_snr", seed=0, rf_chains="15,25,35,45,none", max_iterations=5000)
    assert list(private_cache.iterdir()) == []
    for name in ("fig06", "fig07", "fig08", "fig06_selection"):
        for ending, content in published.files(name).items():
            assert (tmp_path / f"{name}{ending}").read_bytes() == content
    assert (tmp_path / "fig08.pdf").read_bytes().startswith(b"%PDF")


def test_a_trapped_algorithm_does_not_make_a_limit_look_costly(rerun, tmp_path):
    case = dict(uplink="mrc", downlink="mrt", snr_db=50, rf_chains=[15, None])
    said = text(rerun("fig06_snr", **case))
    assert "With RF 15 the optimum loses 0% at 50 dB" in said
    assert "**Algorithm 2 falls short of the optimum" in said
    assert "This run: 200 realizations" in said
    means = pd.read_csv(tmp_path / "fig06.csv").groupby("method")["mean"]
    assert means.get_group("exact").tolist() == pytest.approx([14.268e6] * 2, abs=500)
    assert means.get_group("algorithm2").max() < 11e6


def test_a_curve_that_still_climbs_is_not_called_enough(rerun):
    case = dict(snr_db=20, realizations=10)
    said = text(rerun("fig09_rf_chains", **case, rf_chains="5,10,15"))
    limited, free = sweep(**case, rf_chains=[15, None], method="exact", jobs=1).ee_mean
    assert f"15 chains are not enough:** the optimum has only {int(100 * limited / free)}%" in said
    assert "| 20\u00a0dB | perfect | over 15 | over 15 |" in said


def test_the_selections_are_counted_for_the_readers_cell(rerun):
    said = text(rerun("fig03_exhaustive", antennas=4, users=2, rf_chains=4, realizations=2))
    assert f"**{6 * 2 + 4 * 3 + 1 * 3}** feasible selections" in said


def test_a_run_shows_progress_on_papermills_console(tmp_path):
    code = "import mimo_ee\nlen(mimo_ee.sweep(realizations=3, jobs=1))"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
    nbformat.write(notebook, path := tmp_path / "slow.ipynb")
    command = [sys.executable, "-m", "papermill", "-k", "python3", "-l", "python", path, path]
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("PYTEST_CURRENT_TEST")  # It changes how the kernel treats its streams.
        done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
    assert re.search(r"\d/3 \[.*run/s", done.stderr), done.stderr
    (cell,) = nbformat.read(path, 4).cells
    assert [output.output_type for output in cell.outputs] == ["execute_result"]
