"""The pages that report the findings: their length, their links, and what they take as given."""

import re
import tomllib
from pathlib import Path

import jupytext
import pytest
import yaml
from bs4 import BeautifulSoup
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook
from pypdf import PdfReader

from booktools import pdf
from mimo_ee.report import published
from mimo_ee.verdicts.checks import INCONCLUSIVE, NOT_REPRODUCED, PARTLY, REPRODUCED
from mimo_ee.verdicts.claims import CLAIMS, TIMED
from mimo_ee.verdicts.display import if_all_send_pilots

ROOT = Path(__file__).parents[2]
SITE = ROOT / "_build" / "html"
LINKED = [number for number in CLAIMS if number != TIMED]


def shown(cell):
    """The Markdown that a cell shows."""
    outputs = (output.get("data", {}) for output in cell.get("outputs", []))
    own = [cell.source] if cell.cell_type == "markdown" else []
    return "\n".join([*own, *(data.get("text/markdown", "") for data in outputs)])


def page(name):
    return "\n".join(map(shown, jupytext.read(ROOT / "notebooks" / f"{name}.ipynb").cells))


def test_the_report_is_short_and_gives_every_verdict_once():
    text = page("report")
    plain = re.sub(r"<[^>]*>|\]\([^)]*\)", "", text)
    assert 1000 < sum(any(map(str.isalnum, word)) for word in plain.split()) <= 2500
    assert [int(number) for number in re.findall(r"#claim-(\d+)", text)] == list(CLAIMS)


def test_the_stored_verdicts_are_those_that_the_reports_sentences_take_as_given():
    """If this fails after `make study`, the report's abstract and results need rewriting."""
    claims = published.table("claims").groupby("verdict").claim.agg(set)
    assert claims[NOT_REPRODUCED] == {2, 3, 18}
    assert claims[PARTLY] == {8, 11, 12, 13, 14, 21}
    assert claims[INCONCLUSIVE] == {19}
    assert if_all_send_pilots()[[15, 18]].tolist() == [PARTLY, REPRODUCED]
    crossed = published.table("readings_crossed").set_index(["reading", "claim"]).verdict
    assert crossed["Baseline's total power"][[15, 16]].tolist() == [PARTLY, PARTLY]


@pytest.mark.parametrize("number", LINKED)
def test_a_claim_links_to_a_place_below_the_top_of_its_own_page(number):
    assert f"(#evidence-{number})" in page("verdicts")
    above, target, _ = page(CLAIMS[number].notebook).partition(f"(evidence-{number})=")
    assert target
    assert "\n## " in above


def test_the_citation_has_the_packages_version():
    cited = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert cited["version"] == project["version"], "in book/, run: python -m booktools.quotes"


@pytest.mark.slow
def test_a_table_keeps_the_label_of_its_own_numbers_until_the_experiment_runs_again(tmp_path):
    cells = jupytext.read(ROOT / "notebooks" / "ext_neighbours.py").cells
    code = [cell for cell in cells if cell.cell_type == "code"]
    first, experiment = (
        next(cell for cell in code if tag in cell.metadata.get("tags", []))
        for tag in ("parameters", "experiment")
    )
    figure, table = code[code.index(experiment) + 1 :][:2]
    edited = new_code_cell(f"{first.source}\nrealizations, users, snr_db = 2, 4, [30]")
    sources = [edited, code[1], experiment, figure, table, first, table, experiment, figure, table]
    notebook = new_notebook(cells=[new_code_cell(cell.source) for cell in sources])
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()

    own, restored, again = (shown(notebook.cells[index]) for index in (4, 6, 9))
    assert restored == own
    assert "stored" not in own and "30 dB" in own
    assert "stored" in again and "50 dB" in again


@pytest.mark.site
def test_the_report_prints_alone_on_six_pages_with_its_figures(tmp_path):
    pdf.print_all(SITE, {tmp_path / "report.pdf": pdf.report_alone(SITE)})
    sheets = PdfReader(tmp_path / "report.pdf").pages
    assert len(sheets) <= 6
    assert sum(len(sheet.images) for sheet in sheets) == 4
    assert "\\" not in "".join(sheet.extract_text() for sheet in sheets)  # The math is typeset.


@pytest.mark.site
def test_an_old_link_to_the_findings_in_full_leads_on_to_the_report():
    verdicts = BeautifulSoup((SITE / "notebooks" / "verdicts.html").read_bytes(), "html.parser")
    assert verdicts.select_one("#findings-in-full").find_next("a")["href"] == "report.html"
