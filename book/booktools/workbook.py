"""The workbook: the chapters' coding exercises as one thread, in one notebook.

book/pack/workbook.md has its own sentences. A line such as `{{ eq-10 }}` or `{{ ex-zf-rate }}`
there stands for that equation or exercise, which is taken from the chapters.
"""

import re
from collections.abc import Mapping

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from booktools import ROOT
from booktools.myst import EQUATION, exercises, prose, title

PLACE = re.compile(r"(?m)^\{\{ ([\w-]+) \}\}$")
STAND_IN = re.compile(r"(?m)^from \S+ import reference\n|^(#.*\n)*(\w+ = reference\(.*\n)+\n")
"""A chapter stands alone, so it takes the reference for a function that another one asks for."""


def _exercise(label: str, chapters: Mapping[str, NotebookNode]) -> list[NotebookNode]:
    """Its statement, its stub and its check."""
    for name, chapter in chapters.items():
        for index, cell in enumerate(chapter.cells):
            for found in exercises(cell.source, label):
                stub, check = chapter.cells[index + 1 : index + 3]
                source = f"*From the chapter “[{title(chapter)}]({name})”*\n\n{found[0]}"
                return [
                    new_markdown_cell(source),
                    new_code_cell(STAND_IN.sub("", stub.source), metadata={"tags": ["answer"]}),
                    new_code_cell(check.source, metadata={"tags": ["check"]}),
                ]
    raise SystemExit(f"the workbook asks for the exercise {label}, which no chapter has")


def notebook(chapters: Mapping[str, NotebookNode]) -> NotebookNode:
    """`chapters` are the notebooks by file name, with their solutions turned into stubs."""
    book = "\n\n".join(map(prose, chapters.values()))
    equations = {found["label"]: found[0] for found in EQUATION.finditer(book)}

    def equation(place: re.Match[str]) -> str:
        if place[1].startswith("eq-") and place[1] not in equations:
            raise SystemExit(f"the workbook asks for the equation {place[1]}, which no chapter has")
        return equations.get(place[1], place[0])

    text = PLACE.sub(equation, (ROOT / "book/pack/workbook.md").read_text(encoding="utf-8"))
    cells = []
    for section in re.split(r"(?m)^(?=##+ )", text):
        words, *places = PLACE.split(section)
        cells.append(new_markdown_cell(words.strip()))
        if places:
            label, after = places
            cells += _exercise(label, chapters)
            cells += [new_markdown_cell(after.strip())] if after.strip() else []
        if section.startswith("### "):
            cells.append(new_code_cell())
    return new_notebook(cells=cells)
