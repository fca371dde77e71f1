"""`mimo-ee sweep`"""

import argparse
import warnings

import pandas as pd

from mimo_ee import sweep
from mimo_ee._text import literal, literals
from mimo_ee.cli import options
from mimo_ee.study.grid import KEYWORDS, build
from mimo_ee.study.output import csv_text
from mimo_ee.study.repeat import repeat

_WHAT = ("realizations", "seed", "baseline", "per_realization", *KEYWORDS)
"""The flags that say what to compute, as a provenance file does."""


def _baseline(words: list[str]) -> dict[str, object]:
    if not all("=" in word for word in words):
        raise ValueError(
            f"--baseline must be AXIS=VALUE, such as csi=perfect; got {' '.join(words)}"
        )
    pairs = (word.split("=", 1) for word in words)
    return {name.lower().replace("-", "_"): literal(value) for name, value in pairs}


def _report(table: pd.DataFrame, out: str | None, remark: str = "") -> str:
    for point in set(zip(table["method"], table["uplink"], table["downlink"], strict=True)):
        for doubt in options.doubts(*point):
            warnings.warn(doubt, stacklevel=1)
    if out is None:
        return csv_text(table).rstrip()
    return f"Wrote {len(table):,} rows to {out}, with a provenance file beside it.{remark}"


def _repeat(arguments: argparse.Namespace) -> str:
    if stray := list(options.given(arguments, _WHAT)):
        raise ValueError(f"{options.flag(stray[0])} does not go with --repeat: the file sets it")
    table, same = repeat(arguments.repeat, arguments.out, arguments.jobs, arguments.scheduler)
    if same:
        return _report(table, arguments.out, "\nIt is the saved table, byte for byte.")
    return _report(table, arguments.out, "\nIts checksum differs from the saved table's.")


def run_sweep(arguments: argparse.Namespace) -> str:
    if arguments.repeat is not None:
        return _repeat(arguments)
    settings = options.given(arguments, (*_WHAT, "jobs", "scheduler", "out"))
    for name in options.given(arguments, KEYWORDS):
        settings[name] = literals(settings[name])
    if "baseline" in arguments:
        settings["baseline"] = _baseline(arguments.baseline)
    return _report(build(sweep, settings, settings), arguments.out)
