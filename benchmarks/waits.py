"""Measure the waits for a figure and for the book, and rewrite their table on the performance page.

It works in a scratch copy of the checkout, with caches of its own.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from statistics import median

import jupytext
import nbformat
from page import rewrite, table

ROOT = Path(__file__).resolve().parents[1]
COPIED = ("book", "notebooks", "src", "_config.yml", "_toc.yml", "pyproject.toml", "README.md")
REPEATS = 5
BOOK = "book/build.py"
EMPTY = "-m papermill empty.ipynb out.ipynb"
FIGURE = (
    "-m papermill notebooks/fig06_snr.ipynb out.ipynb "
    "-p snr_db 0,20,40 -p rf_chains 10,20,none -p shadowing_db 3"
)
Environment = Mapping[str, str]


def lay_out(copy: Path) -> Environment:
    """Copy the checkout as `make setup` leaves it, and return the environment that uses it."""
    skipped = shutil.ignore_patterns("__pycache__", ".*", "results")
    for name in COPIED:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, copy / name, ignore=skipped)
        else:
            shutil.copy(ROOT / name, copy)
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    nbformat.write(nbformat.v4.new_notebook(metadata={"kernelspec": kernel}), copy / "empty.ipynb")
    folders = {"PYTHONPATH": "src", "MIMO_EE_CACHE": "sweeps", "NUMBA_CACHE_DIR": "numba"}
    return {**os.environ, **{name: str(copy / folder) for name, folder in folders.items()}}


def seconds(copy: Path, environment: Environment, arguments: str) -> float:
    """The wall time of Python with these arguments."""
    start, command = time.monotonic(), [sys.executable, *arguments.split()]
    done = subprocess.run(command, cwd=copy, env=environment, capture_output=True)
    if done.returncode:
        raise SystemExit(f"{done.stderr.decode(errors='replace')}python {arguments} failed")
    return time.monotonic() - start


def edit(script: Path, kind: str, line: str) -> None:
    """Add a line to the last cell of this kind, in both halves of a pair."""
    for path in (script, script.with_suffix(".ipynb")):
        notebook = jupytext.read(path)
        [cell for cell in notebook.cells if cell.cell_type == kind][-1].source += f"\n\n{line}"
        jupytext.write(notebook, path)


def waits() -> str:
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder).resolve()
        timed = partial(seconds, copy, lay_out(copy))
        timed(EMPTY)  # Reads the libraries from the disk.
        cold = timed(BOOK)
        again = {"unchanged": timed(BOOK)}
        edit(copy / "notebooks" / "fig06_snr.py", "markdown", "One more sentence.")
        again["after editing the prose of Figs 6–8"] = timed(BOOK)
        edit(copy / "notebooks" / "fig06_snr.py", "code", 'print("One more line")')
        again["after editing their code"] = timed(BOOK)
        timed(FIGURE)  # Fills the cache.
        turns = [(timed(EMPTY), timed(FIGURE)) for _ in range(REPEATS)]
    empty, figure = map(median, zip(*turns, strict=True))

    def row(name: str, wait: float, share: str = "–") -> list[str]:
        return [name, f"{wait:.1f}", f"{wait / empty:.1f}×", share]

    rows = [
        row("papermill on an empty notebook", empty),
        row("Fig. 6 with new parameters, already cached", figure),
        row("`make book` from empty caches", cold, "100%"),
        *(row(f"`make book` again, {when}", s, f"{s / cold:.0%}") for when, s in again.items()),
    ]
    return table(["Wait", "Seconds", "Against the empty notebook", "Of the first build"], rows)


if __name__ == "__main__":
    rewrite("waits", waits())
