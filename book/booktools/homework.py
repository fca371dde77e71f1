"""The homework's notebook, made from its page."""

import re

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from booktools import ROOT

CODE = re.compile(r"^```python\n(.*?)\n```$", re.MULTILINE | re.DOTALL)


def notebook() -> NotebookNode:
    """The page in MyST, with its code as cells, and room to work after each question."""
    page = (ROOT / "book" / "homework.md").read_text(encoding="utf-8")
    cells = []
    for section in re.split(r"(?m)^(?=##+ )", page.replace("../notebooks/", "")):
        for index, part in enumerate(CODE.split(section)):
            if index % 2:
                cells.append(new_code_cell(part))
            elif part.strip():
                cells.append(new_markdown_cell(part.strip()))
                if part.startswith("### "):
                    cells.append(new_code_cell("# Your working. Add as many cells as you like.\n"))
    for index, cell in enumerate(cells):
        cell.id = f"homework-{index}"
    return new_notebook(cells=cells)
