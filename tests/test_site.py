"""The built book, opened from disk in Chromium."""

import io
import json
import re
import subprocess
import sys
from functools import cache, partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread
from unicodedata import normalize
from urllib.parse import unquote, urlparse
from urllib.request import url2pathname

import nbclient
import nbformat
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect
from pypdf import PdfReader

from booktools import contents

pytestmark = pytest.mark.site
ROOT = Path(__file__).parents[1]
SITE = ROOT / "_build" / "html"
PAGES = contents.pages()
NOTEBOOKS = [name for name in PAGES if name.startswith("notebooks/")]
CHAPTERS = [name for name in NOTEBOOKS if "{exercise}" in (ROOT / f"{name}.py").read_text("utf-8")]
UNLINKED_TEXT = """article => {
  const copy = article.cloneNode(true);
  for (const exempt of copy.querySelectorAll("a, pre, code, .math, dl.py, script, style"))
    exempt.replaceWith("□");
  return copy.textContent;
}"""
CUT_OFF = """all => all.filter(element => {
  const box = element.getBoundingClientRect();
  for (let up = element.parentElement; up; up = up.parentElement) {
    const overflow = getComputedStyle(up).overflowX;
    if (overflow == "auto" || overflow == "scroll") {
      return box.left < up.getBoundingClientRect().left - 1 && up.matches("div.math");
    }
    if (box.right > up.getBoundingClientRect().right + 1 && overflow != "visible") return true;
  }
  return false;
}).map(element => element.textContent.slice(0, 60))"""
OUT_OF_SIGHT = """all => all.filter(number => {
  const [box, frame] = [number, number.closest("div.math")].map(e => e.getBoundingClientRect());
  return box.right > frame.right + 1 || box.bottom > frame.bottom + 1;
}).map(number => number.id)"""
"""The equations' numbers that a reader would have to scroll for."""
SQUEEZED = """all => all.filter(words => {
  const lines = words.offsetHeight / parseFloat(getComputedStyle(words).lineHeight);
  return lines > 5.5 && words.offsetWidth < 140;
}).map(words => words.textContent.slice(0, 60))"""
DIM = """all => {
  const light = colour => {
    const [r, g, b, alpha = 1] = colour.match(/[\\d.]+/g).map(Number);
    const scale = colour.startsWith("color(") ? 1 : 255;
    const linear = [r, g, b].map(part => ((part / scale + 0.055) / 1.055) ** 2.4);
    return alpha < 0.5 ? null : 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2];
  };
  return all.filter(element => {
    let back = null;
    for (let up = element; back === null && up; up = up.parentElement)
      back = light(getComputedStyle(up).backgroundColor);
    const pair = [light(getComputedStyle(element).color) + 0.05, back + 0.05];
    return Math.max(...pair) / Math.min(...pair) < 4.5;
  }).map(element => element.textContent.slice(0, 60));
}"""
"""The elements whose text has less contrast than the Web Content Accessibility Guidelines ask."""


@cache
def html(name):
    return BeautifulSoup((SITE / f"{name}.html").read_bytes(), "html.parser")


def student_copy(name):
    return SITE / "students" / f"{Path(name).name}.ipynb"


@pytest.fixture
def visit(browser):
    """Open a page at phone width, dark and offline. Afterwards, fail on any fault in it."""
    assert SITE.is_dir(), "run `make book` first"
    phone = {"width": 390, "height": 800}
    context, faults = browser.new_context(viewport=phone, color_scheme="dark", offline=True), []
    page = context.new_page()
    page.on("request", lambda r: r.url.startswith(("file:", "data:")) or faults.append(r.url))
    page.on("requestfailed", lambda request: faults.append(request.url))
    page.on("pageerror", lambda error: faults.append(str(error)))

    def go(name, ending=""):
        page.goto((SITE / f"{name}.html").as_uri() + ending)
        page.evaluate(
            "window.MathJax?.startup?.promise.then(() => document.fonts.ready).then(() => 0)"
        )
        return page

    yield go
    context.close()
    assert faults == []


