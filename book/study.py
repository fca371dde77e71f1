"""Recompute the stored study in book/published, or check that the code still gives it."""

import argparse
import os
import shutil
import sys
import tempfile
import time
from pathlib import Path

import quotes
import staleness
from runner import PRESETS, ROOT, STOPPED, execute, for_each

from mimo_ee.report import published
from mimo_ee.study.output import provenance_path

NOTEBOOKS = (
    "fig12_bjornson",
    "fig03_exhaustive",
    "fig04_iterations",
    "fig05_evaluations",
    "fig06_snr",
    "fig09_rf_chains",
    "four_pairs",
    "ext_fairness",
    "readings",
    "structure",
)
"""Two at a time. The first is long, so those that share sweeps follow each other beside it."""
TIMED = "verdicts"
"""It times the searches for one claim, so it runs last and alone."""
ILLUSTRATIONS = ("structure_bounds",)
"""Drawn from one fixed drop, and so no part of the study."""
SCRATCH = ROOT / "_build" / "study"


def recompute() -> None:
    """Nothing in book/published is touched until every notebook has finished."""
    start, results = time.monotonic(), SCRATCH / "results"
    shutil.rmtree(SCRATCH, ignore_errors=True)
    values = {**PRESETS["paper"], "output_dir": str(results)}

    for names in (NOTEBOOKS, [TIMED]):
        paths = [ROOT / "notebooks" / f"{name}.ipynb" for name in names]
        for_each(paths, lambda path: execute(path, SCRATCH / path.name, values))
    store(results)
    print(f"Stored in {(time.monotonic() - start) / 60:.1f} minutes. Next: make notebooks")


def store(results: Path) -> None:
    """Replace the stored tables, their fingerprint, and what the pages quote from them."""
    tables = [path for path in results.glob("*.csv") if path.stem not in ILLUSTRATIONS]
    fresh = [*tables, *map(provenance_path, tables)]
    for path in fresh:
        path.replace(published.FOLDER / path.name)
    for path in set(published.FOLDER.iterdir()) - {published.FOLDER / path.name for path in fresh}:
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


if __name__ == "__main__":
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
