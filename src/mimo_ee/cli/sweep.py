"""Average over random cells at every point of a grid. Each parameter takes several values."""

import argparse
from typing import Any

from mimo_ee import Cell, System, sweep
from mimo_ee._text import literal, literals
from mimo_ee.cli import options
from mimo_ee.search.settings import Learning
from mimo_ee.study.grid import AXES


def add_arguments(parser: Any) -> None:
    several = {"nargs": "+", "default": argparse.SUPPRESS, "metavar": "X"}
    parser.add_argument(
        "--method", help="algorithm2 (default), algorithm1, annealing, exhaustive, exact", **several
    )
    parser.add_argument(
        "--allocation", help="equal (default), gain, inverse_gain, inverse_norm", **several
    )
    parser.add_argument("--backend", help="numba (default), numpy", **several)
    options.add_monte_carlo(parser, realizations=200)
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    parser.add_argument("--out", metavar="FILE", help="the CSV to write [standard output]")
    parser.add_argument(
        "--baseline", nargs="+", metavar="AXIS=X", help="add paired differences, as in csi=perfect"
    )
    parser.add_argument("--per-realization", action="store_true", help="write a row a run")
    options.add_fields(parser, System, Cell, Learning, several=True)


def _baseline(words: list[str] | None) -> dict[str, object] | None:
    if words is None:
        return None
    if not all("=" in word for word in words):
        raise ValueError(
            f"--baseline must be AXIS=VALUE, such as csi=perfect; got {' '.join(words)}"
        )
    pairs = (word.split("=", 1) for word in words)
    return {name.lower().replace("-", "_"): literal(value) for name, value in pairs}


def run(arguments: argparse.Namespace) -> str:
    axes: dict[str, Any] = {
        name: literals(words) for name, words in options.given(arguments, AXES).items()
    }
    settings = options.given(
        arguments, ("realizations", "seed", "jobs", "scheduler", "out", "per_realization")
    )
    table = sweep(baseline=_baseline(arguments.baseline), **settings, **axes)
    if arguments.out is None:
        return table.to_csv(index=False, lineterminator="\n").rstrip()
    return f"Wrote {len(table):,} rows to {arguments.out}, with a provenance file beside it."