@pytest.mark.parametrize("name", PAGES)
def test_page(visit, name):
    page = visit(name)
    page.evaluate("""() => {
      document.querySelectorAll("article details").forEach(folded => folded.open = true);
      document.querySelectorAll(".toggle-hidden").forEach(e => e.classList.remove("toggle-hidden"));
    }""")
    assert (
        page.locator("article .math").count()
        == page.locator("article .math > mjx-container").count()
    )
    assert page.locator("[data-mjx-error], mjx-merror, mjx-mtext[style*='red']").count() == 0
    prose = " ".join(page.locator("article p:not(dl p)").all_inner_texts())
    assert not re.search(r"\$|\*\*|\bnan\b|\]\(|\)=$|\\begin", prose)
    unlinked = page.locator("article").evaluate(UNLINKED_TEXT)
    assert re.findall(r"[^\n]{0,40}(?<!\w)\((?:[1-9]|[1-4]\d|5[0-2])[a-e]?\)", unlinked) == []
    images = page.locator("article img").evaluate_all(
        "all => all.map(i => [i.naturalWidth, i.alt])"
    )
    assert all(width > 0 and " " in alt for width, alt in images)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    wide = page.locator("article :is(table, div.math mjx-math, pre):visible")
    assert wide.evaluate_all(CUT_OFF) == []
    assert page.locator("article mjx-labels mjx-mtd").evaluate_all(OUT_OF_SIGHT) == []
    assert page.locator("article td > p").evaluate_all(SQUEEZED) == []
    assert page.locator("html").get_attribute("data-theme") == "dark"
    text = page.locator("article :is(p, li, td, th, pre, summary, mjx-container):visible")
    assert text.evaluate_all(DIM) == []

    for link in set(page.locator("a[href]").evaluate_all("all => all.map(a => a.href)")):
        url = urlparse(link)
        if url.scheme == "file":
            target = Path(url2pathname(url.path))
            assert target.is_file(), link
            if url.fragment:
                assert f'id="{unquote(url.fragment)}"' in target.read_text(encoding="utf-8"), link


def test_each_equation_is_shown_once_under_its_number():
    shown = [
        (equation["id"], re.findall(r"\\tag\{(\d+)[a-e]?\}", equation.text))
        for name in PAGES
        for equation in html(name).find_all("div", id=re.compile(r"^eq-\d+$"))
    ]
    assert sorted(name for name, _ in shown) == sorted(f"eq-{n}" for n in range(1, 53))
    assert [name for name, tags in shown if {f"eq-{tag}" for tag in tags} != {name}] == []


@pytest.mark.parametrize("name", PAGES)
def test_a_number_links_to_its_own_equation(name):
    for link in html(name).select("article a"):
        if number := re.fullmatch(r"\((\d+)[a-e]?\)", link.text):
            assert link["href"].endswith(f"#eq-{number[1]}")


def test_the_first_page_shows_the_stored_verdicts():
    claims = pd.read_csv(ROOT / "book/published/claims.csv")
    assert claims.claim.tolist() == list(range(1, 22))
    links = html("notebooks/index").select("article td a[href*='#claim-']")
    links.sort(key=lambda link: int(link["href"].rpartition("-")[2]))
    assert [link["href"] for link in links] == [f"verdicts.html#claim-{n}" for n in claims.claim]
    symbols, words = zip(*(link.text.lower().split(maxsplit=1) for link in links), strict=True)
    assert list(words) == [text.removesuffix(" at this sample size") for text in claims.verdict]
    assert len(set(symbols)) == len(set(words)) == len(set(zip(symbols, words, strict=True)))


def test_the_site_carries_the_stored_study():
    for path in (ROOT / "book/published").iterdir():
        assert (SITE / "published" / path.name).read_bytes() == path.read_bytes()


