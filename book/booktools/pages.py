"""An executed notebook as the site shows it. Its cells' tags decide what is folded or left out."""

import re
from collections.abc import Iterator, Mapping
from itertools import pairwise

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from booktools import side_roads, students
from booktools.stubs import stub

SAVED_FILE = re.compile(r'href="(?:_build/runs/[^"]+|results)/([^"/]+)"')
"""A link to what a notebook saved, in a build or in its committed outputs."""


def _fold(cell: NotebookNode, what: str) -> None:
    cell.metadata.tags.append("hide-input")
    cell.metadata["mystnb"] = {
        "code_prompt_show": f"Show {what}",
        "code_prompt_hide": f"Hide {what}",
    }


def _one_image_each(cell: NotebookNode) -> Iterator[NotebookNode]:
    """Sphinx takes alt text from the cell, so each image after the first starts a new one."""
    outputs, cell.outputs = cell.outputs, []
    for output in outputs:
        if alt := output.get("metadata", {}).get("image/png", {}).get("alt"):
            if "image" in cell.metadata.get("mystnb", {}):
                yield cell
                removed = {"remove-cell", "remove-output"} & set(cell.metadata.tags)
                cell = new_code_cell(metadata={"tags": ["remove-input", *removed]})
            cell.metadata.setdefault("mystnb", {})["image"] = {"alt": alt}
        cell.outputs.append(output)
    yield cell


def _describe_plain_figures(cells: list[NotebookNode]) -> None:
    """A figure from `plt.show()` takes its alt text from the bold caption that follows its cell."""
    for cell, below in pairwise(cells):
        if below.cell_type == "markdown" and below.source.startswith("**"):
            caption = " ".join(below.source.split("\n\n")[0].replace("**", "").split())
            for output in cell.get("outputs", []):
                if "image/png" in output.get("data", {}):
                    output.metadata.setdefault("image/png", {}).setdefault("alt", caption)


def _cells(cells: list[NotebookNode], values: Mapping[str, int]) -> list[NotebookNode]:
    shown: list[NotebookNode] = []
    for cell in cells:
        tags = cell.metadata.setdefault("tags", [])
        for tag in {"experiment", "drawing"} & {*tags}:
            _fold(cell, f"the {tag}")
        if "parameters" in tags and "remove-cell" not in tags:
            if "open" not in tags:
                _fold(cell, "this page's settings")
            for name, value in values.items():  # Show the values that this build used.
                cell.source = re.sub(rf"(?m)^({name}: int = )\w+", rf"\g<1>{value}", cell.source)
        if "check" in tags and "remove-input" not in tags:
            _fold(cell, "the check")
        if "answer" in tags:
            start = max(i for i, above in enumerate(shown) if "{solution-start}" in above.source)
            shown.insert(start, new_markdown_cell(f"```python\n{stub(cell.source)}\n```"))
        shown.extend(_one_image_each(cell) if cell.cell_type == "code" else [cell])
    return shown


def link_results(notebook: NotebookNode, places: Mapping[str, str]) -> None:
    """Lead each link to a saved file into the site's results: to its place, or else to its name."""

    def link(found: re.Match[str]) -> str:
        return f'href="../results/{places.get(found[1], found[1])}"'

    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = SAVED_FILE.sub(link, cell.source)
        for output in cell.get("outputs", []):
            if text := output.get("data", {}).get("text/markdown"):
                output.data["text/markdown"] = SAVED_FILE.sub(link, text)


def for_the_site(notebook: NotebookNode, name: str, values: Mapping[str, int]) -> NotebookNode:
    """`name` is the notebook's file name, and `values` the parameters that it was given."""
    notebook.metadata.pop("jupytext", None)
    _describe_plain_figures(notebook.cells)
    notebook.cells = _cells(list(side_roads.folded(notebook.cells)), values)
    for cell in notebook.cells:
        if cell.cell_type == "markdown" and "```{exercise}" in cell.source:
            before, directive, after = cell.source.partition("```{exercise}")
            cell.source = f"{before}{students.note(name)}\n\n{directive}{after}"
            break
    return notebook
