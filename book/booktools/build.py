"""Run the notebooks through papermill and build the site, or refresh the committed notebooks."""

import argparse
import os
import shutil
import subprocess
import sys
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
import yaml
from nbformat import NotebookNode

from booktools import ROOT, checkout, contents, hosting, pages, pairs
from booktools.runner import PRESETS, STOPPED, for_each, run_if_changed, take_outputs
from booktools.stamps import remake, stamp

READ_BY_NOTEBOOKS = ("book/live", "book/published", "notebooks/data", "pyproject.toml")
"""Besides the package itself."""
READ_FOR_THE_SITE = ("_config.yml", "_toc.yml", "book", "src", "README.md", *READ_BY_NOTEBOOKS)
"""Besides the notebooks. The README goes into the class pack's wheel."""
FIRST = ("ext_channels", "sec2_system_model", "sec3a_rate_bounds", "sec3b_estimation")
"""The longest notebook, and beside it some that need no solver until it has compiled the first."""
AT_ONCE = min(os.cpu_count() or 1, 4)
"""More would only wait for the longest."""
ONE_CORE_EACH = {"LOKY_MAX_CPU_COUNT": "1", "OPENBLAS_NUM_THREADS": "1"}
"""With a notebook on every core, a sweep's workers would only add their own start-up."""
SPHINX = """
import gc, sys
gc.disable()  # It would take a quarter of the time, to free little.
sys.modules["rfc3987_syntax"] = None  # As in book/build.py
from jupyter_book.cli.main import main
main()
"""
TOOLING = ("*.py", "booktools", "live", "pack", "slides")


def lay_out(source: Path) -> None:
    """Copy everything but the notebooks to where Sphinx will read it."""
    shutil.rmtree(source, ignore_errors=True)
    checkout.copy(ROOT / "book", source / "book", *TOOLING)
    checkout.copy(ROOT / "src", source / "src")
    (source / "notebooks").mkdir()
    for name in ("_config.yml", "_toc.yml"):
        shutil.copy(ROOT / name, source)


def stage(notebook: NotebookNode, target: Path, preset: str, places: Mapping[str, str]) -> None:
    """Write an executed notebook as the site shows it. `places` are those of its saved files."""
    pages.link_results(notebook, places)
    nbformat.write(pages.for_the_site(notebook, target.name, PRESETS[preset]), target)


def render(source: Path, site: Path, *flags: str) -> None:
    """Make the site from the staged pages. Sphinx's warnings go to standard error.

    Sphinx always starts afresh. Its own incremental build keeps an old title in the other pages'
    sidebars, and passes a page whose warning failed the build before.
    """
    command = [sys.executable, "-c", SPHINX, "build", str(source), "-q", *flags]
    if subprocess.run(command, stdout=subprocess.DEVNULL).returncode:
        raise SystemExit("Sphinx could not build the book")
    checkout.copy(ROOT / "notebooks" / "data", site / "notebooks" / "data", *TOOLING)
    checkout.copy(ROOT / "book" / "published", site / "published")
    shutil.copytree(source / "_build" / "html", site, dirs_exist_ok=True)


def collect(folder: Path, results: Path) -> dict[str, str]:
    """Copy the files that a run saved into `results`, and say where each one went.

    If another page has taken a file's name for other contents, it goes into a folder of its own.
    """
    places = {}
    for path in checkout.files(folder, "*.*"):
        if path.suffix != ".ipynb":
            usual = results / path.name
            taken = usual.exists() and usual.read_bytes() != path.read_bytes()
            places[path.name] = place = f"{folder.name}/{path.name}" if taken else path.name
            (results / place).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, results / place)
    return places


def as_if_run_by_hand(notebook: NotebookNode, folder: Path) -> NotebookNode:
    """A copy whose outputs name results/, where a reader's run saves, in place of `folder`."""
    text = nbformat.writes(notebook).replace(folder.relative_to(ROOT).as_posix(), "results")
    return nbformat.reads(text, as_version=4)