def test_every_figure_was_saved():
    names = [f"fig{n:02}" for n in range(1, 14) if n != 5] + [
        "fig05a",
        "fig05b",
        "fig05c",
        "four_pairs",
    ]
    wanted = {f"{name}.{kind}" for name in names for kind in ("png", "pdf", "csv")}
    assert wanted <= {path.name for path in (SITE / "results").iterdir()}


@pytest.mark.parametrize("name", CHAPTERS)
def test_every_exercise_has_a_folded_solution(name):
    page = html(name)
    assert len(page.select("div.exercise")) == len(page.select("div.solution.dropdown")) > 0
    assert page.select(".tag_solution") == page.select("div.solution .tag_solution")


def test_a_solution_unfolds(visit):
    solution = visit(CHAPTERS[0]).locator("div.solution").first
    output = solution.locator(".cell_output").first
    expect(output).to_be_hidden()
    solution.locator(".toggle-button").click()
    expect(output).to_be_visible()


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_student_copy_has_the_exercises_and_no_solution(name):
    page, copy = html(name), nbformat.read(student_copy(name), as_version=4)
    nbformat.validate(copy)
    assert page.select_one(".student-copy a")["href"] == f"../students/{student_copy(name).name}"
    sources = [cell.source for cell in copy.cells]
    for cell in nbformat.read(ROOT / f"{name}.ipynb", as_version=4).cells:
        tags = cell.metadata.get("tags", [])
        is_solution = "solution" in tags
        if "check" in tags:
            assert cell.source in sources
        elif cell.cell_type == "code":
            assert (cell.source in sources) != is_solution
        elif is_solution:
            lines = [line for line in cell.source.splitlines() if len(line) > 70]
            assert not any(line in source for line in lines for source in sources)

    stubs = [cell.source for cell in copy.cells if "answer" in cell.metadata.get("tags", [])]
    shown = [block.text.strip() for block in page.select("pre") if "todo()" in block.text]
    assert stubs == shown
    assert len(stubs) + sum("*Your answer" in source for source in sources) == len(
        page.select("div.exercise")
    )
    assert not any(cell.outputs for cell in copy.cells if "check" in cell.metadata.get("tags", []))

    prose = "\n".join(cell.source for cell in copy.cells if cell.cell_type == "markdown")
    numbers = [title.text.strip() for title in page.select("div.exercise .caption-number")]
    assert re.findall(r"\*\*(Exercise \d+)", prose) == numbers
    assert re.findall(r"(?m)(?:```|:::)\{.*|\{[\w:]+\}`.*|^\(\S+\)=$|^:\w+:.*", prose) == []
    words = re.sub(r"(?s)```.*?```", "", prose)
    for target in re.findall(r"\]\((#[\w-]+|[./\w]+\.(?:md|ipynb)[#\w-]*)\)", words):
        assert f'<div id="{target[1:]}">' in prose or (SITE / "students" / target).is_file()
    for included in page.select("article div.highlight-default pre"):
        assert " ".join(included.text.split()) in " ".join(prose.split())


@pytest.mark.parametrize("name", CHAPTERS)
def test_an_untouched_student_copy_runs_to_its_end_alone_in_any_folder(name, tmp_path):
    path = ROOT / "_build/launch/notebooks" / student_copy(name).name
    assert path.read_bytes() == student_copy(name).read_bytes()
    copy = nbformat.read(path, as_version=4)
    (tmp_path / "results").touch()  # Like a read-only folder, it cannot take the figures.
    nbclient.execute(copy, cwd=str(tmp_path))
    assert [*tmp_path.iterdir()] == [tmp_path / "results"]
    for cell in copy.cells:
        if "check" in cell.metadata.get("tags", []):
            assert cell.outputs[0].text.startswith("Not done yet")


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_settings_are_folded_and_figures_have_alt_text(name):
    page = html(name)
    folded = page.select(".tag_parameters:has(> details)")
    assert page.select(".tag_parameters:not(.tag_open)") == folded
    for image in page.select("article .cell_output img"):
        title = image.find_next("strong").text
        assert image["alt"].replace("'", "’").startswith(title.replace("'", "’"))


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_the_link_under_a_stored_figure_is_the_stored_table(name):
    stored = {path.read_bytes() for path in (ROOT / "book/published").glob("*.csv")}
    for link in html(name).find_all("a", string="CSV"):
        assert "This run" not in link.parent.text
        table = ((SITE / name).parent / link["href"]).read_bytes()
        assert (table in stored) == ("The stored study" in link.parent.text), link["href"]


