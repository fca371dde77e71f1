"""In a real kernel, a value reaches the figure, its caption and its files, or stops the run."""

import json
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest

from mimo_ee import sweep
from mimo_ee.report import published

ROOT = Path(__file__).parents[2]
RELEASED = ROOT / "tests/report/released_fig06.ipynb"
SMALL = {"antennas": 12, "users": 9, "rf_chains": [5], "snr_db": [0, 10], "realizations": 4}
PAPER = {"rf_chains": [15, 25, 35, 45, None], "snr_db": range(-10, 51, 10), "realizations": 1}
REPLACE_SWEEP = """
import mimo_ee
exec("def sweep(**given): {}", scope := {{"__name__": "m", "real": mimo_ee.sweep}})
mimo_ee.sweep = scope["sweep"]
"""


@pytest.fixture
def one_drop(reader):
    """A re-run of the whole grid takes one realization, in place of 200."""
    reader.run(REPLACE_SWEEP.format("return real(**given | dict(realizations=1))"))
    yield
    reader.run("mimo_ee.sweep = scope['real']")


def means(folder):
    return pd.read_csv(folder / "fig06.csv").query("method == 'algorithm2'")["mean"].tolist()


def provenance(folder, name="fig06"):
    return json.loads((folder / f"{name}.provenance.json").read_bytes())


def swept(grid=SMALL, **changes):
    return pytest.approx(sweep(**grid | changes, jobs=1).ee_mean.tolist())


def fig06(reader, **values):
    """Its first cell, and its experiment's followed by the note under its figures."""
    first, experiment, *_ = reader.cells("fig06_snr", **values)
    return first, experiment + "\n"


def note(reader, *sources):
    return reader.run(*sources, "print(results.note())").strip()


def test_the_defaults_write_the_stored_files(reader, tmp_path):
    cells = fig06(reader, rf_chains="15,25,35,45,none", max_iterations=5000)
    assert note(reader, *cells).startswith("The stored study")
    for name in ("fig06", "fig07", "fig08", "fig06_selection"):
        for ending, content in published.files(name).items():
            assert (tmp_path / f"{name}{ending}").read_bytes() == content


@pytest.mark.parametrize("how", ["%%time\n{first}\n{line}", "{first}\n%run {file}"])
def test_a_value_set_under_a_magic_takes_effect(reader, one_drop, tmp_path, how):
    (file := tmp_path / "mine.py").write_text(line := "user_power_w = 5", encoding="utf-8")
    first, experiment = fig06(reader)
    said = note(reader, how.format(first=first, line=line, file=file), experiment)
    assert "`user_power_w` = 5" in said
    assert means(tmp_path) == swept(PAPER, user_power_w=5)


def test_a_new_line_counts_and_a_deleted_lines_value_lasts(reader, tmp_path):
    first, experiment = fig06(reader, **SMALL)
    reader.run(first.replace("shadowing_db: float = 8", "shadowing_db: float = 3"), experiment)
    edited = first.replace("shadowing_db: float = 8", "") + "\nmax_iterations = 5"
    said = note(reader, edited, experiment)
    assert means(tmp_path) == swept(shadowing_db=3, max_iterations=5) != swept(shadowing_db=3)
    assert "`max_iterations` = 5" in said and "`shadowing_db` = 3" in said


@pytest.mark.parametrize("magic", ["", "%%time\n"])
def test_a_name_misspelled_in_place_of_a_listed_one_stops_the_second_run(reader, magic):
    first, experiment = fig06(reader)
    reader.run(first, experiment)
    with pytest.raises(reader.Stopped, match="'snr_dB'; did you mean 'snr_db'"):
        reader.run(magic + first.replace("snr_db", "snr_dB"), experiment)
    assert note(reader, first, experiment).startswith("The stored study")


