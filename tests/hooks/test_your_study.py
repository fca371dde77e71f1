"""The page that a researcher copies."""

import ast
from pathlib import Path

import jupytext
import pandas as pd
import papermill
import pytest
from pypdf import PdfReader

import mimo_ee

PAGE = Path(__file__).parents[2] / "notebooks" / "your_study.ipynb"


def test_all_its_code_is_visible_and_uses_only_public_names():
    code = [cell for cell in jupytext.read(PAGE).cells if cell.cell_type == "code"]
    assert {tag for cell in code for tag in cell.metadata.get("tags", [])} == {"parameters", "open"}
    nodes = ast.walk(ast.parse("\n".join(cell.source for cell in code)))
    ours = [node for node in nodes if "mimo_ee" in getattr(node, "module", "")]
    assert {node.module for node in ours} == {"mimo_ee"}
    assert {alias.name for node in ours for alias in node.names} <= set(mimo_ee.__all__)


@pytest.mark.slow
def test_it_runs_again_in_a_kernel_on_two_jobs(tmp_path, monkeypatch):
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "2")
    values = {"realizations": 2, "rf_chains": 5, "tx_power_dbm": [7, 17], "output_dir": "a/b"}
    papermill.execute_notebook(PAGE, tmp_path / "out.ipynb", values, cwd=tmp_path)
    table = pd.read_csv(tmp_path / "a/b/your_study.csv")
    assert (set(table.snr_db), set(table.rf_chains), set(table.users)) == ({103, 113}, {5}, {30})
    latex = (tmp_path / "a/b/your_study.tex").read_text(encoding="utf-8")
    assert all(f"{ee / 1e6:.2f}" in latex for ee in table.ee_mean)
    assert PdfReader(tmp_path / "a/b/your_study.pdf").pages[0].mediabox.width == 3.5 * 72
