"""Read the book's MyST, and turn it into Markdown that any notebook viewer shows."""

import re
import textwrap
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from nbformat import NotebookNode
from pybtex.database import parse_file
from sphinx.config import Config
from sphinx.directives.code import LiteralIncludeReader

from booktools import ROOT

DIRECTIVE = re.compile(
    r"^(?P<fence>```+|:::+)\{(?P<name>[\w:-]+)\} *(?P<title>[^\n]*)\n"
    r"(?P<options>(?::[\w-]+:[^\n]*\n)*)(?P<body>.*?)^(?P=fence) *$",
    re.MULTILINE | re.DOTALL,
)
EQUATION = re.compile(
    r"^\((?P<label>eq-[\w-]+)\)=\n(?P<tex>\\begin\{(\w+\*?)\}.*?\\end\{\3\})", re.M | re.S
)
TARGET = re.compile(r"^\(([\w-]+)\)=$", re.MULTILINE)
ROLE = re.compile(r"\{(cite(?::[pt])?|(?:prf:|num)?ref)\}`([^`]+)`")
LINK = re.compile(r"\[((?:[^\[\]]|\[[^\[\]]*\])*)\]\((#[\w-]+|[\w./-]+\.\w+(?:#[\w-]+)?)\)")
NUMBERED = {"exercise": "Exercise", "prf:algorithm": "Algorithm"}


def options(directive: re.Match[str]) -> dict[str, str]:
    pairs = re.findall(r":([\w-]+): *(.*)", directive["options"])
    return {name: re.sub(r"""^(["'])(.*)\1$""", r"\2", value) for name, value in pairs}


def exercises(text: str, label: str) -> list[re.Match[str]]:
    """The exercises that have this label."""
    found = (directive for directive in DIRECTIVE.finditer(text) if directive["name"] == "exercise")
    return [exercise for exercise in found if options(exercise).get("label") == label]


def _included(path: Path, given: dict[str, str]) -> str:
    chosen = {name: value for name, value in given.items() if name != "dedent"}
    text, _ = LiteralIncludeReader(str(path), chosen, Config()).read()
    code = textwrap.dedent(text).rstrip()
    return f"```python\n# From {path.resolve().relative_to(ROOT).as_posix()}\n{code}\n```"


class Plain:
    """Turns the chapters' MyST into Markdown. Numbers run through the chapters, as on the site."""

    def __init__(self, chapters: Sequence[str]) -> None:
        text = "\n\n".join(chapters)
        self.equations = {found["label"]: found[0] for found in EQUATION.finditer(text)}
        self.works = parse_file(ROOT / "book" / "references.bib").entries
        self.names: dict[str, str] = {}
        counts: Counter[str] = Counter()
        for directive in DIRECTIVE.finditer(text):
            kind, given = NUMBERED.get(directive["name"]), options(directive)
            if kind and "nonumber" not in given:
                counts[kind] += 1
                self.names[given.get("label", directive[0])] = f"{kind} {counts[kind]}"

    def _directive(self, directive: re.Match[str]) -> str:
        name, title, given = directive["name"], directive["title"], options(directive)
        if name == "literalinclude":
            return _included(ROOT / "notebooks" / title, given)
        body = DIRECTIVE.sub(self._directive, directive["body"]).strip()
        if name == "dropdown":
            title = re.sub(r"`(.*?)`", r"<code>\1</code>", title)
            return f"<details><summary>{title}</summary>\n\n{body}\n\n</details>"
        kind = "" if name == "admonition" else name.removeprefix("prf:").capitalize()
        kind = self.names.get(given.get("label", directive[0]), kind)
        anchor = f"({given['label']})=\n" if "label" in given else ""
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


def prose(notebook: NotebookNode) -> str:
    return "\n\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")


def title(notebook: NotebookNode) -> str:
    return re.findall(r"(?m)^# (.*)", prose(notebook))[0]