def test_the_pdf_has_every_page_with_its_math_and_figures(tmp_path):
    subprocess.run([sys.executable, ROOT / "book/pdf.py", "--out", tmp_path / "a.pdf"], check=True)
    book = PdfReader(tmp_path / "a.pdf")
    chapters = [entry for entry in book.outline if not isinstance(entry, list)]
    assert len(chapters) == len(PAGES)
    first_pages = [book.get_destination_page_number(entry) + 1 for entry in chapters]
    contents = re.findall(r"\S +(\d+)$", book.pages[0].extract_text(), re.MULTILINE)
    assert {str(number) for number in first_pages[:9]} <= set(contents)
    figures = {image["src"] for name in PAGES for image in html(name).select("article img")}
    assert sum(len(page.images) for page in book.pages) >= len(figures)

    start, end = first_pages[PAGES.index(CHAPTERS[0]) :][:2]
    first_chapter = book.pages[start - 1 : end - 1]
    text = "".join("".join(page.extract_text().split()) for page in first_chapter)
    assert "\\mathbf" not in text
    assert "√" in text
    answer = html(CHAPTERS[0]).select_one("div.solution .cell_input pre").text.splitlines()[0]
    assert "".join(answer.split()) in text
    assert {f"eq-{n}" for n in range(1, 53)} <= {
        name.partition("--")[2] for name in book.named_destinations
    }
    assert b"file://" not in (tmp_path / "a.pdf").read_bytes()


def test_the_explorer_follows_its_controls(visit):
    table = pd.read_csv(SITE / "results/explorer.csv").set_index(["csi", "snr_db", "rf_chains"])
    page = visit("notebooks/ext_explorer")

    def shows(*point):
        numbers = [float(text.split()[0]) for text in page.locator("#readout b").all_inner_texts()]
        row = table.loc[point]
        assert numbers[0] == pytest.approx(row.ee_mean / 1e6, abs=0.006)
        assert numbers[1:] == pytest.approx([row.selected_antennas, row.selected_users], abs=0.06)

    shows("perfect", 20, 15)
    page.locator("#snr").press("ArrowRight")
    shows("perfect", 30, 15)
    page.locator("#rf").press("End")
    page.locator("#csi").check()
    shows("imperfect", 30, 60)


def test_the_search_finds_beamforming():
    script = (SITE / "searchindex.js").read_text(encoding="utf-8")
    index = json.loads(script.removeprefix("Search.setIndex(").removesuffix(")"))
    assert "notebooks/index" in [index["docnames"][page] for page in index["terms"]["beamform"]]


@pytest.fixture
def search(browser):
    """Search the site over HTTP, since a page on disk may not read the others for excerpts."""
    handler = partial(SimpleHTTPRequestHandler, directory=SITE)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server, browser.new_page() as page:
        Thread(target=server.serve_forever, daemon=True).start()

        def go(query):
            page.goto(f"http://127.0.0.1:{server.server_port}/search.html?q={query}")
            expect(page.locator(".search-summary")).to_contain_text("finished", timeout=30_000)
            return page

        yield go
        server.shutdown()


def expect_in_sight(element):
    expect(element).to_be_visible(timeout=30_000)
    expect(element).to_be_in_viewport(timeout=30_000)


