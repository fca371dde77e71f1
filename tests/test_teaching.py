"""The Colab cell away from Colab, and the site with and without an address."""

import importlib
import re
import shutil
import sys
from pathlib import Path

import pytest
from bs4 import BeautifulSoup

from booktools import build, class_pack, hosting

ROOT = Path(__file__).parents[1]
ADDRESS = "https://github.com/OWNER/NAME"


@pytest.fixture(autouse=True)
def no_address(monkeypatch):
    for name in ("MIMO_EE_REPOSITORY", "GITHUB_REPOSITORY", "GITHUB_SERVER_URL"):
        monkeypatch.delenv(name, raising=False)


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
