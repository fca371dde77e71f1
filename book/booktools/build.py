"""Run the notebooks through papermill and build the site, or refresh the committed notebooks."""

import argparse
import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import yaml

from booktools import ROOT, class_pack, hosting, pages, slides
from booktools.pairs import committed, refresh
from booktools.runner import PRESETS, STOPPED, execute, for_each

BUILD = ROOT / "_build"
RESULTS = BUILD / "results"
PUBLISHED = ROOT / "book" / "published"
TOOLING = shutil.ignore_patterns("*.py", "__pycache__", "booktools", "live", "pack", "slides")


def lay_out(source: Path) -> None:
    """Copy everything but the notebooks to where Sphinx will read it."""
    shutil.rmtree(source, ignore_errors=True)
    shutil.copytree(ROOT / "book", source / "book", ignore=TOOLING)
    shutil.copytree(ROOT / "src", source / "src", ignore=shutil.ignore_patterns("__pycache__"))
    (source / "notebooks").mkdir()
    for name in ("_config.yml", "_toc.yml"):
        shutil.copy(ROOT / name, source)


def stage(notebook: nbformat.NotebookNode, target: Path, preset: str) -> None:
    """Write an executed notebook as the site shows it."""
    nbformat.write(pages.for_the_site(notebook, target.name, PRESETS[preset]), target)


def render(source: Path, site: Path, *flags: str) -> None:
    """Make the site from the staged pages. Sphinx's warnings go to standard error."""
    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
    command += ["build", str(source), "-q", *flags]
    if subprocess.run(command, stdout=subprocess.DEVNULL).returncode:
        raise SystemExit("Sphinx could not build the book")
    shutil.rmtree(site, ignore_errors=True)
    shutil.move(source / "_build" / "html", site)
    shutil.copytree(ROOT / "notebooks" / "data", site / "notebooks" / "data", ignore=TOOLING)
    for folder in (RESULTS, PUBLISHED):
        if folder.is_dir():
            shutil.copytree(folder, site / folder.name)
    print(f"The book is at {os.path.relpath(site / 'index.html', ROOT)}")


def build(preset: str) -> None:
    source, address, notebooks = BUILD / "source", hosting.address(), committed()
    lay_out(source)
    hosting.configure(source, address)
    shutil.rmtree(RESULTS, ignore_errors=True)
    values = {**PRESETS[preset], "output_dir": RESULTS.relative_to(ROOT).as_posix()}

    def run(path: Path) -> None:
        target = source / "notebooks" / path.name
        stage(execute(path, target, values), target, preset)

    at_once = 1 if preset == "paper" else 2  # Long sweeps at once would repeat their shared points.
    for_each(notebooks, run, at_once)
    render(source, BUILD / "html", "--warningiserror", "--keep-going")
    slides.write(source / "notebooks", BUILD / "html" / "slides")
    class_pack.write(BUILD / "html", BUILD / "launch", hosting.pack_url(address))


def preview(names: list[Path]) -> None:
    """Build from the outputs that the notebooks hold. Warnings are shown, and stop nothing."""
    source, notebooks = BUILD / "preview-source", committed()
    lay_out(source)
    drafts = [name for name in names if name.suffix == ".ipynb" and name.is_file()]
    for path in notebooks + drafts:
        stage(nbformat.read(path, as_version=4), source / "notebooks" / path.name, "quick")
    if names:
        keep_only(source, [name.stem for name in names])
    render(source, BUILD / "preview")
    if not names:
        slides.write(source / "notebooks", BUILD / "preview" / "slides")


def keep_only(source: Path, names: list[str]) -> None:
    """Cut the staged book down to these pages, and stay silent about links to the others."""
    found = [*source.glob("notebooks/*.ipynb"), *source.glob("book/*.md")]
    files = {page.stem: f"{page.parent.name}/{page.stem}" for page in found}
    if unknown := [name for name in names if name not in files]:
        raise SystemExit(f"no page is called {unknown[0]}; there are {', '.join(sorted(files))}")
    root, *others = (files[name] for name in dict.fromkeys([*names, "bibliography"]))
    contents = {"format": "jb-book", "root": root, "chapters": [{"file": file} for file in others]}
    (source / "_toc.yml").write_text(yaml.safe_dump(contents), encoding="utf-8")
    config = yaml.safe_load((source / "_config.yml").read_text(encoding="utf-8"))
    config["sphinx"]["config"]["suppress_warnings"] = ["myst.domains", "myst.xref_missing"]
    (source / "_config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    task = parser.add_mutually_exclusive_group()
    task.add_argument("--preset", type=str.lower, choices=PRESETS, default="quick")
    task.add_argument(
        "--refresh",
        nargs="*",
        type=Path,
        metavar="SCRIPT",
        help="rewrite the .ipynb of these scripts [all of them]",
    )
    task.add_argument(
        "--preview",
        nargs="*",
        type=Path,
        metavar="PAGE",
        help="build these pages into _build/preview, running nothing [all of them]",
    )
    arguments = parser.parse_args()
    try:
        if arguments.refresh is not None:
            for_each(arguments.refresh or sorted(ROOT.glob("notebooks/*.py")), refresh)
        elif arguments.preview is not None:
            preview(arguments.preview)
        else:
            build(arguments.preset)
    except KeyboardInterrupt:
        raise SystemExit(STOPPED) from None