def test_each_turn_of_a_loop_gets_its_own_record(reader):
    loop = """
records = []
for user_power_w in (0.1, 5):
    records.append(page.run(experiment))
records[0]["fig06"]["mean"] *= 0
records[0].parameters["snr_db"].clear()
for one in records:
    found = one["fig06"].query("method == 'algorithm2'")["mean"].tolist()
    print([found, one.parameters["user_power_w"], one.parameters["snr_db"]])
"""
    reader.run(*fig06(reader, **SMALL))
    found = [json.loads(line) for line in reader.run(loop).splitlines() if line]
    assert found == [[swept(user_power_w=watts), watts, [0, 10]] for watts in (0.1, 5)]


def test_an_edited_experiment_runs_and_an_edited_comment_does_not(reader, one_drop, tmp_path):
    first, experiment = fig06(reader)
    reworded = "# Mine\n" + re.sub(r'""".*"""', '"""Other words."""', experiment)
    assert note(reader, first, reworded).startswith("The stored study")
    edited = experiment.replace("**setting,", "**setting, antenna_power_w=3,")
    assert note(reader, edited).startswith("This run")
    assert means(tmp_path) == swept(PAPER, antenna_power_w=3)


def test_a_function_replaced_in_another_cell_runs(reader, tmp_path):
    own = "def sweep(**given):\n    raise ValueError('mine ran')"
    reader.run(*fig06(reader), own)
    with pytest.raises(reader.Stopped, match="mine ran"):
        reader.run("page.run(experiment)")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "old", "new", "computes"),
    [
        ("power.py", "system.antenna_power_w", "1.001 * system.antenna_power_w", True),
        ("system.py", "user_power_w: float = 0.1", "user_power_w: float = 0.2", True),
        ("power.py", "system.antenna_power_w", "(system.antenna_power_w + 0.0)", False),
    ],
    ids=["a formula", "a default", "the same formula"],
)
def test_an_edit_to_the_source_computes_if_it_changes_the_model(
    reader_with, tmp_path, file, old, new, computes
):
    shutil.copytree(ROOT / "src", tmp_path / "src")
    shutil.copytree(published.FOLDER, tmp_path / "book/published")
    text = (path := tmp_path / "src/mimo_ee/model" / file).read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")
    with reader_with(PYTHONPATH=tmp_path / "src") as reader:
        reader.run(REPLACE_SWEEP.format("raise ValueError('It computes')"))
        try:
            said = note(reader, *fig06(reader))
        except reader.Stopped as error:
            said = str(error)
        assert said.startswith("It computes" if computes else "The stored study")

        path.write_text(text.replace(old, f"{old} * 2"), encoding="utf-8")  # With no restart
        with pytest.raises(reader.Stopped, match="It computes"):
            reader.run(*fig06(reader))


@pytest.mark.slow
def test_a_table_keeps_its_label_after_the_first_cell_is_restored(reader):
    cells = reader.cells("ext_neighbours", realizations=2, snr_db=[30], rf_chains=[15])
    reader.run(*cells)
    labelled = [cell for cell in cells if re.search(r"results\.(source|note)", cell)]
    before = reader.run(*labelled)
    assert "this run" in before.lower()
    assert reader.run(reader.cells("ext_neighbours")[0], *labelled).split() == before.split()


def test_the_readers_own_variables_and_headings_stop_nothing(reader):
    first, experiment = fig06(reader)
    own = "# Parameters of my plot\nstep, seeds, shadowing, method = 5, [1, 2], 3, 'mine'"
    own += "\ndef update(theta): ..."
    cells = "data_dir = '~'", f"from scipy.constants import c\n{first}", own, experiment, own
    assert note(reader, *cells, experiment).startswith("The stored study")


@pytest.mark.parametrize(
    ("in_the_first_cell", "later", "values"),
    [
        ("rf_chains: int | None = 7", "", {"rf_chains": 7}),
        ("step = 5; snr_db = [0, step]", "", {"snr_db": [0, 5]}),
        ("", "tolerance = 0.5; users = 5", {"tolerance": 0.5, "users": 5}),
    ],
)
def test_any_global_of_that_name_is_the_parameter(
    reader, tmp_path, in_the_first_cell, later, values
):
    first, experiment = fig06(reader, **SMALL)
    said = note(reader, f"{first}\n{in_the_first_cell}", later, experiment)
    assert means(tmp_path) == swept(**values)
    assert values.items() <= provenance(tmp_path)["parameters"].items()
    assert all(f"`{name}` =" in said for name in values)


