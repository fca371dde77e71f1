"""What `make lab` starts, on a copy of the notebooks, driven in Chromium."""

import json
import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path
from urllib.request import Request, urlopen

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.site
ROOT = Path(__file__).parents[1]
PATIENCE_MS = 300_000
FLAGS = ["--no-browser", "--ip=127.0.0.1", "--IdentityProvider.token=class"]


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """The copy's folder, and its server's address."""
    copy, home = tmp_path_factory.mktemp("copy"), tmp_path_factory.mktemp("jupyter")
    for folder in ("book", "notebooks"):
        shutil.copytree(
            ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("results", ".*")
        )
    private = dict.fromkeys(["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "MIMO_EE_CACHE"], str(home))
    command, log = [sys.executable, copy / "book/lab.py", *FLAGS], home / "log"
    with log.open("w", encoding="utf-8") as file:
        server = subprocess.Popen(command, stderr=file, env=os.environ | private)
    try:
        while not (
            address := re.search(r"(http://127.0.0.1:\d+)/", log.read_text(encoding="utf-8"))
        ):
            assert server.poll() is None, log.read_text(encoding="utf-8")
            time.sleep(0.1)
        yield copy, address[1]
    finally:
        server.terminate()
        server.wait()
    assert "without encryption" not in log.read_text(encoding="utf-8")


@pytest.fixture
def open_notebook(lab, browser):
    """Open a notebook and wait for its kernel. Afterwards, fail if anything left this machine."""
    _, address = lab
    page, outside = browser.new_page(viewport={"width": 1200, "height": 900}), []
    page.set_default_timeout(PATIENCE_MS)

    def refuse(route):
        outside.append(route.request.url)
        route.abort()

    page.route(lambda url: not url.startswith(address), refuse)

    def go(name):
        page.goto(f"{address}/lab/tree/notebooks/{name}.ipynb?token=class&reset")
        page.get_by_text("Python 3 (ipykernel) | Idle").wait_for()
        return page

    yield go
    page.close()
    assert outside == []


def choose(page, menu, item):
    page.get_by_role("menuitem", name=menu, exact=True).click()
    page.locator(".lm-Menu-itemLabel").get_by_text(item, exact=True).click()


def save(page):
    with page.expect_response(lambda r: r.request.method == "PUT" and "/contents/" in r.url) as put:
        choose(page, "File", "Save Notebook")
    assert put.value.ok


def set_and_run_all(page, name, value):
    """Retype a parameter's line, run every cell, and return the figures that are shown."""
    page.locator(".jp-CodeCell .cm-line", has_text=re.compile(f"^{name}:")).first.click()
    page.keyboard.press("Home")
    page.keyboard.press("Shift+End")
    page.keyboard.insert_text(f"{name} = {value}")
    prompts = page.locator(".jp-CodeCell .jp-InputPrompt")
    choose(page, "Run", "Run All Cells")
    expect(prompts.filter(has_text="*")).not_to_have_count(0, timeout=PATIENCE_MS)
    expect(prompts.filter(has_text="*")).to_have_count(0, timeout=PATIENCE_MS)
    expect(page.locator(".jp-OutputArea .ansi-red-fg")).to_have_count(0)
    return page.locator(".jp-OutputArea img").evaluate_all("all => all.map(image => image.src)")


def test_a_notebook_is_trusted_and_saving_it_changes_no_file(lab, open_notebook):
    page = open_notebook("ext_explorer")
    expect(page.locator("#readout")).to_contain_text("Mbit/J")  # Only a trusted script writes it.
    save(page)
    for name in ("notebooks/ext_explorer.py", "notebooks/ext_explorer.ipynb"):
        assert (lab[0] / name).read_text("utf-8") == (ROOT / name).read_text("utf-8")


@pytest.mark.parametrize("name", sorted(path.stem for path in ROOT.glob("notebooks/[!.]*.ipynb")))
def test_every_notebook_is_trusted_and_is_saved_as_it_was_committed(lab, name):
    copy, address = lab
    url = f"{address}/api/contents/notebooks/{name}.ipynb?token=class"
    with urlopen(url) as response:
        model = json.load(response)
    code = [cell for cell in model["content"]["cells"] if cell["cell_type"] == "code"]
    assert all(cell["metadata"]["trusted"] for cell in code)
    urlopen(Request(url, json.dumps(model).encode(), method="PUT")).close()
    for file in (f"notebooks/{name}.py", f"notebooks/{name}.ipynb"):
        assert (copy / file).read_text("utf-8") == (ROOT / file).read_text("utf-8")


def test_the_live_cell_gets_the_mouse_and_the_keys(open_notebook):
    page = open_notebook("ext_explorer")
    figure = page.get_by_role("group", name="A live cell")
    figure.get_by_role("button", name="Show the optimum").click()
    expect(figure).to_contain_text("The optimum serves")
    chains = figure.get_by_role("slider", name="RF chains")
    chains.press("Home")
    chains.press("ArrowUp")  # JupyterLab would use this key to select the cell above.
    expect(figure).to_contain_text("on 3 antennas")


def test_a_chapter_shows_equations_and_not_their_markup(open_notebook):
    cells = open_notebook("sec2_system_model").locator(".jp-MarkdownCell")
    expect(cells.locator(".katex-display").first).to_be_attached(timeout=60_000)
    assert not re.search(r"\(eq-\d+\)=|```", " ".join(cells.all_inner_texts()))


def test_an_edited_value_changes_the_figure(lab, open_notebook):
    page = open_notebook("fig06_snr")
    stored = set_and_run_all(page, "seed", 0)
    first = set_and_run_all(page, "realizations", 4)
    second = set_and_run_all(page, "users", 20)
    assert len(stored) == len(first) == len(second) == 3
    assert len({*stored, *first, *second}) == 9
    save(page)
    assert "users = 20" in (lab[0] / "notebooks/fig06_snr.py").read_text("utf-8")
    assert "run/s" not in (lab[0] / "notebooks/fig06_snr.ipynb").read_text("utf-8")
