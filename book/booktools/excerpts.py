"""The book's equations, exercises and figures, found by name in its executed notebooks."""

import base64
import re
from pathlib import Path
from typing import TypeVar

import nbformat

from booktools import checkout
from booktools.myst import EQUATION, exercises, prose

Found = TypeVar("Found")
DISPLAY = r"\\begin\{equation\*\}.*?\\end\{equation\*\}"


def _displays(cells: list[nbformat.NotebookNode]) -> list[nbformat.NotebookNode]:
    return [output for cell in cells for output in cell.get("outputs", []) if "data" in output]


class Excerpts:
    """Each method raises LookupError unless its name fits exactly one thing."""

    def __init__(self, folder: Path) -> None:
        notebooks = [nbformat.read(path, 4) for path in checkout.files(folder, "*.ipynb")]
        self.folder = folder
        self.cells = [cell for notebook in notebooks for cell in notebook.cells]
        self.prose = "\n\n".join(map(prose, notebooks))

    def _only(self, found: list[Found], what: str) -> Found:
        if len(found) != 1:
            raise LookupError(f"the notebooks in {self.folder} have {len(found) or 'no'} {what}")
        return found[0]

    def equation(self, name: int | str) -> str:
        """The equation under the target `(eq-name)=`."""
        found = [m["tex"] for m in EQUATION.finditer(self.prose) if m["label"] == f"eq-{name}"]
        return self._only(found, f"equations under (eq-{name})=")

    def formula(self, part: str) -> str:
        """An equation with no target, by a part of its TeX that no other has."""
        found = [tex for tex in re.findall(f"(?s){DISPLAY}", self.prose) if part in tex]
        return self._only(found, f"equations that hold {part}")

    def _exercise(self, label: str) -> tuple[str, str]:
        found = self._only(exercises(self.prose, label), f"exercises labelled {label}")
        return found["title"], found["body"].strip()

    def title(self, label: str) -> str:
        """An exercise's title."""
        return self._exercise(label)[0]

    def exercise(self, label: str) -> str:
        """An exercise's task. Its links leave only their words."""
        task = re.sub(r"\[([^]]+)\]\([^)]+\)", r"\1", self._exercise(label)[1])
        return re.sub(r"\{ref\}`(ex-[\w-]+)`", lambda found: f"“{self.title(found[1])}”", task)

    def figure(self, title: str) -> tuple[bytes, str]:
        """A figure's PNG and its alt text, which starts with its title."""
        found = [
            (base64.b64decode(output.data["image/png"]), alt)
            for output in _displays(self.cells)
            if (alt := output.metadata.get("image/png", {}).get("alt", "")).startswith(f"{title}. ")
        ]
        return self._only(found, f"figures titled “{title}”")

    def live(self, name: str) -> str:
        """The HTML of the first live figure after the target `(live-name)=`."""
        marked = [i for i, cell in enumerate(self.cells) if f"(live-{name})=" in cell.source]
        after = self.cells[self._only(marked, f"targets (live-{name})=") :]
        pages = (output.data.get("text/html", "") for output in _displays(after))
        found = [html for html in pages if f"start({name}Figure," in html]
        return self._only(found[:1], f"live figures after (live-{name})=")
