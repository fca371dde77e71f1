"""Run the notebooks through papermill and build the site, or refresh the committed notebooks."""

import argparse
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import jupytext
import nbformat
import papermill

ROOT = Path(__file__).resolve().parents[1]
BUILD = ROOT / "_build"
SOURCE, RESULTS, SITE = BUILD / "source", BUILD / "results", BUILD / "html"
PRESETS: dict[str, dict[str, int]] = {"quick": {}, "paper": {"realizations": 5000, "draws": 40}}
READERS = ("index", "readings", "structure", "verdicts")
"""These mostly read sweeps that the other notebooks have cached, so they run last."""


def run(*command: object) -> None:
    subprocess.run([sys.executable, "-m", *map(str, command)], check=True, cwd=ROOT)


def execute(path: Path, target: Path, values: dict[str, object]) -> nbformat.NotebookNode:
    """Run one notebook, with those of `values` that it takes."""
    start, taken = time.monotonic(), papermill.inspect_notebook(path)
    flags = [word for name in values if name in taken for word in ("-p", name, values[name])]
    run("papermill", path, target, "--no-progress-bar", "--log-level", "ERROR", *flags)
    print(f"{path.stem}: {time.monotonic() - start:.0f} s", flush=True)
    notebook = nbformat.read(target, as_version=4)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                raise SystemExit(f"{path.name} gave a warning:\n{output.text}")
    return notebook


def stage(path: Path, preset: str) -> None:
    """Execute a notebook for the site."""
    target = SOURCE / "notebooks" / path.name
    folder = RESULTS.relative_to(ROOT).as_posix()
    notebook = execute(path, target, {**PRESETS[preset], "output_dir": folder})
    del notebook.metadata["jupytext"]
    notebook.cells = [c for c in notebook.cells if "injected-parameters" not in c.metadata.tags]
    for cell in notebook.cells:
        tags = cell.metadata.tags
        if "parameters" in tags:  # Show the values that this build used.
            for name, value in PRESETS[preset].items():
                cell.source = re.sub(rf"(?m)^({name}: int = )\d+", rf"\g<1>{value}", cell.source)
        for tag, folded in (("parameters", "hide-input"), ("solution", "hide-cell")):
            if tag in tags and "remove-cell" not in tags:
                tags.append(folded)
                prompts = {
                    f"code_prompt_{verb}": f"{verb.title()} the {tag}" for verb in ("show", "hide")
                }
                cell.metadata["mystnb"] = prompts
        for output in cell.get("outputs", []):
            if alt := output.get("metadata", {}).get("image/png", {}).get("alt"):
                cell.metadata.setdefault("mystnb", {})["image"] = {"alt": alt}
    nbformat.write(notebook, target)


def refresh(script: Path) -> None:
    """Rewrite a committed .ipynb from its .py, with fresh outputs and no record of the run."""
    scratch, notebook = BUILD / "refresh" / f"{script.stem}.ipynb", jupytext.read(script)
    scratch.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, scratch)
    executed = execute(scratch, scratch, {})
    for index, (cell, done) in enumerate(zip(notebook.cells, executed.cells, strict=True)):
        cell.id = f"cell-{index}"
        cell.metadata = {"tags": cell.metadata.tags} if cell.metadata.get("tags") else {}
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = done.outputs, done.execution_count
    notebook.metadata["language_info"] = {"name": "python", "pygments_lexer": "ipython3"}
    nbformat.write(notebook, script.with_suffix(".ipynb"))


def for_each(paths: list[Path], action: Callable[[Path], None], at_once: int = 2) -> None:
    """With two at once, one notebook starts up while another computes."""
    for last in (False, True):
        with ThreadPoolExecutor(at_once) as pool:
            list(pool.map(action, [path for path in paths if (path.stem in READERS) == last]))


def build(preset: str) -> None:
    for folder in (SOURCE, RESULTS):
        shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(
        ROOT / "book", SOURCE / "book", ignore=shutil.ignore_patterns("*.py", "__pycache__")
    )
    (SOURCE / "notebooks").mkdir()
    for name in ("_config.yml", "_toc.yml"):
        shutil.copy(ROOT / name, SOURCE)
    at_once = 1 if preset == "paper" else 2  # Long sweeps at once would repeat their shared points.
    for_each(sorted(ROOT.glob("notebooks/*.ipynb")), lambda path: stage(path, preset), at_once)

    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
    command += ["build", str(SOURCE), "--warningiserror", "--keep-going", "-q"]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)  # Warnings go to stderr.
    shutil.rmtree(SITE, ignore_errors=True)
    shutil.move(SOURCE / "_build" / "html", SITE)
    shutil.copytree(RESULTS, SITE / "results")
    print(f"The book is at {(SITE / 'index.html').relative_to(ROOT)}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--preset", type=str.lower, choices=PRESETS, default="quick")
    parser.add_argument("--refresh", nargs="*", type=Path, metavar="SCRIPT", help="[all of them]")
    arguments = parser.parse_args()
    if arguments.refresh is None:
        build(arguments.preset)
    else:
        for_each(
            [p.resolve() for p in arguments.refresh] or sorted(ROOT.glob("notebooks/*.py")), refresh
        )
