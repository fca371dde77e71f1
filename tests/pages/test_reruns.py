"""Each page with an experiment shows and saves the reader's run, and then the stored study."""

import json
import re
from pathlib import Path

import nbformat
import pandas as pd
import pytest

from mimo_ee import sweep
from mimo_ee.report import published

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
PAGES = [
    path.stem
    for path in sorted(NOTEBOOKS.glob("[!.]*.py"))
    if "realizations: int = None" in path.read_text("utf-8")
]
LINKED = re.compile(r'([^/"]+)\.csv">CSV')
pytestmark = pytest.mark.slow


@pytest.mark.parametrize("name", PAGES)
def test_a_count_turns_each_stored_figure_into_the_readers_own(reader, tmp_path, name):
    cells = nbformat.read(NOTEBOOKS / f"{name}.ipynb", 4).cells
    before = [out.get("data", {}) for cell in cells for out in cell.get("outputs", [])]
    stored = [line for one in before for line in one.get("text/markdown", "").splitlines()]
    assert not any("This run" in line for line in stored)

    said = reader.run(*reader.cells(name, realizations=2))
    pictures = (sum("image/png" in one for one in shown) for shown in (before, reader.shown))
    assert len(set(pictures)) == 1
    assert not re.search(r"\b(nan|inf)\b", said)
    tables = LINKED.findall("".join(line for line in stored if "*The stored study" in line))
    assert tables
    for table in tables:
        (caption,) = (line for line in said.splitlines() if f'/{table}.csv">CSV' in line)
        assert "*This run" in caption
    saved = [path for path in tmp_path.glob("*.csv") if published.has(path.stem)]
    for path in saved:
        record = json.loads(path.with_suffix(".provenance.json").read_bytes())
        assert (record["notebook"], record["parameters"]["realizations"]) == (name, 2)
        assert list(pd.read_csv(path)) == list(published.table(path.stem)), path.name

    # No variable that the page has left behind may be taken for a parameter.
    first, *rest = reader.cells(name)
    reader.run(first, *(cell for cell in rest if re.search(r"\bpage( = Page|\.run)\(", cell)))
    for path in saved:
        assert path.read_bytes() == published.files(path.stem)[".csv"], path.name


def test_a_trapped_algorithm_does_not_make_a_limit_look_costly(reader, tmp_path):
    case = dict(uplink="mrc", downlink="mrt", snr_db=50, rf_chains=[15, None])
    said = reader.run(*reader.cells("fig06_snr", **case)[:4])
    table = pd.read_csv(tmp_path / "fig06.csv").groupby("method")
    found, best = table.get_group("algorithm2"), table.get_group("exact")
    assert best["mean"].tolist() == pytest.approx([14.268e6] * 2, abs=500)
    assert best.lost.max() == 0 and re.search(r"loses 0%", said)
    short = 100 * (1 - found["mean"].min() / best["mean"].max())
    assert short > 20 and re.search(rf"\*\*[^*]*Algorithm 2[^*]* {short:.0f}%\*\*", said)


def test_a_curve_that_still_climbs_is_given_no_threshold(reader):
    case = dict(snr_db=20, realizations=10)
    said = reader.run(*reader.cells("fig09_rf_chains", **case, rf_chains="5,10,15"))
    limited, free = sweep(**case, rf_chains=[15, None], method="exact", jobs=1).ee_mean
    assert f" {1 - limited / free:.0%} " in said.splitlines()[said.split("Fig. 9")[0].count("\n")]
    assert "| perfect | over 15 | over 15 |" in said


def test_false_is_false_and_fig_2_marks_the_end_of_the_swings(reader, tmp_path):
    reader.run(*reader.cells("fig02_one_run", compiled="false", rf_chains="none")[:4])
    given = json.loads((tmp_path / "fig02.provenance.json").read_bytes())["parameters"]
    assert (given["compiled"], given["rf_chains"]) == (False, None)
    at = int(reader.run("print(draw(run, answer).axes[0].lines[-1].get_xdata()[0])"))
    ee = pd.read_csv(tmp_path / "fig02.csv", index_col="iteration").ee
    assert ee[at - 1] < 0.999 * ee.max() <= ee.loc[at:].min()


def test_every_curve_of_fig_12_has_the_same_values_of_rho(reader):
    reader.run(*reader.cells("fig12_bjornson")[:3])
    drawn = "print({len(line.get_xdata()) for line in draw('fig12').axes[0].lines} - {0})"
    assert reader.run(drawn).strip() == str({len(published.parameters("fig12")["rho"])})
