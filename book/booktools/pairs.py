"""Keep each committed notebook the same as its script, with no record of who ran it."""

import re
from collections.abc import Collection, Mapping
from pathlib import Path

import jupytext

from booktools import ROOT, checkout, runner

HEADER = """\
# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     notebook_metadata_filter: kernelspec,jupytext,-jupytext.text_representation.jupytext_version
#     text_representation:
#       extension: .py
#       format_name: percent
#       format_version: '1.3'
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---
"""
"""JupyterLab writes this display name into any notebook that it opens."""
LANGUAGE = {"name": "python", "pygments_lexer": "ipython3"}
PROGRESS_BAR = re.compile(r"(\s*\d+%\|[^\r\n]*\])+\s*")


def _inputs(path: Path) -> list[tuple[str, str, list[str]]]:
    cells = jupytext.read(path).cells
    return [(cell.cell_type, cell.source, cell.metadata.get("tags", [])) for cell in cells]


def current(path: Path) -> Path:
    """Stop unless this half of a pair agrees with the other, or was edited after it."""
    script, notebook = path.with_suffix(".py"), path.with_suffix(".ipynb")
    halves = [half for half in (script, notebook) if half.exists()]
    if not halves:
        raise SystemExit(f"there is no notebook {path}")
    newest = max(halves, key=lambda half: half.stat().st_mtime_ns)
    if path == newest or (path in halves and _inputs(script) == _inputs(notebook)):
        return path
    name = f"{script.parent.name}/{script.stem}"
    if newest == script:
        remedy = f"Run: make notebooks ONLY={name}.py"
    else:
        remedy = (
            f"To keep that edit, run: jupytext --to py:percent {name}.ipynb\n"
            f"To discard it, delete {name}.ipynb and run: make notebooks ONLY={name}.py"
        )
    raise SystemExit(f"{name}{path.suffix} is out of date: {newest.name} was edited. {remedy}")


def scripts() -> list[Path]:
    return checkout.files(ROOT / "notebooks", "*.py")


def committed() -> list[Path]:
    """Every notebook with its outputs, for a step that shows them. Both halves must be current."""
    return [current(current(script).with_suffix(".ipynb")) for script in scripts()]


def name_drafts(pages: Collection[str]) -> None:
    """Say which notebooks have no script. Stop if one of them is among the book's `pages`."""
    for path in checkout.files(ROOT / "notebooks", "*.ipynb"):
        name = f"notebooks/{path.stem}"
        if not path.with_suffix(".py").exists():
            remedy = f'jupytext --to py:percent "{name}.ipynb"'
            fault = f"{name}.ipynb has no script, so it is not built. To give it one, run: {remedy}"
            if name in pages:
                raise SystemExit(fault)
            print(fault)


def refresh(script: Path) -> None:
    """Give a script the header, and rewrite its .ipynb with fresh outputs."""
    script = current(script.with_suffix(".py"))
    text = script.read_text(encoding="utf-8")
    body = re.sub(r"(?s)\A# ---\n.*?\n# ---\n", "", text)
    headed = HEADER + "\n" + body.lstrip("\n")
    if headed != text:
        script.write_text(headed, encoding="utf-8")

    notebook, folder = jupytext.read(script), ROOT / "_build" / "refresh" / script.stem
    runner.run(notebook, folder, {})
    runner.take_outputs(notebook, folder)
    for index, cell in enumerate(notebook.cells):
        cell.id = f"cell-{index}"
    notebook.metadata["language_info"] = LANGUAGE
    jupytext.write(notebook, script.with_suffix(".ipynb"))  # As it does for JupyterLab


def before_saving(model: Mapping[str, object], **_: object) -> None:
    """JupyterLab's hook: leave the Python version and the progress bars out of a saved notebook."""
    notebook = model.get("content")
    if model["type"] != "notebook" or not isinstance(notebook, dict):
        return
    notebook["metadata"]["language_info"] = LANGUAGE
    for cell in notebook["cells"]:
        if "outputs" in cell:
            cell["outputs"] = [
                output
                for output in cell["outputs"]
                if not PROGRESS_BAR.fullmatch("".join(output.get("text", "")))
            ]
