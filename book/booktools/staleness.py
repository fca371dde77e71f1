"""Three checks on the stored study, from the cheapest to the dearest. Each returns its faults."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from booktools import checkout
from mimo_ee.report import published
from mimo_ee.search.methods import OPTIONS
from mimo_ee.study.execute import execute
from mimo_ee.study.grid import AXES, OPTION_AXES, Point, make_grid
from mimo_ee.study.output import write_table
from mimo_ee.study.runs import FIELDS
from mimo_ee.study.statistics import Estimate, mean
from mimo_ee.verdicts.claims import CLAIMS, TIMED
from mimo_ee.verdicts.evidence import Evidence
from mimo_ee.verdicts.scorecard import all_checks

CURVES = {
    **{f"fig{number:02}": "ee" for number in (3, 6, 7, 8, 9, 10, 11, 12, 13)},
    **dict.fromkeys(("fig05a", "fig05b", "fig05c"), "evaluations"),
    "fig04": "iterations",
    "four_pairs": "ee",
}
"""The tables whose rows are points of a sweep, and the field that each averages."""
RIVAL_READINGS = ({"pilots": "all"}, {"reference_distance_m": 1000}, {"update": "literal"})
DROPS = 2
"""Realizations per point in the fingerprint."""
TOLERANCE = 1e-9
"""Relative. The runs are seeded, so only rounding may differ."""


class Row(NamedTuple):
    """A stored mean, and what it takes to compute it again."""

    place: str
    axes: dict[str, object]
    field: str
    stored: Estimate
    realizations: int
    seed: int

    def point(self, **changes: object) -> Point:
        (point,), _ = make_grid(self.axes | changes)
        return point


def rows() -> Iterator[Row]:
    """Every row of the figures' tables that comes from one of our solvers."""
    for name, field in CURVES.items():
        run = published.sample(name)
        for line, row in enumerate(published.table(name).to_dict("records"), start=2):
            if row["method"] not in OPTIONS:
                continue
            idle = set(OPTION_AXES) - set(OPTIONS[row["method"]])
            axes = {key: row[key] for key in row if key in set(AXES) - idle and pd.notna(row[key])}
            averaged = "settled_at" if row.get("quantity") == "settle" else field
            stored = Estimate(row["mean"], row["low"], row["high"])
            place = f"{name}.csv, line {line}"
            drops = int(row.get("drops", run.realizations))  # A slow curve has fewer.
            yield Row(place, axes, averaged, stored, drops, run.seed)


def _differ(first: float, second: float) -> bool:
    return not np.isclose(first, second, rtol=TOLERANCE, atol=TOLERANCE, equal_nan=True)


def table_faults() -> list[str]:
    """Each table matches its checksum, and each mean lies in the middle of its interval."""
    for path in checkout.files(published.FOLDER, "*.csv"):
        try:
            published.table(path.stem)
        except ValueError as error:
            return [str(error)]
    return [
        f"{row.place}: the mean is not in the middle of its interval"
        for row in rows()
        if _differ(row.stored.value, (row.stored.low + row.stored.high) / 2)
    ]


def _first_runs() -> Iterator[tuple[str, float]]:
    every = list(rows())
    points: dict[str, tuple[str, Point]] = {}
    for row in every:
        points.setdefault(repr(row.point()), (row.place, row.point()))
    for reading in RIVAL_READINGS:
        row = next(row for row in every if row.place.startswith("fig07"))
        points[str(reading)] = f"{row.place}, with {reading}", row.point(**reading)
    places, chosen = zip(*points.values(), strict=True)
    values = execute(list(chosen), DROPS, seed=0, jobs=1).sum(axis=1)
    for place, fields in zip(places, values, strict=True):
        for field in ("ee", "evaluations"):
            yield f"{place}: {field}", fields[FIELDS.index(field)]


def _first_checks() -> Iterator[tuple[str, float]]:
    checks = all_checks(Evidence(DROPS, 0), [number for number in CLAIMS if number != TIMED])
    for index, check in enumerate(checks.itertuples()):
        for name in ("value", "at_least", "at_most"):
            if math.isfinite(value := getattr(check, name)):
                yield f"claim {check.claim}, check {index}: {name}", value


def fingerprint() -> dict[str, float]:
    """The study in miniature: every figure's points and every claim's checks, on a few drops."""
    return dict([*_first_runs(), *_first_checks()])


def record_fingerprint() -> None:
    table = pd.DataFrame(fingerprint().items(), columns=["what", "value"])
    record = {"seed": 0, "parameters": {"realizations": DROPS, "seed": 0}}
    write_table(table, published.FOLDER / "fingerprint.csv", record)


def fingerprint_faults() -> list[str]:
    """The code gives the miniature that it gave when the study was stored."""
    then = dict(published.table("fingerprint").to_numpy())
    now = fingerprint()
    return [
        f"{what} was {then.get(what)} and is {now.get(what)}, on the first {DROPS} drops"
        for what in then | now
        if _differ(then.get(what, math.nan), now.get(what, math.nan))
    ]


def sample(count: int, seed: int) -> list[Row]:
    every = list(rows())
    return [every[index] for index in np.random.default_rng(seed).permutation(len(every))[:count]]


def sample_faults(count: int, seed: int) -> list[str]:
    """A seeded sample of the points, each with all its realizations, gives the stored numbers."""
    faults = []
    for row in sample(count, seed):
        (runs,) = execute([row.point()], row.realizations, row.seed, progress=False)
        found = mean(runs[:, FIELDS.index(row.field)])
        print(f"{row.place}: stored {row.stored.value:.10g}, computed {found.value:.10g}")
        if any(map(_differ, found, row.stored)):
            faults.append(f"{row.place} holds {row.stored}, and the code gives {found}")
    return faults
