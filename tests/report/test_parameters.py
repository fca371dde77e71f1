"""A value reaches the figure, its caption and its provenance, or stops the run."""

import json
import subprocess
import sys
from pathlib import Path

import jupytext
import nbformat
import pandas as pd
import pytest
from jupyter_client.manager import start_new_kernel

from mimo_ee import sweep
from mimo_ee.report.parameters import convert

ROOT = Path(__file__).parents[2]
FIGURE = ROOT / "notebooks/fig06_snr.ipynb"
RELEASED = Path(__file__).with_name("released_fig06.ipynb")
SMALL = {"antennas": 12, "users": 9, "rf_chains": [5], "snr_db": [0, 10], "realizations": 4}


def saved_means(folder):
    return pd.read_csv(folder / "fig06.csv").query("method == 'algorithm2'")["mean"].tolist()


def saved_parameters(folder):
    return json.loads((folder / "fig06.provenance.json").read_text(encoding="utf-8"))["parameters"]


def swept(**changes):
    return pytest.approx(sweep(**SMALL | changes, jobs=1).ee_mean.tolist())


def papermill(tmp_path, notebook, words):
    paths = [notebook, tmp_path / "out.ipynb", "-p", "output_dir", tmp_path / "my figures"]
    command = [sys.executable, "-m", "papermill", *paths, *words]
    return subprocess.run(
        command, cwd=ROOT, capture_output=True, encoding="utf-8", errors="replace"
    )


@pytest.mark.parametrize("notebook", [FIGURE, RELEASED], ids=["today's", "released"])
def test_typed_values_reach_the_figure_its_files_and_its_caption(tmp_path, notebook):
    words = (
        "-p realizations 4e0 -p snr_db [0,10] -p rf_chains 5,none -p antennas 12 -p users 9 "
        "-p uplink ZF -p user_power_w 0.7 -p coherence_symbols 400"
    )
    done = papermill(tmp_path, notebook, [*words.split(), "-y", "{learning_rate: 1e-1}"])
    assert done.returncode == 0, done.stderr
    folder = tmp_path / "my figures"
    assert (folder / "fig06.png").read_bytes().startswith(b"\x89PNG")
    assert (folder / "fig08.pdf").read_bytes().startswith(b"%PDF")
    changes = {"learning_rate": 0.1, "user_power_w": 0.7, "coherence_symbols": 400}
    assert saved_means(folder) == swept(rf_chains=[5, 12], **changes)
    assert changes.items() <= saved_parameters(folder).items()
    text = nbformat.writes(nbformat.read(tmp_path / "out.ipynb", 4))
    assert "4 realizations, 95% intervals" in text
    assert "`user_power_w` = 0.7" in text


def test_false_is_false(tmp_path):
    words = ["-p", "compiled", "false", "-p", "rf_chains", "none"]
    done = papermill(tmp_path, ROOT / "notebooks/fig02_one_run.ipynb", words)
    assert done.returncode == 0, done.stderr
    record = json.loads((tmp_path / "my figures/fig02.provenance.json").read_text(encoding="utf-8"))
    assert (record["parameters"]["compiled"], record["parameters"]["rf_chains"]) == (False, None)


@pytest.mark.parametrize("notebook", [FIGURE, RELEASED], ids=["today's", "released"])
def test_a_misspelled_name_stops_the_run(tmp_path, notebook):
    done = papermill(tmp_path, notebook, ["-p", "realisations", "5"])
    assert done.returncode != 0
    assert "did you mean 'realizations'?" in done.stderr
    assert not (tmp_path / "my figures").exists()


