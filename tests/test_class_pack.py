"""The class pack, as a student gets it: on a laptop with only Python, and with Colab's versions."""

import functools
import http.server
import os
import re
import signal
import subprocess
import sys
import threading
import time
import urllib.error
import urllib.request
from itertools import pairwise
from pathlib import Path

import nbformat
import pytest

from booktools import class_pack, slides, workbook

pytestmark = pytest.mark.install
ROOT = Path(__file__).parents[1]
COLAB = """
numpy==2.1.3 numba==0.61.2 scipy==1.16.3 pandas==2.2.3 matplotlib==3.10.0 seaborn==0.13.2
joblib==1.5.3 ipython==7.34.0 ipykernel==6.17.1 h5py openpyxl platformdirs tqdm pip
"""
"""What Colab has of our dependencies, with the versions that it lists in late 2026."""
CHECKED = re.compile(r"(?m)^(Right|Not right|Not done yet)")


@pytest.fixture
def write_pack(monkeypatch, tmp_path):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    slides.write(ROOT / "notebooks", tmp_path / "site/slides")
    return lambda url: class_pack.write(
        ROOT / "notebooks", tmp_path / "site", tmp_path / "launch", url
    )


def run_all(environment, path, first=None):
    """Run a notebook on the kernel of `environment`, and return what its checks said."""
    notebook = nbformat.read(path, as_version=4)
    notebook.cells[:0] = [nbformat.v4.new_code_cell(first)] if first else []
    nbformat.write(notebook, path)
    own = os.environ | {"PATH": f"{environment / 'bin'}{os.pathsep}{os.environ['PATH']}"}
    command = [environment / "bin/python", "-m", "jupyter", "execute", "--inplace", path]
    subprocess.run(command, cwd=path.parent, env=own, check=True)
    outputs = [o for cell in nbformat.read(path, 4).cells for o in cell.get("outputs", [])]
    return set(CHECKED.findall("".join(output.get("text", "") for output in outputs)))


def fetch(url):
    """JupyterLab prints its address a moment before it listens there."""
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for _ in range(120):
        try:
            with direct.open(url, timeout=60) as answer:
                return answer.read()
        except urllib.error.URLError as error:
            if not isinstance(error.reason, ConnectionRefusedError):
                raise
            time.sleep(0.5)
    pytest.fail("JupyterLab never listened")


def test_two_commands_open_the_class_and_its_workbook_can_be_done(write_pack, tmp_path):
    write_pack(None)
    (empty := tmp_path / "empty").mkdir()
    zipped = tmp_path / "site/students/class-pack.zip"
    subprocess.run([sys.executable, "-m", "zipfile", "-e", zipped, "."], cwd=empty, check=True)
    start = [sys.executable, "mimo-ee-class/start.py", "--no-browser", "--ip=127.0.0.1"]
    own = os.environ | {"JUPYTER_DATA_DIR": str(tmp_path / "jupyter")}
    apart = {"stderr": subprocess.PIPE, "text": True, "start_new_session": True}
    with subprocess.Popen(start, cwd=empty, env=own, **apart) as lab:
        try:
            found = (
                re.search(r"(http://127.0.0.1:\d+)/\S*(\?token=\w{9,})", x) for x in lab.stderr
            )
            server, token = next(filter(None, found)).groups()
            assert b"workbook.ipynb" in fetch(f"{server}/api/contents/notebooks{token}")
        finally:
            os.killpg(lab.pid, signal.SIGTERM)

    pack = empty / "mimo-ee-class"
    assert len([*pack.glob("slides/*.html")]) == len([*ROOT.glob("book/slides/[!.]*.md")])
    path = pack / "notebooks/workbook.ipynb"
    assert run_all(pack / ".venv", path) == {"Not done yet"}
    chapters = [
        cell for each in ROOT.glob("notebooks/[!.]*.ipynb") for cell in nbformat.read(each, 4).cells
    ]
    solved = {after.source: cell.source for cell, after in pairwise(chapters)}
    copy = nbformat.read(path, 4)
    for cell, after in pairwise(copy.cells):
        if "answer" in cell.metadata.get("tags", []):
            cell.source = workbook.STAND_IN.sub("", solved[after.source])
    nbformat.write(copy, path)
    assert run_all(pack / ".venv", path) == {"Right"}
    assert "Your Fig. 6" in path.read_text(encoding="utf-8")
    assert [*pack.glob(".venv/**/mimo_ee/report/data/street_canyon.npz")]


@pytest.mark.skipif(
    sys.version_info >= (3, 14), reason="Colab has Python 3.13, and its Numba runs on no later one"
)
def test_the_workbook_and_a_chapter_set_themselves_up_with_colabs_versions(write_pack, tmp_path):
    environment = tmp_path / "colab"
    subprocess.run(["uv", "venv", "--quiet", "--python", sys.executable, environment], check=True)
    uv = ["uv", "pip", "--quiet"]
    subprocess.run(
        [*uv, "install", "--python", environment, *COLAB.split(), "nbclient"], check=True
    )

    def installed():
        listing = subprocess.check_output(
            ["uv", "pip", "freeze", "--python", environment], text=True
        )
        return {line for line in listing.splitlines() if not line.startswith("mimo")}

    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path / "site")
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        write_pack(f"http://127.0.0.1:{server.server_port}/students/class-pack.zip")
        threading.Thread(target=server.serve_forever, daemon=True).start()
        before = installed()
        (content := tmp_path / "content").mkdir()
        as_colab = "import sys, numpy, pandas; sys.modules['google.colab'] = sys"
        try:
            for name in ("workbook.ipynb", "sec3a_rate_bounds.ipynb"):
                path = (tmp_path / "site/students" / name).rename(content / name)
                assert run_all(environment, path, as_colab) == {"Not done yet"}
        finally:
            server.shutdown()
    assert installed() == before
