"""The homework as a kernel leaves it, and its row of marks."""

import textwrap

import nbformat
import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook

from booktools import homework

from .work import OLD_HAND_IN, cell_with, edited, finished, hand_in, rows


@pytest.fixture
def marked(tmp_path):
    def row(notebook):
        hand_in(tmp_path, {"homework.ipynb": notebook})
        (only,) = rows(tmp_path / "marks.csv")
        return only

    return row


def _indented(notebook, text):
    cell = cell_with(notebook, text)
    cell.source = textwrap.indent(cell.source, "    ")
    return notebook


@pytest.fixture(scope="session")
def ran(tmp_path_factory):
    """Notebooks by name, which have run in this order in one kernel, in an empty folder."""
    slips = [
        "for seed in range(3): gains.sort()",
        'sheet.answer(1, gain_gap_db="3 dB", strongest_bit_s_hz=gains, weakest=1)',
        "sheet.check()",
    ]
    lifted = edited(finished(), "rate, watts = ", "system = System()\nrate, watts = ")
    notebooks = {
        "blank": homework.notebook(),
        "done": finished(),
        "slips": new_notebook(cells=list(map(new_code_cell, slips))),
        "indented answer": _indented(finished(), "power_w"),
        "indented seed": _indented(finished(), "Sheet("),
        "indented working": _indented(finished(), "lost = {}"),
        "timed in an answer": edited(
            finished(), "sheet.answer(\n    2", "x = %time 1\nsheet.answer(2"
        ),
        "timed value": edited(finished(), "spread = ", "spread = %time "),
        "timed statement": edited(finished(), "spread = ", "%time spread = "),
        "lifted": lifted,
        "lifted and used": edited(lifted, "solve(System(rf_chains=15, snr_db=20)", "solve(system"),
        "released": nbformat.read(OLD_HAND_IN, as_version=4),
        "numpy": edited(finished(), "runs = [", "%env MIMO_EE_BACKEND=numpy\nruns = ["),
    }
    folder = tmp_path_factory.mktemp("empty")
    together = new_notebook()
    together.cells = [cell for notebook in notebooks.values() for cell in notebook.cells]
    NotebookClient(together, resources={"metadata": {"path": folder}}).execute()
    assert not list(folder.iterdir())
    return notebooks
