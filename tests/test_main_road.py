"""The seven chapters with their folds closed: short, whole, and still reached by links."""

import subprocess
import sys
from pathlib import Path

import jupytext
import pytest
from nbformat.v4 import new_code_cell
from playwright.sync_api import expect

from booktools.side_roads import folded

ROOT = Path(__file__).parents[1]
SITE = ROOT / "_build" / "html" / "notebooks"
SCRIPTS = sorted(ROOT.glob("notebooks/sec*.py"))
MOST_WORDS = 16_500


@pytest.fixture
def page(browser):
    assert SITE.is_dir(), "run `make book` first"
    with browser.new_context(offline=True) as context:
        yield context.new_page()


def visit(page, stem, fragment=""):
    page.goto("about:blank")
    page.goto((SITE / f"{stem}.html").as_uri() + fragment)
    page.evaluate("MathJax.startup.promise.then(() => document.fonts.ready).then(() => 0)")


def test_the_main_road_needs_no_code_from_a_side_road(tmp_path):
    left_out = {"side-road", "remove-cell", "remove-input"}
    for script in SCRIPTS:
        code = [cell for cell in jupytext.read(script).cells if cell.cell_type == "code"]
        kept = [cell.source for cell in code if not left_out & set(cell.metadata.get("tags", []))]
        (tmp_path / script.name).write_text("\n".join(kept), encoding="utf-8")
    undefined = [sys.executable, "-m", "ruff", "check", "--isolated", "--no-cache", "--select=F821"]
    done = subprocess.run([*undefined, tmp_path], capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout


def test_a_side_road_needs_a_title():
    with pytest.raises(ValueError, match=r"must start with the line .* got 'x = 1'"):
        list(folded([new_code_cell("x = 1", metadata={"tags": ["side-road"]})]))


@pytest.mark.site
def test_the_main_road_is_short(page):
    """The count is the browser's, in which each symbol of a formula is a word."""
    words = {}
    for script in SCRIPTS:
        visit(page, script.stem)
        words[script.stem] = len(page.locator("article").inner_text().split())
    assert len(words) == 7
    assert sum(words.values()) <= MOST_WORDS, words


@pytest.mark.site
@pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.stem)
def test_a_fold_holds_just_its_side_road_and_a_link_opens_it(page, script):
    visit(page, script.stem)
    titles = script.read_text(encoding="utf-8").count("**Side road: ")
    expect(page.locator("section > details.side-road:not([open])")).to_have_count(titles)
    expect(page.locator(".cell.tag_side-road:not(details.side-road *)")).to_have_count(0)
    expect(page.locator("details.side-road :is(h2, .cell:not(.tag_side-road))")).to_have_count(0)

    inside = page.locator("details :is([id^='eq-'], #measuring-a-bound)")
    for target in inside.evaluate_all("all => all.map(element => element.id)"):
        visit(page, script.stem, f"#{target}")
        expect(page.locator(f"#{target}")).to_be_visible()
        expect(page.locator(f"#{target}")).to_be_in_viewport()