@pytest.fixture(scope="module")
def kernel(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MIMO_EE_CACHE", str(tmp_path_factory.mktemp("cache")))
        manager, client = start_new_kernel()
    yield client
    client.stop_channels()
    manager.shutdown_kernel(now=True)


@pytest.fixture
def run_all(kernel, tmp_path):
    """Run a page as far as its first figure, with lines added to the parameters cell, and with
    cells just before the one that computes and before the figure's. Returns the Markdown shown, or
    the error. `startup` is run as IPython runs a startup file, outside the history."""
    kernel.execute_interactive("%reset -f", timeout=60)

    def run(parameters="", before="", after="", startup="", small=SMALL, page=FIGURE):
        shown = []

        def keep(message):
            shown.append(message["content"].get("data", {}).get("text/markdown", ""))

        kernel.execute_interactive(startup, store_history=False, timeout=60)
        typed = "".join(f"\n{name} = {value}" for name, value in small.items())
        for cell in jupytext.read(page).cells:
            sources = [cell.source] if cell.cell_type == "code" else []
            if "parameters" in cell.metadata.get("tags", []):
                sources[0] += f"{typed}\noutput_dir = {str(tmp_path)!r}\n{parameters}"
            elif "def experiment" in cell.source or "constants(globals())" in cell.source:
                sources.insert(0, before)
            elif ".show(" in cell.source:
                sources.insert(0, after)
            for source in sources:
                reply = kernel.execute_interactive(source, output_hook=keep, timeout=300)
                if reply["content"]["status"] != "ok":
                    return reply["content"]["evalue"]
            if ".show(" in cell.source:
                return " ".join(shown)

    return run


@pytest.mark.parametrize(
    ("typed", "values", "caption"),
    [
        ({"parameters": "shadowing_db = 3"}, {"shadowing_db": 3}, "`shadowing_db` = 3"),
        ({"parameters": "rf_chains: int | None = 7"}, {"rf_chains": [7]}, "`rf_chains` = 7"),
        ({"parameters": "max_iterations = 3"}, {"max_iterations": 3}, "`max_iterations` = 3"),
        ({"parameters": "step = 5; snr_db = [0, step]"}, {"snr_db": [0, 5]}, "`snr_db` = 0, 5"),
        ({"before": "user_power_w = 0.7; users = 5"}, {"user_power_w": 0.7, "users": 5}, "` = 5"),
    ],
)
def test_a_value_takes_effect_in_a_live_kernel(run_all, tmp_path, typed, values, caption):
    assert caption in run_all(**typed)
    assert saved_means(tmp_path) == swept(**values)
    assert values.items() <= saved_parameters(tmp_path).items()
    run_all()  # The kernel remembers a variable whose line was deleted, and the page does not.
    assert saved_means(tmp_path) == swept()


def test_the_readers_other_variables_are_left_alone(run_all, tmp_path):
    own = """
from scipy.constants import c
step, seeds, shadowing, temperature, tolerance = 5, [1, 2], 3, 290, 0.5
pilots = [[1, 1], [1, -1]]
for csi in ("perfect", "imperfect"):
    pass
"""
    startup = "data_dir = '~/data'; bandwidth_hz = 1e6; n = 3"
    imports = "from scipy.constants import c"
    assert "The stored study" in run_all(imports, own, own, startup, small={})
    assert "This run" in run_all(imports, own, own, startup)
    assert saved_means(tmp_path) == swept()


def test_a_figure_follows_an_assignment_and_not_a_loop(run_all, kernel, tmp_path):
    run_all()
    for source, values in ("for users in (3, 4): pass", {}), ("users = 5", {"users": 5}):
        kernel.execute_interactive(source, timeout=60)
        kernel.execute_interactive("results['fig06'];", timeout=300)
        assert saved_means(tmp_path) == swept(**values)


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("shadow = 3", "did you mean 'shadowing_db'?"),
        ("alpha = 0.3", "unknown parameter 'alpha'"),
        ("csi = 'perfect'", "csi cannot take effect here"),
        ("shadowing_db = [3, 8]", "shadowing_db must have one value"),
        ("realizations = 0", "realizations must be"),
    ],
)
def test_a_parameter_that_cannot_take_effect_stops_a_live_kernel(run_all, tmp_path, typed, message):
    assert message in run_all(typed)
    assert not (tmp_path / "fig06.csv").exists()
    assert "This run" in run_all()  # Deleting its line is enough.


@pytest.mark.parametrize("name", ["snr_db", "user_power_w"])
def test_a_figure_is_not_saved_under_a_value_that_came_too_late(run_all, tmp_path, name):
    said = run_all(after=f"{name} = 0.7", small={}, page=ROOT / "notebooks/fig02_one_run.ipynb")
    assert f"{name} is 0.7, but the result was computed with" in said
    assert not (tmp_path / "fig02.csv").exists()


def test_a_script_is_judged_like_a_notebook(tmp_path):
    text = FIGURE.with_suffix(".py").read_text(encoding="utf-8")
    script = tmp_path / "mine.py"
    script.write_text(text.replace("seed: int = 0", "seed: int = 0\nuser = 5"), encoding="utf-8")
    done = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    assert "did you mean 'users'?" in done.stderr


@pytest.mark.parametrize(
    ("typed", "kind", "value"),
    [
        (10, list[float], [10.0]),
        ("-10, 0", list[float], [-10.0, 0.0]),
        (["1e1"], list[int], [10]),
        ("[20]", float, 20.0),
        ("FALSE", bool, False),
        ("Perfect", list[str], ["perfect"]),
    ],
)
def test_conversions(typed, kind, value):
    assert repr(convert("x", typed, kind)) == repr(value)


@pytest.mark.parametrize(
    ("typed", "kind"),
    [
        (2.5, int),
        ("5,000", int),
        ("ten", float),
        ("[]", list[int]),
        ("maybe", bool),
        (None, int),
        ("nan", float),
    ],
)
def test_bad_values_name_the_parameter(typed, kind):
    with pytest.raises(ValueError, match=r"^x must"):
        convert("x", typed, kind)