def for_the_class(executed: Path, staged: Path, site: Path, address: str | None) -> None:
    """Add the slides and the class pack to a site, from the notebooks that its pages show."""
    from booktools import class_pack, slides  # Their imports take seconds, which Sphinx can use.

    slides.write(staged, site / "slides")
    class_pack.write(executed, site, ROOT / "_build" / "launch", hosting.pack_url(address))


def publish(runs: Mapping[Path, NotebookNode], preset: str, address: str | None) -> None:
    """Make the site from each run's folder and notebook. The old one stays until that succeeds."""
    source, draft, site = (ROOT / "_build" / name for name in ("source", "draft", "html"))
    lay_out(source)
    (executed := source / "_executed").mkdir()
    hosting.configure(source, address)
    shutil.rmtree(draft, ignore_errors=True)
    # The front page repeats what other pages save, so they have the first claim to a name.
    for folder in sorted(runs, key=lambda folder: folder.name == "index"):
        take_outputs(runs[folder], folder)
        nbformat.write(as_if_run_by_hand(runs[folder], folder), executed / f"{folder.name}.ipynb")
        places = collect(folder, draft / "results")
        stage(runs[folder], source / "notebooks" / f"{folder.name}.ipynb", preset, places)
    with ThreadPoolExecutor(1) as pool:
        sphinx = pool.submit(render, source, draft, "--warningiserror", "--keep-going")
        for_the_class(executed, source / "notebooks", draft, address)
        sphinx.result()
    shutil.rmtree(site, ignore_errors=True)
    draft.rename(site)
    (ROOT / "_build" / "preset").write_text(preset, encoding="utf-8")  # For make pdf


def build(preset: str) -> None:
    """Run the notebooks whose outputs could have changed, and make the site if anything has."""
    address, paths, built = hosting.address(), pairs.committed(), ROOT / "_build"
    pairs.name_drafts(contents.pages())
    sources = [*(ROOT / name for name in READ_FOR_THE_SITE), *paths]
    at_first = stamp(sources)  # This process goes on with what it has read, whatever is edited.
    runs = {built / "runs" / preset / path.stem: nbformat.read(path, 4) for path in paths}

    def run(folder: Path) -> None:
        values = {**PRESETS[preset], "output_dir": folder.relative_to(ROOT).as_posix()}
        run_if_changed(runs[folder], folder, values, [ROOT / name for name in READ_BY_NOTEBOOKS])

    # Long sweeps at once would repeat their shared points, and each of them fills the cores.
    at_once = 1 if preset == "paper" else AT_ONCE
    for_each(sorted(runs, key=lambda folder: folder.name not in FIRST), run, at_once)
    inputs = [at_first, sources, list(runs), preset, address]
    outputs = [built / "html", built / "launch"]
    made = remake(built / "html.stamp", inputs, outputs, lambda: publish(runs, preset, address))
    print(
        f"{'' if made else 'Nothing has changed. '}The book is at {Path('_build/html/index.html')}"
    )


def preview(names: list[Path]) -> None:
    """Build from the outputs that the notebooks hold. Warnings are shown, and stop nothing."""
    notebooks, built = pairs.committed(), ROOT / "_build"
    source, site = built / "preview-source", built / "preview"
    lay_out(source)
    drafts = [name for name in names if name.suffix == ".ipynb" and name.is_file()]
    for path in notebooks + drafts:
        stage(nbformat.read(path, as_version=4), source / "notebooks" / path.name, "quick", {})
    if names:
        keep_only(source, [name.stem for name in names])
    shutil.rmtree(site, ignore_errors=True)
    render(source, site)
    if (results := built / "html" / "results").is_dir():
        shutil.copytree(results, site / "results")
    if not names:
        from booktools import slides

        slides.write(source / "notebooks", site / "slides")
    print(f"The book is at {(site / 'index.html').relative_to(ROOT)}")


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
            for_each(arguments.refresh or pairs.scripts(), pairs.refresh)
        elif arguments.preview is not None:
            preview(arguments.preview)
        else:
            if arguments.preset == "quick":
                os.environ.update(ONE_CORE_EACH)
            build(arguments.preset)
    except KeyboardInterrupt:
        raise SystemExit(STOPPED) from None
