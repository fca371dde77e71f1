"""Recompute the stored study in book/published, or check that the code still gives it."""

import argparse
import os
import runpy
import shutil
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

import jupytext

from booktools import ROOT, checkout, pairs, quotes, staleness
from booktools.runner import PRESETS, STOPPED, for_each, run_if_changed
from mimo_ee.report import grids, published
from mimo_ee.study.output import provenance_path

LANES = (
    ("ext_fairness", "ext_knobs", "ext_neighbours"),
    (
        "fig12_bjornson",
        "fig06_snr",
        "fig09_rf_chains",
        "fig03_exhaustive",
        "fig05_evaluations",
        "structure",
        "readings",
        "fig04_iterations",
        "four_pairs",
    ),
)
"""The lanes run side by side. The first is long work for one core. The second's sweeps take all
the time that is left, and follow each other so that no shared sweep is computed twice."""
TIMED = "verdicts"
"""It times the searches for one claim, so it runs last and alone."""
FEWER_DROPS = {"four_pairs": {"realizations": 500}, "ext_neighbours": {"realizations": 40}}
"""Slow pages that are ours. The others limit their slow parts themselves."""
ILLUSTRATIONS = ("structure_bounds",)
"""Drawn from one fixed drop, and so no part of the study."""
SCRATCH = ROOT / "_build" / "study"


def _script(name: str) -> Path:
    """The study needs no stored outputs, so it runs the scripts themselves."""
    return pairs.current(ROOT / "notebooks" / f"{name}.py")


def run(name: str) -> None:
    """Fill a folder with a notebook's results, unless the same code has filled it already."""
    notebook, folder = jupytext.read(_script(name)), SCRATCH / name
    values = PRESETS["paper"] | FEWER_DROPS.get(name, {}) | {"output_dir": str(folder)}
    if not run_if_changed(notebook, folder, values):
        print(f"{name}: unchanged since it finished", flush=True)


def run_lanes(lanes: Sequence[Sequence[str]]) -> None:
    """A notebook that fails does not stop the others, so the next attempt has only it to run."""
    failures = []

    def follow(lane: Sequence[str]) -> None:
        for name in lane:
            try:
                run(name)
            except SystemExit as failure:
                failures.append(str(failure))
                print(f"{name}: did not finish", flush=True)

    for_each(lanes, follow, len(lanes))
    if failures:
        raise SystemExit("\n".join([*failures, "make study goes on from what has finished."]))


def _grids() -> dict[str, object]:
    """The figures' grids, as they are stored now."""
    found = runpy.run_path(grids.__file__)
    return {name: grid for name, grid in found.items() if name.isupper()}


def recompute() -> None:
    """Nothing in book/published is touched until every notebook has finished."""
    start = time.monotonic()
    names = [name for lane in (*LANES, [TIMED]) for name in lane]
    for name in names:
        _script(name)  # Refuse a stale one now, and not after the long runs.
    run_lanes(LANES)
    run_lanes([[TIMED]])
    before = _grids()
    store(*(SCRATCH / name for name in names))
    if _grids() != before:
        shutil.rmtree(SCRATCH)
        raise SystemExit("A grid has changed, and the verdicts used the old. Run make study again.")
    print(f"Stored in {(time.monotonic() - start) / 60:.1f} minutes. Next: make notebooks")


def store(*folders: Path) -> None:
    """Replace the stored tables, their fingerprint, and what the pages quote from them."""
    saved = [path for folder in folders for path in checkout.files(folder, "*.csv")]
    tables = [path for path in saved if path.stem not in ILLUSTRATIONS]
    fresh = [*tables, *map(provenance_path, tables)]
    for path in fresh:
        shutil.copyfile(path, published.FOLDER / path.name)
    kept = {published.FOLDER / path.name for path in fresh}
    for path in set(checkout.files(published.FOLDER)) - kept:
        path.unlink()
    staleness.record_fingerprint()
    quotes.write()


def check(points: int, seed: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["MIMO_EE_CACHE"] = folder  # A cached run would prove nothing.
        faults = staleness.table_faults() or staleness.fingerprint_faults()
        faults = faults or staleness.sample_faults(points, seed)
    if faults:
        print(*faults[:10], sep="\n", file=sys.stderr)
        raise SystemExit(
            f"The stored study and the code disagree in {len(faults)} place(s). "
            "If the code was changed on purpose, run: make study"
        )
    print(f"The tables are whole, the fingerprint matches, and so do {points} points in full.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="compare, and change nothing")
    parser.add_argument("--points", type=int, default=12, help="points to recompute in full [12]")
    parser.add_argument("--seed", type=int, default=0, help="decides which points [0]")
    arguments = parser.parse_args()
    if min(arguments.points, arguments.seed) < 0:
        parser.error("--points and --seed must not be negative")
    try:
        check(arguments.points, arguments.seed) if arguments.check else recompute()
    except KeyboardInterrupt:
        raise SystemExit(STOPPED) from None