@pytest.mark.parametrize(
    ("in_the_first_cell", "later", "message"),
    [
        ("shadow = 3", "", "did you mean 'shadowing_db'?"),
        ("", "# Parameters\nalpha = 0.3", "unknown parameter 'alpha'"),
        ("method = 'exact'", "", "method cannot take effect"),
        ("", "csi = 'perfect'", "csi cannot take effect"),
        ("", "def extra_power_w(system, antennas, users): ...", "extra_power_w cannot take effect"),
        ("", "pilots = [[1, 1], [1, -1]]", "pilots must have one value"),
        ("shadowing_db = [3, 8]", "", "shadowing_db must have one value"),
        ("realizations = 0", "", "realizations must be"),
    ],
)
def test_a_parameter_that_cannot_be_used_is_refused(
    reader, tmp_path, in_the_first_cell, later, message
):
    first, experiment = fig06(reader)
    with pytest.raises(reader.Stopped, match=re.escape(message)):
        reader.run(f"{first}\n{in_the_first_cell}", later, experiment)
    assert list(tmp_path.glob("*.csv")) == []


@pytest.mark.parametrize(
    ("page", "name", "value"),
    [
        ("fig01_frame", "shadowing_db", 3),
        ("fig02_one_run", "realizations", 3),
        ("fig12_bjornson", "snr_db", 20),
        ("four_pairs", "uplink", "zf"),
    ],
)
def test_a_page_refuses_what_it_would_ignore(reader, page, name, value):
    with pytest.raises(reader.Stopped, match=f"{name} cannot take effect"):
        reader.run(*reader.cells(page, **{name: value}))


@pytest.mark.slow
def test_a_figure_and_its_files_come_from_its_record_alone(reader, tmp_path):
    first, experiment, drawing, figure, *_ = reader.cells("fig06_snr", **SMALL)
    reader.run(first, experiment, "antennas = 20; user_power_w = 5", "page.run(experiment)")
    said = reader.run(drawing, figure)
    assert "`antennas` = 12" in said and "user_power_w" not in said
    assert means(tmp_path) == swept()
    assert provenance(tmp_path)["parameters"]["antennas"] == 12


def test_a_provenance_names_its_origin_its_units_and_what_the_figure_fixes(reader, tmp_path):
    reader.run(*fig06(reader, **SMALL))
    sweep(realizations=1, method="exact", jobs=1, out=tmp_path / "sweep.csv")
    six, seven, swept = (provenance(tmp_path, name) for name in ("fig06", "fig07", "sweep"))
    assert (six["notebook"], six["code_version"]) == ("fig06_snr", swept["code_version"])
    assert (six["fixed"]["csi"], seven["fixed"]["csi"]) == ("perfect", "imperfect")
    assert {"high": "bit/J", "lost_low": "%", "snr_db": "dB"}.items() <= six["units"].items()


@pytest.mark.slow
def test_a_notebook_of_the_first_release_runs(reader, tmp_path):
    reader.run(*reader.cells(RELEASED, **SMALL, user_power_w=0.7))
    assert means(tmp_path) == swept(user_power_w=0.7)


def test_a_notebook_of_0_3_runs_its_edit_beside_an_array_named_like_a_constant(reader, tmp_path):
    released = f"""
from mimo_ee import sweep
from mimo_ee.report.notebook import Notebook
from mimo_ee.report.parameters import constants
from mimo_ee.report.results import Results
from mimo_ee.report.tables import as_curves

pilots = [[1, 1], [1, -1]]
notebook = Notebook(globals(), constants=True, realizations=int | None)

def experiment(seed, realizations):
    return {{"fig06": as_curves(sweep(**{SMALL}))}}

results = Results(notebook, experiment, ["fig06"])
print(results.own, constants(globals()))
"""
    first = f"realizations: int = None\nseed: int = 0\noutput_dir = {str(tmp_path)!r}"
    assert reader.run(first, released).split() == ["True", "{}"]
    assert means(tmp_path) == swept()
