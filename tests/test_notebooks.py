"""What nbval does not check: that pairs agree, that outputs exist, and that pages stay true."""

import ast
import importlib
import re
from pathlib import Path

import jupytext
import papermill
import pytest

from mimo_ee.report import evidence
from mimo_ee.study import bjornson

ROOT = Path(__file__).parents[1]
NAMES = sorted(
    {path.stem for pattern in ("*.py", "*.ipynb") for path in ROOT.glob(f"notebooks/{pattern}")}
)


def cells(name, suffix=".ipynb"):
    return jupytext.read(ROOT / "notebooks" / (name + suffix)).cells


def defaults(name):
    (cell,) = (cell for cell in cells(name) if "parameters" in cell.metadata.get("tags", []))
    return {node.target.id: ast.literal_eval(node.value) for node in ast.parse(cell.source).body}


@pytest.mark.parametrize("name", NAMES)
def test_the_pair_agrees(name):
    script, notebook = (
        [
            (cell.cell_type, cell.source, cell.metadata.get("tags", []))
            for cell in cells(name, suffix)
        ]
        for suffix in (".py", ".ipynb")
    )
    assert script == notebook


@pytest.mark.parametrize("name", NAMES)
def test_it_was_run_in_order_and_shows_text_for_nbval_to_compare(name):
    code = [cell for cell in cells(name) if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    outputs = [output for cell in code for output in cell.outputs]
    assert {output.output_type for output in outputs} == {"display_data"}
    assert any("text/markdown" in output.data for output in outputs)


@pytest.mark.parametrize("name", NAMES)
def test_papermill_lists_every_parameter(name):
    listed = papermill.inspect_notebook(ROOT / "notebooks" / f"{name}.ipynb")
    assert {key: ast.literal_eval(entry["default"]) for key, entry in listed.items()} == defaults(
        name
    )
    assert {"seed", "output_dir"} <= set(listed)


def test_the_verdicts_use_the_figures_own_grids():
    limits = [60 if limit is None else limit for limit in defaults("fig06_snr")["rf_chains"]]
    assert tuple(limits) == evidence.RF_LIMITS
    for name, parameter, grid in [
        ("fig03_exhaustive", "snr_db", evidence.SNR_DB),
        ("fig05_evaluations", "antenna_axis", evidence.ANTENNA_AXIS),
        ("fig05_evaluations", "user_axis", evidence.USER_AXIS),
        ("fig06_snr", "snr_db", evidence.SNR_DB),
        ("fig09_rf_chains", "rf_chains", evidence.RF_AXIS),
        ("fig09_rf_chains", "snr_db", evidence.RF_AXIS_SNR_DB),
        ("fig12_bjornson", "rho", evidence.RHO),
    ]:
        assert tuple(defaults(name)[parameter]) == grid
    assert vars(bjornson.CELL).items() <= defaults("fig12_bjornson").items()


def test_the_notation_page_names_a_real_function_for_every_equation():
    page = (ROOT / "book/notation.md").read_text(encoding="utf-8")
    covered = []
    for numbers, module, name in re.findall(r"^\| ([\d, ]+) \|.*`(\w+)\.(\w+)` \|$", page, re.M):
        covered += map(int, numbers.split(","))
        package = "model" if covered[-1] <= 42 else "search"
        assert callable(getattr(importlib.import_module(f"mimo_ee.{package}.{module}"), name))
    assert sorted(covered) == list(range(1, 53))
