"""The built book, opened from disk in Chromium."""

import re
import shutil
from pathlib import Path
from urllib.parse import unquote, urlparse
from urllib.request import url2pathname

import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

pytestmark = pytest.mark.site
ROOT = Path(__file__).parents[1]
SITE = ROOT / "_build" / "html"
PAGES = re.findall(r"(?:root|file): (\S+)", (ROOT / "_toc.yml").read_text())
BROWSERS = ("google-chrome", "chrome", "chromium", "chromium-browser")


@pytest.fixture(scope="module")
def browser():
    found = next(filter(None, map(shutil.which, BROWSERS)), None)
    assert found, "put Chromium or Chrome on your PATH"
    assert SITE.is_dir(), "run `make book` first"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found)


@pytest.fixture
def visit(browser):
    """Open a page at phone width, offline. Afterwards, fail on any fault that it raised."""
    context, faults = browser.new_context(viewport={"width": 390, "height": 800}, offline=True), []
    page = context.new_page()
    page.on("request", lambda r: r.url.startswith(("file:", "data:")) or faults.append(r.url))
    page.on("requestfailed", lambda request: faults.append(request.url))
    page.on("pageerror", lambda error: faults.append(str(error)))

    def go(name):
        page.goto((SITE / f"{name}.html").as_uri())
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
    assert (
        page.locator("article .math").count()
        == page.locator("article .math > mjx-container").count()
    )
    assert page.locator("[data-mjx-error], mjx-merror, mjx-mtext[style*='red']").count() == 0
    prose = " ".join(page.locator("article p:not(dl p)").all_inner_texts())
    assert not re.search(r"\$|\*\*|\bnan\b", prose)
    images = page.locator("article img").evaluate_all(
        "all => all.map(i => [i.naturalWidth, i.alt])"
    )
    assert all(width > 0 and " " in alt for width, alt in images)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")

    for link in set(page.locator("a[href]").evaluate_all("all => all.map(a => a.href)")):
        url = urlparse(link)
        if url.scheme == "file":
            target = Path(url2pathname(url.path))
            assert target.is_file(), link
            if url.fragment:
                assert f'id="{unquote(url.fragment)}"' in target.read_text(encoding="utf-8"), link


def test_the_first_page_shows_the_saved_verdicts(visit):
    claims = pd.read_csv(SITE / "results/claims.csv")
    assert claims.claim.tolist() == list(range(1, 18))
    shown = visit("notebooks/index").locator("article td a").all_inner_texts()
    assert [text.lower() for text in shown] == claims.verdict.tolist()


def test_every_figure_was_saved():
    names = [f"fig{n:02}" for n in range(1, 14) if n != 5] + [
        "fig05a",
        "fig05b",
        "fig05c",
        "four_pairs",
    ]
    wanted = {f"{name}.{kind}" for name in names for kind in ("png", "pdf", "csv")}
    assert wanted <= {path.name for path in (SITE / "results").iterdir()}


def test_a_solution_unfolds(visit):
    solution = visit("notebooks/sec2_system_model").locator(".tag_solution").first
    assert not solution.locator(".cell_output").is_visible()
    solution.get_by_text("Show the solution").click()
    assert solution.locator(".cell_output").is_visible()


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


def test_the_menu_opens_on_a_phone(visit):
    page = visit("notebooks/index")
    page.locator(".primary-toggle:visible").first.click()
    page.get_by_role("link", name="Rates and their bounds").click(timeout=5000)
    page.wait_for_url("**/sec3a_rate_bounds.html")
