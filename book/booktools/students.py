"""Student copies of the notebooks: no solutions, and plain Markdown that stands alone."""

import re
import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence
from copy import deepcopy
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell
from pybtex.database import parse_file
from sphinx.config import Config
from sphinx.directives.code import LiteralIncludeReader

from booktools import ROOT, homework
from booktools.stubs import private, stub

DIRECTIVE = re.compile(
    r"^(?P<fence>```+|:::+)\{(?P<name>[\w:-]+)\} *(?P<title>[^\n]*)\n"
    r"(?P<options>(?::[\w-]+:[^\n]*\n)*)(?P<body>.*?)^(?P=fence) *$",
    re.MULTILINE | re.DOTALL,
)
EQUATION = re.compile(r"^\(eq-(\d+)\)=\n(\\begin\{(\w+\*?)\}.*?\\end\{\3\})", re.M | re.S)
TARGET = re.compile(r"^\(([\w-]+)\)=$", re.MULTILINE)
ROLE = re.compile(r"\{(cite(?::[pt])?|(?:prf:|num)?ref)\}`([^`]+)`")
LINK = re.compile(r"\[((?:[^\[\]]|\[[^\[\]]*\])*)\]\((#[\w-]+|[\w./-]+\.\w+(?:#[\w-]+)?)\)")
NUMBERED = {"exercise": "Exercise", "prf:algorithm": "Algorithm"}
PLUMBING = {"remove-cell", "remove-input", "hide-input", "check"}
WRITE_HERE = "*Your answer: double-click here and write, with `$…$` around any mathematics.*"


def _options(directive: re.Match[str]) -> dict[str, str]:
    pairs = re.findall(r":([\w-]+): *(.*)", directive["options"])
    return {name: re.sub(r"""^(["'])(.*)\1$""", r"\2", value) for name, value in pairs}


def _included(path: Path, options: dict[str, str]) -> str:
    chosen = {name: value for name, value in options.items() if name != "dedent"}
    text, _ = LiteralIncludeReader(str(path), chosen, Config()).read()
    code = textwrap.dedent(text).rstrip()
    return f"```python\n# From {path.resolve().relative_to(ROOT).as_posix()}\n{code}\n```"


class Plain:
    """Turns the chapters' MyST into Markdown. Numbers run through the chapters, as on the site."""

    def __init__(self, chapters: Sequence[str]) -> None:
        text = "\n\n".join(chapters)
        self.equations = {int(number): latex for number, latex, _ in EQUATION.findall(text)}
        self.works = parse_file(ROOT / "book" / "references.bib").entries
        self.names: dict[str, str] = {}
        counts: Counter[str] = Counter()
        for directive in DIRECTIVE.finditer(text):
            kind, options = NUMBERED.get(directive["name"]), _options(directive)
            if kind and "nonumber" not in options:
                counts[kind] += 1
                self.names[options.get("label", directive[0])] = f"{kind} {counts[kind]}"

    def _directive(self, directive: re.Match[str]) -> str:
        name, title, options = directive["name"], directive["title"], _options(directive)
        if name == "literalinclude":
            return _included(ROOT / "notebooks" / title, options)
        body = DIRECTIVE.sub(self._directive, directive["body"]).strip()
        if name == "dropdown":
            title = re.sub(r"`(.*?)`", r"<code>\1</code>", title)
            return f"<details><summary>{title}</summary>\n\n{body}\n\n</details>"
        kind = "" if name == "admonition" else name.removeprefix("prf:").capitalize()
        kind = self.names.get(options.get("label", directive[0]), kind)
        anchor = f"({options['label']})=\n" if "label" in options else ""
        return f"{anchor}**{': '.join(filter(None, (kind, title)))}**\n\n{body}"

    def _citation(self, key: str) -> str:
        work = self.works[key.strip()]
        names = [" ".join(author.last_names) for author in work.persons["author"]]
        authors = " and ".join(names) if len(names) < 3 else f"{names[0]} et al."
        return f"{authors} {work.fields.get('year', '')}".strip()

    def _role(self, role: re.Match[str]) -> str:
        kind, content = role.groups()
        if not kind.startswith("cite"):
            return self.names.get(content, content.partition(" <")[0])
        works = "; ".join(map(self._citation, content.split(",")))
        return re.sub(r"\d{4}", r"(\g<0>)", works) if kind == "cite:t" else f"({works})"

    def __call__(self, text: str, anchors: set[str]) -> str:
        """A link to anything but `anchors` leaves only its words."""

        def link(found: re.Match[str]) -> str:
            return found[0] if found[2].removeprefix("#") in anchors else found[1]

        text = LINK.sub(link, ROLE.sub(self._role, text))
        text = DIRECTIVE.sub(self._directive, text)
        text = TARGET.sub(r'<div id="\1"></div>\n', text)
        return re.sub(r"\\bm\b", r"\\boldsymbol", text)


def _prose(notebook: nbformat.NotebookNode) -> str:
    return "\n\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")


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
            yield new_code_cell(private(cell.source), id=cell.id, metadata={"tags": ["check"]})
        elif "{solution-end}" in cell.source and not coding:
            yield new_markdown_cell(WRITE_HERE, id=cell.id)


def _stand_alone(notebook: nbformat.NotebookNode, plain: Plain, siblings: set[str]) -> None:
    text = _prose(notebook)
    mentioned = {int(number) for number in re.findall(r"\(#eq-(\d+)\)", text)}
    shown = {int(number) for number, *_ in EQUATION.findall(text)}
    if borrowed := sorted((mentioned - shown) & plain.equations.keys()):
        parts = [f"(eq-{number})=\n{plain.equations[number]}" for number in borrowed]
        appendix = "\n\n".join(["## Equations from other chapters", *parts])
        notebook.cells.append(new_markdown_cell(appendix, id="borrowed-equations"))

    anchors = set(TARGET.findall(_prose(notebook))) | siblings
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = plain(cell.source, anchors)
        tags = set(cell.metadata.get("tags", []))
        if PLUMBING & tags and "parameters" not in tags:
            cell.metadata["jupyter"] = {"source_hidden": True}
        for output in cell.get("outputs", []):
            if markdown := output.get("data", {}).get("text/markdown"):
                output.data["text/markdown"] = plain(markdown, anchors)
    notebook.metadata.pop("jupytext")  # Saving it would write a script beside it.


def copies() -> dict[str, nbformat.NotebookNode]:
    """Each committed notebook and the homework, by file name, as a student gets them."""
    pages = re.findall(r"(?:root|file): (notebooks/\S+)", (ROOT / "_toc.yml").read_text("utf-8"))
    paths = [ROOT / f"{page}.ipynb" for page in pages]
    notebooks = {path.name: nbformat.read(path, as_version=4) for path in paths}
    notebooks["homework.ipynb"] = homework.notebook()
    notebooks["homework.ipynb"].metadata = deepcopy(notebooks["index.ipynb"].metadata)
    for notebook in notebooks.values():
        notebook.cells = list(_for_a_student(notebook.cells))
    plain = Plain([_prose(notebook) for notebook in notebooks.values()])
    for notebook in notebooks.values():
        _stand_alone(notebook, plain, set(notebooks))
    return notebooks


def note(name: str) -> str:
    """What a chapter's page says of its copy."""
    link = f'<a href="../students/{name}" download>student copy of this chapter</a>'
    start = '<a href="../book/get_started.html">Get started</a> says how to run it'
    return f'<p class="student-copy">Work these in the {link}, which has no solutions. {start}.</p>'
