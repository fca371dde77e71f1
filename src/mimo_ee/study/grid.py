"""A sweep's grid: every combination of the given values, checked before anything runs."""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, fields, replace
from typing import TypeVar

from mimo_ee import _checks as check
from mimo_ee.model.allocation import ALLOCATIONS
from mimo_ee.model.channel import Cell
from mimo_ee.model.system import System
from mimo_ee.search.exhaustive import checked_count
from mimo_ee.search.methods import METHODS, OPTIONS, from_environment, parse_options

SYSTEM_AXES = tuple(field.name for field in fields(System))
CELL_AXES = tuple(field.name for field in fields(Cell))
OPTION_AXES = OPTIONS["algorithm2"]
AXES = (*SYSTEM_AXES, *CELL_AXES, "method", "allocation", *OPTION_AXES)
ALWAYS_SHOWN = ("antennas", "users", "rf_chains", "snr_db", "csi", "uplink", "downlink", "method")
MAX_POINTS = 100_000

Label = dict[str, object]
"""The values of the axes that a table shows, at one point."""
_T = TypeVar("_T")


@dataclass(frozen=True)
class Point:
    """Everything but the seed that decides a run."""

    system: System
    cell: Cell
    method: str
    allocation: str
    options: dict[str, object]
    """Only those that differ from the method's defaults."""


def build(kind: Callable[..., _T], values: Mapping[str, object], names: Iterable[str]) -> _T:
    """Call `kind`, which checks its arguments, with those of `names` that `values` has."""
    return kind(**{name: values[name] for name in names if name in values})


def point_at(values: Mapping[str, object]) -> tuple[Point, Label]:
    """The point with these values, and its label."""
    system = build(System, values, SYSTEM_AXES)
    cell = build(Cell, values, CELL_AXES)
    system.serving(cell.users)  # Refuses a frame that cannot hold the pilots.
    method = check.choice("method", values.get("method", "algorithm2"), METHODS)
    allocation = check.choice("allocation", values.get("allocation", "equal"), ALLOCATIONS)
    if method == "exhaustive":
        checked_count(system, cell.users)
    if method == "exact" and allocation != "equal":
        raise ValueError(f"allocation must be 'equal' with method 'exact'; got {allocation!r}")

    given = {name: values[name] for name in OPTION_AXES if name in values}
    settings, backend = parse_options("algorithm2", given | from_environment("algorithm2"))
    chosen = vars(settings) | {"backend": backend}
    usual = vars(type(settings)()) | {"backend": "numba"}
    options = {name: chosen[name] for name in OPTIONS[method] if chosen[name] != usual[name]}

    tidy = asdict(system) | asdict(cell) | chosen | {"method": method, "allocation": allocation}
    tidy["rf_chains"] = system.rf_chains or system.antennas
    system = replace(system, rf_chains=system.max_antennas)  # Limits that do not bind are alike.
    label = {name: tidy[name] for name in (*ALWAYS_SHOWN, *values)}
    return Point(system, cell, method, allocation, options), label


def as_lists(axes: Mapping[str, object]) -> dict[str, list[object]]:
    """Each axis as a list, whether it was given as one value or as several."""
    lists = {}
    for name, values in axes.items():
        check.known(name, AXES)
        if isinstance(values, str) or not isinstance(values, Iterable):
            values = [values]
        lists[name] = list(values)
        if not lists[name]:
            raise ValueError(f"{name} must have at least one value; got none")
    return lists


def make_grid(axes: Mapping[str, object]) -> tuple[list[Point], list[Label]]:
    """The grid's points, and a label for each. The last axis varies fastest."""
    lists = as_lists(axes)
    check.integer("the number of points", math.prod(map(len, lists.values())), 1, MAX_POINTS)

    found = {}
    for values in itertools.product(*lists.values()):
        point, label = point_at(dict(zip(lists, values, strict=True)))
        found[tuple(label.values())] = point, label  # A repeated value counts once.
    points = [point for point, _ in found.values()]
    taken = {name for point in points for name in OPTIONS[point.method]}
    if unused := [name for name in lists if name in OPTION_AXES and name not in taken]:
        raise ValueError(
            f"{unused[0]} must be left out: method {points[0].method!r} does not take it"
        )
    return points, [label for _, label in found.values()]
