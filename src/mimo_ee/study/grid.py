"""A sweep's grid: every combination of the given values, checked before anything runs."""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from functools import cache, partial
from typing import TypeVar

from mimo_ee import _checks as check
from mimo_ee.model.allocation import ALLOCATIONS
from mimo_ee.model.channel import Cell
from mimo_ee.model.system import System
from mimo_ee.search.exhaustive import checked_count
from mimo_ee.search.methods import METHODS, from_environment, options_of, parse_options
from mimo_ee.search.naming import named, one_named
from mimo_ee.search.problem import Function
from mimo_ee.study.drops import Drops

SYSTEM_AXES = tuple(field.name for field in fields(System))
CELL_AXES = tuple(field.name for field in fields(Cell))
OPTION_AXES = options_of("algorithm2")
AXES = (*SYSTEM_AXES, *CELL_AXES, "method", "allocation", *OPTION_AXES)
KEYWORDS = (*AXES, "tx_power_dbm")
"""With the one axis that is no part of a point, and only sets its `snr_db`."""
ALWAYS_SHOWN = ("antennas", "users", "rf_chains", "snr_db", "csi", "uplink", "downlink", "method")
MAX_POINTS = 100_000

Label = dict[str, object]
"""The values of the axes that a table shows, at one point."""
_T = TypeVar("_T")


@dataclass(frozen=True)
class Point:
    """Everything but the seed that decides a run. The cache goes by its `repr`."""

    system: System
    cell: Cell
    method: str
    allocation: str
    options: dict[str, object]
    """Only those that differ from the method's defaults."""
    drops: Drops | None = None
    """The user's gains. The cell then says only how many users there are."""
    function: Function | None = field(default=None, repr=False)
    """The user's method."""
    place: str = field(default="", repr=False)
    """The point as the user gave it, for a message."""


def build(kind: Callable[..., _T], values: Mapping[str, object], names: Iterable[str]) -> _T:
    """Call `kind`, which checks its arguments, with those of `names` that `values` has."""
    return kind(**{name: values[name] for name in names if name in values})


def _system(values: Mapping[str, object]) -> tuple[System, Label]:
    """The base station, and its transmit power if that was given in place of its SNR."""
    if "tx_power_dbm" not in values:
        return build(System, values, SYSTEM_AXES), {}
    if "snr_db" in values:
        raise ValueError("give either snr_db or tx_power_dbm, not both")
    power_dbm = check.number("tx_power_dbm", values["tx_power_dbm"], -300, 300)
    system = build(System, values, SYSTEM_AXES)
    return replace(system, snr_db=power_dbm - system.noise_dbm), {"tx_power_dbm": power_dbm}


def point_at(values: Mapping[str, object]) -> tuple[Point, Label]:
    """The point with these values of the axes, and its label."""
    system, power = _system(values)
    cell = build(Cell, values, CELL_AXES)
    system.serving(cell.users)  # Refuses a frame that cannot hold the pilots.
    method, function = one_named(values.get("method", "algorithm2"), METHODS)
    allocation = check.choice("allocation", values.get("allocation", "equal"), ALLOCATIONS)
    if method == "exhaustive":
        checked_count(system, cell.users)
    if method == "exact" and allocation != "equal":
        raise ValueError(f"allocation must be 'equal' with method 'exact'; got {allocation!r}")

    given = {name: values[name] for name in OPTION_AXES if name in values}
    settings, backend = parse_options("algorithm2", given | from_environment("algorithm2"))
    chosen = vars(settings) | {"backend": backend}
    usual = vars(type(settings)()) | {"backend": "numba"}
    options = {name: chosen[name] for name in options_of(method) if chosen[name] != usual[name]}

    tidy = asdict(system) | asdict(cell) | chosen | {"method": method, "allocation": allocation}
    tidy |= power | {"rf_chains": system.rf_chains or system.antennas}
    label = {name: tidy[name] for name in (*ALWAYS_SHOWN, *values)}
    shown = [name for name in values if name != "method"] or ["snr_db"]
    place = ", ".join(f"{name}={label[name]!r}" for name in shown)
    return Point(system, cell, method, allocation, options, None, function, place), label


def as_lists(axes: Mapping[str, object]) -> dict[str, list[object]]:
    """Each axis as a list, whether it was given as one value or as several."""
    lists: dict[str, list[object]] = {}
    for name, values in axes.items():
        check.known(name, KEYWORDS)
        if name == "method":
            methods = named(values, METHODS)
            values = [{name: function} if function else name for name, function in methods]
        if isinstance(values, str) or not isinstance(values, Iterable):
            values = [values]
        lists[name] = list(values)
        if not lists[name]:
            raise ValueError(f"{name} must have at least one value; got none")
    return lists


def _beside(drops: Drops, lists: Mapping[str, list[object]]) -> dict[str, list[object]]:
    """The axes, with the number of users that the given gains have."""
    if fields := [name for name in lists if name in CELL_AXES]:
        raise ValueError(f"{fields[0]} must be left out with gains, which stand in for the Cell")
    if not drops.gains.all() and any(kind != "equal" for kind in lists.get("allocation", [])):
        raise ValueError("allocation must be 'equal' if a user's gain is 0")
    return {**lists, "users": [drops.gains.shape[1]]}


def make_grid(
    axes: Mapping[str, object], drops: Drops | None = None
) -> tuple[list[Point], list[Label]]:
    """The grid's points, and a label for each. The last axis varies fastest.

    `axes` may also hold `extra_power_w`, as `asdict` of a system does.
    """
    lists = as_lists({name: axes[name] for name in axes if name != "extra_power_w"})
    check.integer("the number of points", math.prod(map(len, lists.values())), 1, MAX_POINTS)
    lists = _beside(drops, lists) if drops else lists

    @cache
    def powered(system: System) -> System:
        return build(partial(replace, system), axes, ["extra_power_w"])

    found = {}
    for values in itertools.product(*lists.values()):
        point, label = point_at(dict(zip(lists, values, strict=True)))
        system = powered(point.system)
        system.serving(point.cell.users)  # Refuses a total power that is not positive.
        if not point.function:  # To the built-in methods, limits that do not bind are alike.
            system = system._with(rf_chains=system.max_antennas)
        point = replace(point, system=system, drops=drops)
        found[tuple(label.values())] = point, label  # A repeated value counts once.
    points = [point for point, _ in found.values()]
    taken = {name for point in points for name in options_of(point.method)}
    if unused := [name for name in lists if name in OPTION_AXES and name not in taken]:
        raise ValueError(
            f"{unused[0]} must be left out: method {points[0].method!r} does not take it"
        )
    return points, [label for _, label in found.values()]
