"""Student copies of the notebooks: no solutions, and plain Markdown that stands alone."""

import re
from collections.abc import Iterator, Mapping
from copy import deepcopy
from pathlib import Path, PurePosixPath

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from booktools import ROOT, contents, homework, workbook
from booktools.myst import TARGET, Plain, prose, title
from booktools.stubs import stub

CONTENTS = "00_contents.ipynb"
"""Its name puts it first in a folder."""
PLUMBING = {"remove-cell", "remove-input", "hide-input"}
WRITE_HERE = "*Your answer: double-click here and write, with `$…$` around any mathematics.*"


def _for_a_student(cells: list[nbformat.NotebookNode]) -> Iterator[nbformat.NotebookNode]:
    """In place of a solution: its stub and its check, or else a cell to write in."""
    coding = False
    for cell in cells:
        tags = cell.metadata.get("tags", [])
        if "solution" not in tags:
            coding = False
            yield cell
        elif "answer" in tags:
            coding = True
            yield new_code_cell(stub(cell.source), id=cell.id, metadata={"tags": ["answer"]})
        elif "check" in tags:
            yield new_code_cell(cell.source, id=cell.id, metadata={"tags": ["check"]})
        elif "{solution-end}" in cell.source and not coding:
            yield new_markdown_cell(WRITE_HERE, id=cell.id)


def _stand_alone(notebook: nbformat.NotebookNode, plain: Plain, siblings: set[str]) -> None:
    text = prose(notebook)
    missing = set(re.findall(r"\(#(eq-[\w-]+)\)", text)) - set(TARGET.findall(text))
    if parts := [equation for label, equation in plain.equations.items() if label in missing]:
        appendix = "\n\n".join(["## Equations from other chapters", *parts])
        notebook.cells.append(new_markdown_cell(appendix, id="borrowed-equations"))

    anchors = set(TARGET.findall(prose(notebook))) | siblings
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = plain(cell.source, anchors)
        tags = set(cell.metadata.get("tags", []))
        if PLUMBING & tags and "parameters" not in tags:
            cell.metadata["jupyter"] = {"source_hidden": True}
        for output in cell.get("outputs", []):
            if markdown := output.get("data", {}).get("text/markdown"):
                output.data["text/markdown"] = plain(markdown, anchors)


def index(notebooks: Mapping[str, nbformat.NotebookNode], folder: str = "") -> str:
    """Links to the notebooks, in reading order. `folder` leads to them."""
    parts = {"Your own work": ["workbook", "homework"]}
    for caption, pages in contents.parts().items():
        chapters = [PurePosixPath(page).name for page in pages if page.startswith("notebooks/")]
        parts.setdefault(caption or "Start here", []).extend(chapters)
    lines = []
    for caption, stems in parts.items():
        names = [f"{stem}.ipynb" for stem in stems]
        links = [f"- [{title(notebooks[name])}]({folder}{name}), `{name}`" for name in names]
        lines += [f"**{caption}**", "", *links, ""] if links else []
    return "\n".join(lines)


def copies(executed: Path = ROOT / "notebooks") -> dict[str, nbformat.NotebookNode]:
    """Each notebook of the class pack, by file name, with the outputs that `executed` holds."""
    pages = [page for page in contents.pages() if page.startswith("notebooks/")]
    in_order = [executed / f"{PurePosixPath(page).name}.ipynb" for page in pages]
    chapters = {path.name: nbformat.read(path, as_version=4) for path in in_order}
    metadata = chapters["index.ipynb"].metadata
    for chapter in chapters.values():
        chapter.cells = list(_for_a_student(chapter.cells))
        chapter.metadata.pop("jupytext")  # Saving it would write a script beside it.
    plain = Plain([prose(chapter) for chapter in chapters.values()])

    own = {"workbook.ipynb": workbook.notebook(chapters), "homework.ipynb": homework.notebook()}
    listed = new_markdown_cell(f"# Contents\n\n{index(own | chapters)}")
    own[CONTENTS] = new_notebook(cells=[listed])
    for notebook in own.values():
        notebook.metadata = deepcopy(metadata)
    notebooks = own | chapters
    for notebook in notebooks.values():
        _stand_alone(notebook, plain, set(notebooks))
    return notebooks


def note(name: str) -> str:
    """What a chapter's page says of its copy."""
    link = f'<a href="../students/{name}" download>student copy of this chapter</a>'
    start = '<a href="../book/get_started.html">Get started</a> says how to run it'
    return f'<p class="student-copy">Work these in the {link}, which has no solutions. {start}.</p>'
