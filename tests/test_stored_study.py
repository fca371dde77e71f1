"""The stored study is whole, current and quoted rightly, and its check can fail."""

import csv
import os
import shutil
from contextlib import nullcontext
from pathlib import Path

import jupytext
import nbformat
import pytest

from booktools import quotes, runner, staleness, study
from mimo_ee.model import channel
from mimo_ee.report import published
from mimo_ee.study import runs
from mimo_ee.study.output import write_table

BOOK = Path(__file__).parents[1] / "book"


@pytest.fixture
def copy(tmp_path, monkeypatch):
    monkeypatch.setattr(published, "FOLDER", shutil.copytree(BOOK / "published", tmp_path / "copy"))
    return published.FOLDER


def alter(folder, name, row, columns):
    """Raise some numbers by a millionth, and write a checksum to match."""
    table, record = published.table(name), {"parameters": published.parameters(name)}
    table.loc[row, columns] *= 1.000001
    write_table(table, folder / f"{name}.csv", record)


def test_the_code_still_gives_the_stored_study():
    assert staleness.table_faults() == []
    assert staleness.fingerprint_faults() == [], "run `make study`"
    assert staleness.sample_faults(1, seed=0) == []


def test_every_table_is_from_the_paper_preset():
    names = {path.stem for path in published.FOLDER.glob("*.csv")} - {"fingerprint"}
    for name in names:
        count = "500" if name.startswith("four_pairs") else "5,000"
        count = "40" if name == "neighbours" else count
        assert published.run(name) == f"The stored study: {count} realizations, seed 0", name
    assert set(published.table("claims").realizations) == {5000}


def test_only_the_unequal_powers_of_the_papers_figures_have_fewer_drops():
    for row in staleness.rows():
        slow = row.axes.get("allocation", "equal") != "equal" or row.place.startswith("four_pairs")
        assert row.realizations == (500 if slow else 5000), row.place


def test_a_point_with_fewer_drops_is_checked_on_those_drops(monkeypatch):
    row = next(row for row in staleness.rows() if row.axes.get("allocation") == "gain")
    monkeypatch.setattr(staleness, "sample", lambda count, seed: [row])
    assert staleness.sample_faults(1, seed=0) == []


@pytest.fixture
def small_study(tmp_path, monkeypatch):
    """The study's driver on three made-up notebooks. One fails if its code says so."""
    ran = []

    def write(name, code, text="Prose"):
        cells = [nbformat.v4.new_markdown_cell(text), nbformat.v4.new_code_cell(code)]
        script = tmp_path / "notebooks" / f"{name}.py"
        jupytext.write(notebook := nbformat.v4.new_notebook(cells=cells), script, fmt="py:percent")
        if not (paired := script.with_suffix(".ipynb")).exists():  # Later edits leave it stale.
            nbformat.write(notebook, paired)
            os.utime(paired, (0, 0))

    def execute(path, target, values):
        ran.append(path.stem)
        if "fail()" in path.read_text(encoding="utf-8"):
            raise SystemExit(f"{path.name} failed")

    def attempt():
        ran.clear()
        study.run_lanes([["a", "b"], ["c"]])
        return sorted(ran)

    for folder in ("notebooks", "src"):
        (tmp_path / folder).mkdir()
    for name in "abc":
        write(name, "pass")
    for module in (runner, study):
        monkeypatch.setattr(module, "ROOT", tmp_path)
    monkeypatch.setattr(study, "SCRATCH", tmp_path / "out")
    monkeypatch.setattr(runner, "execute", execute)
    return write, attempt


def test_after_a_failure_only_the_failed_notebook_runs_again(small_study):
    write, attempt = small_study
    write("a", "fail()")
    for _ in range(2):
        with pytest.raises(SystemExit, match=r"a\.ipynb failed"):
            attempt()
    write("a", "pass")
    assert attempt() == ["a"]


def test_changed_code_runs_again_and_changed_prose_does_not(small_study, tmp_path):
    write, attempt = small_study
    assert attempt() == ["a", "b", "c"]
    write("a", "pass", text="Other prose")
    write("b", "x = 1")
    assert attempt() == ["b"]
    (tmp_path / "src" / "model.py").write_text("x = 1", encoding="utf-8")
    assert attempt() == ["a", "b", "c"]


