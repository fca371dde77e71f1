"""The class pack: the student copies, their data and the package, for someone with only Python."""

import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell

from booktools import ROOT, checkout, students

NAME = "mimo-ee-class"
FILES = ROOT / "book" / "pack"
TOOLS = ("jupyterlab>=4", "papermill>=2.7")


def colab_cell(url: str | None) -> nbformat.NotebookNode:
    """The first cell of every copy. With no `url` to fetch the pack from, it asks for the file."""
    source = (FILES / "colab.py").read_text(encoding="utf-8").rstrip()
    source = source.replace("_set_up_colab(None)", f"_set_up_colab({url!r})")
    hidden = {"jupyter": {"source_hidden": True}, "cellView": "form"}
    return new_code_cell(source, id="colab", metadata=hidden)


def build_wheel(folder: Path) -> Path:
    command = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d"]
    done = subprocess.run([*command, folder.resolve()], cwd=ROOT, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{done.stderr}The class pack's wheel could not be built")
    (wheel,) = folder.glob("*.whl")
    return wheel


def write(executed: Path, site: Path, folder: Path, url: str | None) -> None:
    """Lay the pack out in `folder`, and put its notebooks and its zip in `site`/students.

    The chapters come from `executed`, and the slides from `site`. `folder` gets the zip too, and is
    all that Colab and Binder need.
    """
    shutil.rmtree(folder, ignore_errors=True)
    checkout.copy(ROOT / "notebooks" / "data", folder / "notebooks" / "data")
    shutil.copytree(site / "slides", folder / "slides")
    (offered := site / "students").mkdir(exist_ok=True)
    notebooks = students.copies(executed)
    for name, notebook in notebooks.items():
        notebook.cells.insert(0, colab_cell(url))
        nbformat.write(notebook, folder / "notebooks" / name)
        shutil.copy(folder / "notebooks" / name, offered)

    wheel = build_wheel(folder)
    (folder / "requirements.txt").write_text(
        "\n".join([f"./{wheel.name}", *TOOLS, ""]), encoding="utf-8"
    )
    (folder / "runtime.txt").write_text("python-3.12\n", encoding="utf-8")  # For Binder
    shutil.copy(FILES / "start.py", folder)
    readme = (FILES / "README.md").read_text(encoding="utf-8")
    index = students.index(notebooks, "notebooks/")
    (folder / "README.md").write_text(f"{readme}\n{index}", encoding="utf-8")

    with zipfile.ZipFile(offered / "class-pack.zip", "w", zipfile.ZIP_DEFLATED) as pack:
        for path in sorted(folder.rglob("*")):
            pack.write(path, NAME / path.relative_to(folder))
    shutil.copy(offered / "class-pack.zip", folder)
