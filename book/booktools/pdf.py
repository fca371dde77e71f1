"""Print the built site as one PDF, and its report as another, with Chromium. Folds are opened."""

import argparse
import io
import posixpath
import shutil
from collections.abc import Iterable
from pathlib import Path
from urllib.parse import unquote, urlparse

from bs4 import BeautifulSoup, Tag
from playwright.sync_api import Page, sync_playwright
from pypdf import PdfReader

from booktools import ROOT
from booktools.contents import parts

BROWSERS = ("google-chrome", "chrome", "chromium", "chromium-browser")
TITLE = "Energy-efficient antenna selection and user scheduling in massive MIMO"
REPORT = "notebooks/report"
WIDTH_PX = 658
"""A4 less its margins in book/_static/print.css, so that what is measured is what is printed."""
AS_AN_ARTICLE = """<style>
article h1 { font-size: 1.55rem; line-height: 1.25; }
article h2 { font-size: 1.25rem; margin: 1.1rem 0 0.4rem; }
article h3 { font-size: 1.05rem; margin: 0.9rem 0 0.3rem; }
article :is(p, li) { line-height: 1.45; }
article div.cell, article div.cell div.cell_output { break-inside: auto; overflow: visible; }
article div.cell_output img { width: 100%; break-after: avoid; }
article table.table :is(th, td) { padding: 0.2rem 0.5rem; }
article table.table p { margin: 0; }
</style>"""
"""Tighter than the book, so that the report alone takes at most six pages."""
TYPESET = "async () => { await window.MathJax?.startup.promise; await document.fonts.ready; }"
SHRINK_TO_FIT = """() => {
  for (const box of document.querySelectorAll("div.math, .pst-scrollable-table-container")) {
    const share = box.clientWidth / box.scrollWidth;
    if (share < 1) for (const child of box.children) child.style.zoom = 0.98 * share;
  }
}"""
NUMBER_THE_CONTENTS = """pages => {
  for (const link of document.querySelectorAll("#contents a"))
    link.dataset.page = pages[link.hash.slice(1)];
}"""


def anchor(name: str, fragment: str = "") -> str:
    """An id that no other page has."""
    return "--".join(filter(None, (posixpath.basename(name), fragment)))


def chapter(page: BeautifulSoup, name: str, names: list[str]) -> Tag:
    """A page's article, with its links pointing into the one document."""
    (article,) = page.select("article.bd-article")
    for extra in article.select(".headerlink, .student-copy, .toctree-wrapper"):
        extra.decompose()
    for details in article.select("details"):
        details["open"] = ""
    for element in article.select("[id]"):
        if not element.find_parent(class_="text_html"):  # An output's script needs its own ids.
            element["id"] = anchor(name, str(element["id"]))
    article["id"] = anchor(name)
    for link in article.select("a[href]"):
        url = urlparse(str(link["href"]))
        path = posixpath.normpath(posixpath.join(name, "..", url.path)) if url.path else name
        if (target := path.removesuffix(".html")) in names:
            link["href"] = "#" + anchor(target, unquote(url.fragment))
        elif not url.scheme:
            link.unwrap()  # A file on the site, or a page that is not printed
    return article


def _read(site: Path, names: Iterable[str]) -> dict[str, BeautifulSoup]:
    return {
        name: BeautifulSoup((site / f"{name}.html").read_bytes(), "html.parser") for name in names
    }


def _document(title: str, pages: Iterable[BeautifulSoup], body: str) -> str:
    """A document with the pages' styles and MathJax, and none of their other scripts."""
    head = dict.fromkeys(
        str(tag)
        for page in pages
        for tag in page.select("head link[rel=stylesheet], head script")
        if tag.name == "link" or "mathjax" in str(tag).lower()
    )
    return f"""<!doctype html><html lang="en" data-theme="light">
<meta charset="utf-8"><title>{title}</title>{"".join(head)}
<link rel="stylesheet" href="../_static/print.css">
<body><div class="bd-content">{body}</div>"""


def one_document(site: Path) -> str:
    """Every page in one, behind a cover and the contents."""
    names = [name for chapters in parts().values() for name in chapters]
    pages = _read(site, names)
    articles = {name: chapter(page, name, names) for name, page in pages.items()}
    contents = []
    for caption, chapters in parts().items():
        contents.append(f"<p>{caption}</p>")
        for name in chapters:
            title = "The report" if name == REPORT else articles[name].select("h1")[0].get_text()
            contents.append(f'<a href="#{anchor(name)}">{title}</a>')
    body = f"""
<header id="cover"><b>{TITLE}</b> mimo-ee: a replication of the paper by Guo and Gursoy</header>
<nav id="contents">{"".join(contents)}</nav>{"".join(map(str, articles.values()))}"""
    return _document(TITLE, pages.values(), body)


def report_alone(site: Path) -> str:
    pages = _read(site, [REPORT])
    article = chapter(pages[REPORT], REPORT, [REPORT])
    title = " ".join(article.select("h1")[0].get_text().split())
    return _document(title, pages.values(), f"{AS_AN_ARTICLE}{article}")


def _print(page: Page, site: Path, html: str, target: Path) -> None:
    document = site / "book" / "whole.html"
    try:
        document.write_text(html, encoding="utf-8")
        page.goto(document.as_uri(), timeout=0)
        page.evaluate(TYPESET)
        page.evaluate(SHRINK_TO_FIT)
        draft = PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True)))
        numbers = {
            name.lstrip("/"): index + 1
            for name, place in draft.named_destinations.items()
            if (index := draft.get_destination_page_number(place)) is not None
        }
        page.evaluate(NUMBER_THE_CONTENTS, numbers)
        page.pdf(path=target, prefer_css_page_size=True, outline=True, tagged=True)
    finally:
        document.unlink(missing_ok=True)
    print(f"The PDF is at {target}: {len(draft.pages)} pages")


def print_all(site: Path, documents: dict[Path, str]) -> None:
    """Print each document's HTML to its path."""
    browser = next(filter(None, map(shutil.which, BROWSERS)), None)
    if browser is None:
        raise SystemExit("The PDF is printed by Chromium or Chrome: put one on your PATH")
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=browser)
        page = chromium.new_page(viewport={"width": WIDTH_PX, "height": 900}, offline=True)
        page.emulate_media(media="print")
        for target, html in documents.items():
            _print(page, site, html, target)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--site", type=Path, default=ROOT / "_build" / "html")
    parser.add_argument(
        "--out",
        type=Path,
        default=ROOT / "_build" / "mimo-ee.pdf",
        help="the book's PDF; the report's has -report added to this name",
    )
    arguments = parser.parse_args()
    site, book = arguments.site.resolve(), arguments.out
    report = book.with_stem(f"{book.stem}-report")
    print_all(site, {book: one_document(site), report: report_alone(site)})
