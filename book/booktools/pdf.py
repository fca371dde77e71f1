"""Print the built site as one PDF, with Chromium. Folded parts are opened."""

import argparse
import io
import posixpath
import shutil
from pathlib import Path
from urllib.parse import unquote, urlparse

from bs4 import BeautifulSoup, Tag
from playwright.sync_api import sync_playwright
from pypdf import PdfReader

from booktools import ROOT
from booktools.contents import parts

BROWSERS = ("google-chrome", "chrome", "chromium", "chromium-browser")
TITLE = "Energy-efficient antenna selection and user scheduling in massive MIMO"
WIDTH_PX = 658
"""A4 less its margins in book/_static/print.css, so that what is measured is what is printed."""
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
            link.unwrap()  # A file on the site
    return article


def one_document(site: Path) -> str:
    """Every page in one, with the site's styles and MathJax, and none of its other scripts."""
    names = [name for chapters in parts().values() for name in chapters]
    pages = {
        name: BeautifulSoup((site / f"{name}.html").read_bytes(), "html.parser") for name in names
    }
    head = dict.fromkeys(
        str(tag)
        for page in pages.values()
        for tag in page.select("head link[rel=stylesheet], head script")
        if tag.name == "link" or "mathjax" in str(tag).lower()
    )
    articles = {name: chapter(page, name, names) for name, page in pages.items()}
    contents = []
    for caption, chapters in parts().items():
        contents.append(f"<p>{caption}</p>")
        for name in chapters:
            title = articles[name].select("h1")[0].get_text()
            contents.append(f'<a href="#{anchor(name)}">{title}</a>')
    return f"""<!doctype html><html lang="en" data-theme="light"><meta charset="utf-8">
<title>{TITLE}</title>{"".join(head)}
<link rel="stylesheet" href="../_static/print.css">
<body><div class="bd-content">
<header id="cover"><b>{TITLE}</b> mimo-ee: a replication of the paper by Guo and Gursoy</header>
<nav id="contents">{"".join(contents)}</nav>{"".join(map(str, articles.values()))}</div>"""


def print_book(site: Path, target: Path) -> None:
    browser = next(filter(None, map(shutil.which, BROWSERS)), None)
    if browser is None:
        raise SystemExit("The PDF is printed by Chromium or Chrome: put one on your PATH")
    document = site / "book" / "whole.html"
    try:
        document.write_text(one_document(site), encoding="utf-8")
        with sync_playwright() as playwright:
            chromium = playwright.chromium.launch(executable_path=browser)
            page = chromium.new_page(viewport={"width": WIDTH_PX, "height": 900}, offline=True)
            page.emulate_media(media="print")
            page.goto(document.as_uri(), timeout=0)
            page.evaluate("MathJax.startup.promise.then(() => document.fonts.ready).then(() => 0)")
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--site", type=Path, default=ROOT / "_build" / "html")
    parser.add_argument("--out", type=Path, default=ROOT / "_build" / "mimo-ee.pdf")
    arguments = parser.parse_args()
    print_book(arguments.site.resolve(), arguments.out)
