"""The homework's key, the Colab cell away from Colab, and the site with and without an address."""

import importlib
import re
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from bs4 import BeautifulSoup

from booktools import build, class_pack, hosting, key
from mimo_ee import Cell, System
from mimo_ee.report.exercises import earlier, verdict

ROOT = Path(__file__).parents[1]
ADDRESS = "https://github.com/OWNER/NAME"


@pytest.fixture(autouse=True)
def no_address(monkeypatch):
    for name in ("MIMO_EE_REPOSITORY", "GITHUB_REPOSITORY", "GITHUB_SERVER_URL"):
        monkeypatch.delenv(name, raising=False)


def numbers(line):
    return [float(word) for word in re.findall(r"\d+\.?\d*(?:e-?\d+)?", line.replace(",", ""))]


def test_the_key_agrees_with_the_chapters_solutions(monkeypatch):
    monkeypatch.chdir(ROOT)
    lines = list(key.answers(7))
    assert len(lines) == (ROOT / "book/homework.md").read_text("utf-8").count("\n### ")
    assert all(a != b for a, b in zip(lines, key.answers(8), strict=True))

    gains, system = Cell(users=50).draw_gains(7), System(rf_chains=15, snr_db=20)
    rates = earlier("zf_rate")(20, 15, 8, np.array([gains.max(), gains.min()]))
    assert numbers(lines[0])[1:] == pytest.approx(rates, rel=1e-3)

    def phi(users, antennas):
        x = np.r_[np.isin(range(50), users), np.arange(60) < antennas]
        return earlier("phi")(system, gains, x) / 1e6

    rate, watts, ee, _ = numbers(lines[1])
    assert [ee, ee] == pytest.approx([phi(range(8), 15), rate / watts], rel=1e-3)
    ee, antennas, users = numbers(lines[4])[:3]
    assert ee == pytest.approx(phi(np.argsort(-gains)[: int(users)], antennas), rel=1e-3)


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: None, "returns nothing"),
        (lambda: [1.0], "the shape (1,)"),
        (lambda: [-1.0, -2.0], "a wrong sign"),
        (lambda: [1.0, 2.5], "gives 2.5 where 2 is expected"),
        (lambda: [1.0, np.nan], "gives nan"),
        (lambda: 1 / 0, "ZeroDivisionError"),
        (earlier("no_such_function"), "Not done yet"),
    ],
)
def test_a_check_says_what_is_wrong(attempt, words):
    assert words in verdict(attempt, [1.0, 2.0])


def test_the_colab_cell_does_nothing_elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    source, names = class_pack.colab_cell((tmp_path / "absent").as_uri()).source, {}
    exec(source, names)
    assert [*tmp_path.iterdir(), *(name for name in names if name[0] != "_")] == []
    monkeypatch.setitem(sys.modules, "google.colab", sys)
    with pytest.raises(OSError, match="absent"):
        exec(source, names)


def test_the_address_comes_from_the_setting_or_the_workflow(monkeypatch):
    address = hosting.address
    assert address() is None
    monkeypatch.setenv("GITHUB_REPOSITORY", "OWNER/FORK")
    assert address() == "https://github.com/OWNER/FORK"
    monkeypatch.setenv("MIMO_EE_REPOSITORY", ADDRESS + ".git")
    assert address() == ADDRESS
    monkeypatch.setenv("MIMO_EE_REPOSITORY", "OWNER/NAME")
    with pytest.raises(SystemExit, match="must have the form"):
        address()


@pytest.mark.site
@pytest.mark.parametrize("address", [ADDRESS, None])
def test_buttons_and_the_clone_command_need_an_address(tmp_path, address):
    source = tmp_path / "source"
    build.lay_out(source)
    hosting.configure(source, address)
    shutil.copy(ROOT / "notebooks/fig01_frame.ipynb", source / "notebooks")
    build.keep_only(source, ["get_started", "fig01_frame"])
    build.render(source, tmp_path / "site")
    start, chapter = (
        BeautifulSoup((tmp_path / "site" / name).read_bytes(), "html.parser")
        for name in ("book/get_started.html", "notebooks/fig01_frame.html")
    )
    links = {link["href"] for link in chapter.select("a[href^=http]")}
    assert (
        ("git clone" in start.text) == (f"git clone {ADDRESS}.git" in start.text) == bool(address)
    )
    assert bool(start.select("article a[href^=http]")) == bool(address)
    page = "notebooks/fig01_frame.ipynb"
    buttons = {
        ADDRESS,
        f"{ADDRESS}/blob/main/{page}?plain=1",
        f"https://colab.research.google.com/github/OWNER/NAME/blob/class-pack/{page}",
        f"https://mybinder.org/v2/gh/OWNER/NAME/class-pack?urlpath=lab/tree/{page}",
    }
    assert {link for link in links if re.search("github|binder", link)} == (
        buttons if address else set()
    )