def test_every_stored_number_is_read_to_the_last_bit():
    """An SNR that is one bit off can send a seeded run down another path."""
    for path in published.FOLDER.glob("*.csv"):
        written = list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))
        for name, column in published.table(path.stem).select_dtypes(float).items():
            assert column.dropna().tolist() == [float(row[name]) for row in written if row[name]]


def test_storing_replaces_the_tables_and_leaves_out_the_illustrations(copy, tmp_path, monkeypatch):
    monkeypatch.setattr(study.staleness, "record_fingerprint", lambda: None)
    monkeypatch.setattr(study.quotes, "write", lambda: None)
    table = published.table("fig06").head(3)
    for name in ("fig06", "structure_bounds"):
        write_table(table, tmp_path / f"{name}.csv", {})
    study.store(tmp_path)
    assert {path.name for path in copy.iterdir()} == {"fig06.csv", "fig06.provenance.json"}
    assert len(published.table("fig06")) == 3


@pytest.mark.parametrize("rho", [None, [1.0, 2.0]], ids=["the same grid", "a new grid"])
def test_a_new_grid_asks_for_the_verdicts_to_be_computed_again(copy, tmp_path, monkeypatch, rho):
    def store(*folders):
        given = published.parameters("fig12")
        record = {"parameters": given | {"rho": rho or given["rho"]}}
        write_table(published.table("fig12"), copy / "fig12.csv", record)

    (scratch := tmp_path / "finished").mkdir()
    stubs = {"SCRATCH": scratch, "run_lanes": len, "_script": str, "store": store}
    for name, value in stubs.items():
        monkeypatch.setattr(study, name, value)
    with pytest.raises(SystemExit, match="make study") if rho else nullcontext():
        study.recompute()
    assert scratch.exists() == (rho is None)


def test_an_edited_file_is_found(copy):
    path = copy / "claims.csv"
    path.write_bytes(path.read_bytes().replace(b"partly", b"reproduced", 1))
    assert "claims.csv was changed" in staleness.table_faults()[0]


def test_an_altered_mean_is_found_despite_its_checksum(copy):
    alter(copy, "fig09", 40, ["mean"])
    assert staleness.table_faults() == [
        "fig09.csv, line 42: the mean is not in the middle of its interval"
    ]


def test_an_altered_point_is_found_by_computing_it(copy, monkeypatch):
    alter(copy, "fig06", 1, ["mean", "low", "high"])
    assert staleness.table_faults() == []
    place = "fig06.csv, line 3"
    point = [row for row in staleness.rows() if row.place == place]
    monkeypatch.setattr(staleness, "sample", lambda count, seed: point)
    (fault,) = staleness.sample_faults(1, seed=0)
    assert fault.startswith(place)


def test_an_altered_formula_is_found(monkeypatch):
    right = channel.Cell.draw_gains
    monkeypatch.setattr(channel.Cell, "draw_gains", lambda *given: 1.0001 * right(*given))
    monkeypatch.setattr("mimo_ee.model.originals._replaced", lambda: None)  # As an edited file
    monkeypatch.setattr(runs, "_drops", runs._drops.__wrapped__)  # It remembers earlier drops.
    monkeypatch.setattr(staleness, "CURVES", {"fig07": "ee"})
    monkeypatch.setattr(staleness, "_first_checks", list)
    then, now = dict(published.table("fingerprint").to_numpy()), staleness.fingerprint()
    faults = staleness.fingerprint_faults()
    what = "fig07.csv, line 2: ee"
    assert now[what] == pytest.approx(then[what], rel=1e-3)
    assert any(fault.startswith(f"{what} was") for fault in faults)


def test_the_readme_and_the_manual_agree_with_the_stored_study():
    for page, quote in quotes.PAGES.items():
        assert quotes.QUOTED.findall(page.read_text(encoding="utf-8")) == [quote()]


def test_the_fairness_table_has_the_designs_that_released_notebooks_can_name():
    designs = set(published.table("fairness").design)
    assert designs == {"bjornson", "paper", "free", "greedy", "tilted"}
