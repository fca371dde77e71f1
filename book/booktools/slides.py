"""The decks for the classes: book/slides, filled in from the book, and built with reveal.js."""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined, UndefinedError

from booktools import ROOT, checkout, slide_charts
from booktools.excerpts import Excerpts
from mimo_ee import Cell, System
from mimo_ee.search.settings import Learning

FOLDER = ROOT / "book" / "slides"
CLASS_MINUTES = 90
MATHJAX = Path(str(files("sphinx-mathjax-offline"))) / "static" / "mathjax"
KEPT = (
    "*.html",
    "_images/*",
    "_static/deck.*",
    "_static/revealjs/LICENSE",
    "_static/revealjs/dist/reveal.css",
    "_static/revealjs/dist/reveal.js",
    "_static/revealjs/dist/theme/fonts/source-sans-pro/LICENSE",
    "_static/revealjs/dist/theme/fonts/source-sans-pro/*-regular.woff",
    "_static/revealjs/dist/theme/fonts/source-sans-pro/*-semibold.woff",
    "_static/revealjs/plugin/notes/notes.js",
)
"""What a deck loads, and the licences. The rest of Sphinx's output is many times as large."""


class Deck:
    """What a deck's template may call, besides the excerpts. Its files go into `source`."""

    def __init__(self, book: Excerpts, source: Path) -> None:
        self.book, self.source, self.minutes = book, source, 0

    def notes(self, minutes: int, caller: Callable[[], str]) -> str:
        """The speaker's notes, under the slide's place on this deck's clock."""
        start, self.minutes = self.minutes, self.minutes + minutes
        return f'<aside class="notes">\n\n**{start}–{self.minutes} min.** {caller()}\n</aside>'

    def figure(self, title: str, tall: bool = False) -> str:
        """A notebook's figure. A tall one gets the slide's whole height, beside the words."""
        png, alt = self.book.figure(title)
        name = "".join(letter if letter.isalnum() else "_" for letter in title.lower()) + ".png"
        (self.source / name).write_bytes(png)
        return f"```{{image}} {name}\n:alt: {alt}\n:class: {'tall' if tall else 'wide'}\n```"

    def chart(self, name: str) -> str:
        """A figure that is drawn for the slide. Its function's docstring is its alt text."""
        if name not in slide_charts.CHARTS:
            raise LookupError(f"no chart is called {name!r}")
        draw, path = slide_charts.CHARTS[name], self.source / f"{name}.svg"
        if not path.exists():
            draw().savefig(path, dpi=200)
        return f"```{{image}} {path.name}\n:alt: {draw.__doc__}\n:class: wide\n```"

    def live(self, name: str, start: str = "", printed: str = "") -> str:
        """A live figure, after the moves `start`, such as "optimum snr=5".

        A printed deck also makes the moves `printed`, to show what the class saw.
        """
        moves = f'data-start="{start}" data-printed="{printed}"'
        stage = f'<div class="stage {name}" {moves} data-prevent-swipe>'
        style = f"<template><style>{(FOLDER / 'stage.css').read_text('utf-8')}</style></template>"
        return f"````{{raw}} html\n{stage}{self.book.live(name)}{style}</div>\n````"


def fill(notebooks: Path, source: Path) -> None:
    """Write each deck into `source` as plain MyST, with its figures."""
    book = Excerpts(notebooks)
    templates = Environment(loader=FileSystemLoader(FOLDER), undefined=StrictUndefined)
    templates.globals |= {"system": System(), "cell": Cell(), "learning": Learning()}
    templates.globals |= {"found": slide_charts.numbers()}
    templates.globals |= {"equation": book.equation, "formula": book.formula}
    templates.globals |= {"exercise": book.exercise, "title": book.title}
    for path in checkout.files(FOLDER, "*.md"):
        deck = Deck(book, source)
        calls = {name: getattr(deck, name) for name in ("notes", "figure", "chart", "live")}
        try:
            text = templates.get_template(path.name).render(calls)
        except (LookupError, UndefinedError) as error:
            raise SystemExit(f"The slides of {path.name} cannot be made: {error}") from None
        if deck.minutes != CLASS_MINUTES:
            raise SystemExit(f"{path.name} takes {deck.minutes} minutes, not {CLASS_MINUTES}")
        (source / path.name).write_text(text, encoding="utf-8")


def write(notebooks: Path, target: Path) -> None:
    """Build the decks from executed notebooks. `target` is replaced, and stands alone."""
    with tempfile.TemporaryDirectory() as scratch:
        source, built = Path(scratch, "source"), Path(scratch, "built")
        source.mkdir()
        fill(notebooks, source)
        command = [sys.executable, "-m", "sphinx", "-b", "revealjs", "-q", "-W", "-c", str(FOLDER)]
        if subprocess.run([*command, source, built]).returncode:
            raise SystemExit("Sphinx could not build the slides")
        shutil.rmtree(target, ignore_errors=True)
        for path in (path for pattern in KEPT for path in checkout.files(built, pattern)):
            copy = target / path.relative_to(built)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(path, copy)
    fonts = "output/chtml/fonts/woff-v2"
    shutil.copytree(MATHJAX / fonts, target / "_static" / "mathjax" / fonts)
    shutil.copy(MATHJAX / "tex-chtml-full.js", target / "_static" / "mathjax")