@pytest.mark.parametrize(
    ("query", "chapter", "word"),
    [
        ("Cholesky", "sec4a_power_model", "Cholesky"),
        ("kullback divergences", "sec5a_algorithm1", "Kullback"),
        ("Kullb", "sec5a_algorithm1", "Kullback"),
    ],
)
def test_a_search_leads_to_the_marked_word_inside_its_fold(search, query, chapter, word):
    page = search(query)
    result = page.locator(f"ul.search li:has(a[href*={chapter}])")
    expect(result.locator(".context")).to_contain_text(word, timeout=30_000)
    result.locator("a").click()
    expect_in_sight(page.locator("article details .highlighted", has_text=word).first)


@pytest.mark.parametrize("query", ["energy", "Wishart", "mathbf"])
def test_every_excerpt_is_a_passage_with_its_math_typeset(search, query):
    page = search(query)
    excerpts = page.locator("ul.search .context")
    pages = page.locator("ul.search li:not(:has(> span))")  # The API's objects have no excerpt.
    expect(excerpts).to_have_count(pages.count(), timeout=30_000)
    expect(excerpts.locator(".math:not(:has(mjx-container))")).to_have_count(0, timeout=30_000)
    assert excerpts.locator("mjx-container").count() > 0
    for text in excerpts.all_inner_texts():
        assert len(text.split()) > 2 and not re.search(r"\\[a-z(\[]", text), text


def test_a_marked_word_in_a_solution_is_shown_from_disk(visit):
    name = "notebooks/sec2_system_model"
    page = html(name)
    words = set(
        re.findall(r"\b[a-z]{6,}\b", " ".join(p.text for p in page.select("div.solution p")))
    )
    everywhere = page.select_one("article").text.lower()
    only_there = min(word for word in words if everywhere.count(word[:4]) == 1)
    expect_in_sight(visit(name, f"?highlight={only_there}").locator(".solution .highlighted"))


def test_a_link_opens_the_fold_that_holds_its_target(visit):
    name = "notebooks/sec5a_algorithm1"
    solution = html(name).select("div.solution")[-1]["id"]
    page = visit(name, f"#{solution}")
    expect_in_sight(page.locator(f"[id='{solution}'] > section"))

    # Chromium opens a <details> for a link by itself, and other browsers only report the new hash.
    expect(page.locator("#eq-44")).to_be_hidden()
    page.evaluate("history.pushState(null, '', '#eq-44'); dispatchEvent(new Event('hashchange'))")
    expect_in_sight(page.locator("#eq-44"))


@pytest.mark.parametrize("name", ["notebooks/sec3b_estimation", "notebooks/sec5a_algorithm1"])
def test_a_printed_page_has_its_side_roads_and_then_folds_them_again(visit, name):
    page = visit(name)
    page.locator("details.side-road > summary").first.click()
    sheets = PdfReader(io.BytesIO(page.pdf())).pages
    text = "".join("".join(sheet.extract_text() for sheet in sheets).split())
    for words in html(name).select("details.sd-dropdown p:not(:has(*))"):
        assert "".join(words.text.split()) in normalize("NFKC", text)
    assert page.locator("article details[open]").count() == 1


def test_the_scorecard_s_words_have_the_width_of_a_phone(visit):
    cells = visit("notebooks/index").locator("article tr:has(a[href*='#claim-']) > td")
    widths = cells.evaluate_all("all => all.map(cell => cell.offsetWidth)")
    assert len(widths) > 21 and 320 < min(widths) <= max(widths) < 390


def test_the_menu_opens_on_a_phone(visit):
    page = visit("notebooks/index")
    page.locator(".primary-toggle:visible").first.click()
    page.get_by_role("link", name="Rates and their bounds").click(timeout=5000)
    page.wait_for_url("**/sec3a_rate_bounds.html")
