"""The book's runner prints only progress, and names what went wrong."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import psutil
import pytest

pytestmark = pytest.mark.slow
BOOK = Path(__file__).parents[1] / "book"
RUN = """
import sys
from pathlib import Path
from booktools.runner import execute, for_each

try:
    for_each([Path(sys.argv[1])], lambda path: execute(path, path.with_name("out.ipynb"), {}))
except KeyboardInterrupt:
    print("stopped")
"""


def start(folder, code):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "", "language": "python"}
    nbformat.write(notebook, folder / "page.ipynb")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    command = [sys.executable, "-c", RUN, folder / "page.ipynb"]
    return subprocess.Popen(command, cwd=BOOK, start_new_session=True, **pipes)


def test_a_kernel_that_has_finished_is_not_interrupted(tmp_path):
    """It is made to listen between cells too, as it does for an instant after each."""
    code = f"""
import pathlib, signal
heard = lambda *_: pathlib.Path({str(tmp_path / "heard")!r}).touch()
get_ipython().kernel.saved_sigint_handler = heard
"""
    printed, errors = start(tmp_path, code).communicate()
    assert printed.startswith("page: ") and errors == ""
    assert not (tmp_path / "heard").exists()


def test_an_error_names_its_cause_and_its_notebook(tmp_path):
    process = start(tmp_path, "1 / 0")
    errors = process.communicate()[1]
    assert process.returncode == 1
    assert "ZeroDivisionError" in errors and "page.ipynb failed" in errors


@pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals")
def test_ctrl_c_gives_no_traceback_and_leaves_no_kernel(tmp_path):
    mark = tmp_path / "running"
    process = start(tmp_path, f"open({str(mark)!r}, 'w').close()\nwhile True: pass")
    while not mark.exists():
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.05)
    children = psutil.Process(process.pid).children(recursive=True)
    os.killpg(process.pid, signal.SIGINT)
    assert process.communicate(timeout=60) == ("stopped\n", "")
    assert not any(child.is_running() for child in children)
