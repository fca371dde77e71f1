"""What nbval does not check: that pairs agree, that outputs exist, and that pages stay true."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import jupytext
import papermill
import pytest

from mimo_ee._released import MOVED, MOVED_NAMES
from mimo_ee.study import bjornson
from mimo_ee.verdicts import evidence

ROOT = Path(__file__).parents[1]
NAMES = sorted(
    {path.stem for pattern in ("*.py", "*.ipynb") for path in ROOT.glob(f"notebooks/[!.]{pattern}")}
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
    swallowed = [source for _, source, _ in script if re.search(r"(?m)^(# )?%%", source)]
    assert swallowed == [], "a fence is not closed, so Jupytext read on into the next cell"


@pytest.mark.parametrize("name", NAMES)
def test_it_was_run_in_order_and_shows_text_for_nbval_to_compare(name):
    code = [cell for cell in cells(name) if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    outputs = [output for cell in code for output in cell.outputs]
    assert not [o for o in outputs if o.output_type == "error" or o.get("name") == "stderr"]
    assert any("text/markdown" in output.get("data", {}) or "text" in output for output in outputs)


@pytest.mark.parametrize("name", NAMES)
def test_papermill_lists_every_parameter(name):
    listed = papermill.inspect_notebook(ROOT / "notebooks" / f"{name}.ipynb")
    assert {key: ast.literal_eval(entry["default"]) for key, entry in listed.items()} == defaults(
        name
    )
    assert {"seed", "output_dir"} <= set(listed)


@pytest.mark.parametrize("name", NAMES)
def test_it_imports_nothing_that_is_kept_only_for_old_notebooks(name):
    code = "\n".join(cell.source for cell in cells(name) if cell.cell_type == "code")
    imported = {
        f"{getattr(node, 'module', '')}.{alias.name}.".lstrip(".")
        for node in ast.walk(ast.parse(code))
        if isinstance(node, ast.Import | ast.ImportFrom)
        for alias in node.names
    }
    old = tuple(f"{module}." for module in (*MOVED, "mimo_ee._released"))
    assert [module for module in imported if module.startswith(old)] == []
    gone = [f"{home.split('.')[-1]}.{one}" for home, names in MOVED_NAMES.items() for one in names]
    assert [one for one in gone if re.search(rf"\b{one}\b", code)] == []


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


def visible(name):
    """The cells that a reader of the site can see, or unfold."""
    hidden = {"remove-cell", "remove-input"}
    code = [cell for cell in cells(name, ".py") if cell.cell_type == "code"]
    return [cell for cell in code if not hidden & set(cell.metadata.get("tags", []))]


@pytest.mark.parametrize("solutions", [True, False], ids=["with solutions", "without"])
def test_visible_cells_need_nothing_from_hidden_ones(tmp_path, solutions):
    for name in NAMES:
        kept = [
            c for c in visible(name) if solutions or "solution" not in c.metadata.get("tags", [])
        ]
        (tmp_path / f"{name}.py").write_text("\n".join(c.source for c in kept), encoding="utf-8")
    undefined = [sys.executable, "-m", "ruff", "check", "--isolated", "--no-cache", "--select=F821"]
    done = subprocess.run([*undefined, tmp_path], capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize("name", NAMES)
def test_visible_cells_fit_the_page(name):
    lines = [line for cell in visible(name) for line in cell.source.splitlines()]
    assert [line for line in lines if len(line) > 76] == []


@pytest.mark.parametrize("name", [name for name in NAMES if name.startswith("sec")])
def test_a_chapter_has_two_pictures_and_folds_its_listings(name):
    outputs = [output for cell in cells(name) for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) >= 2
    prose = "\n".join(cell.source for cell in cells(name) if cell.cell_type == "markdown")
    assert "{literalinclude}" not in re.sub(r"(?ms)^(`{4,}|:{3,})\{dropdown\}.*?^\1$", "", prose)


@pytest.mark.parametrize("name", [name for name in NAMES if name.startswith(("fig", "four"))])
def test_a_figure_page_opens_with_its_three_folded_cells(name):
    tags = [cell.metadata.get("tags") for cell in cells(name) if cell.cell_type == "code"]
    assert tags[:3] == [["parameters"], ["experiment"], ["drawing"]]
