"""One chunk of a sweep: a point's runs on consecutive user drops."""

import ast
from collections.abc import Iterable
from functools import lru_cache
from importlib.metadata import distributions
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mimo_ee._storage import source_digest
from mimo_ee._types import Bits, Count, Floats
from mimo_ee.model.allocation import allocation_weights, checked_weights
from mimo_ee.model.channel import Cell, each_drop, stream_seed
from mimo_ee.model.channel import stream as stream
from mimo_ee.model.efficiency import Objective
from mimo_ee.model.system import System
from mimo_ee.search.methods import How, parse_options, search_for
from mimo_ee.search.outcome import Outcome
from mimo_ee.search.problem import MethodError
from mimo_ee.study.grid import Point

FIELDS = (
    "ee",
    "selected_antennas",
    "selected_users",
    "iterations",
    "evaluations",
    "converged",
    "upper_bound",
    "fairness",  # Jain's index of the rates of all the cell's users, served or not
    "settled_at",
    "setbacks",  # The share of iterations that fall more than `NEAR` below the one before
    "last_ee",  # The EE of the last iteration's sample; `ee` for a method with no iterates
)
NEAR = 1e-3
EDITED = "edited"
"""Stands for the digest of code that has changed since it was imported."""
_LIBRARIES = "".join(
    f"-{name}{found.version}"
    for name in ("numpy", "scipy", "numba")
    for found in islice(distributions(name=name), 1)
)


def _code(path: Path) -> bytes:
    """A file less its comments and docstrings, so that rewording them keeps the finished runs."""
    tree = ast.parse(path.read_bytes())
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            node.value.value = None
    return ast.dump(tree).encode()


def code_version() -> str:
    """Changes whenever the numbers that a point gives could."""
    return (source_digest("study/runs", _code) or EDITED) + _LIBRARIES


def settled_at(trace: Floats) -> int:
    """The first iteration, counted from 1, that is within `NEAR` of the run's best."""
    return 1 + int((trace >= (1 - NEAR) * trace.max()).argmax())


class Drawn(NamedTuple):
    """One realization, ready for a solver."""

    gains: Floats
    weights: Floats | None
    solver_seed: np.random.SeedSequence


def _ready(
    drops: Iterable[tuple[Floats, np.random.Generator]],
    allocation: str,
    antennas: int,
    seed: int,
    span: range,
) -> list[Drawn]:
    drawn = []
    for realization, (gains, rng) in zip(span, drops, strict=True):
        weights = checked_weights(allocation_weights(allocation, gains, antennas, rng), gains.size)
        drawn.append(Drawn(gains, weights, stream_seed(seed, realization, 1)))
    return drawn


@lru_cache(maxsize=16)  # The points of a sweep take turns on the same realizations.
def _drops(cell: Cell, allocation: str, antennas: int, seed: int, span: range) -> list[Drawn]:
    return _ready(each_drop(cell.draw_gains, seed, span), allocation, antennas, seed, span)


def drops_of(point: Point, seed: int, span: range) -> list[Drawn]:
    """A point's realizations. Given gains draw their fading from a stream of its own, purpose 2."""
    rest = point.allocation, point.system.antennas, seed, span
    if point.drops is None:
        return _drops(point.cell, *rest)
    fading = (stream(seed, realization, 2) for realization in span)
    return _ready(zip(point.drops.part(span).gains, fading, strict=True), *rest)


def _fairness(system: System, drops: list[Drawn], scheduled: Bits, antennas: Count) -> Floats:
    """Jain's index of each drop's rates, or NaN where they are all zero."""
    gains = np.array([drop.gains for drop in drops])
    weights = None if drops[0].weights is None else np.array([drop.weights for drop in drops])
    rates = Objective(system, gains, weights).user_rates(scheduled, antennas)
    with np.errstate(invalid="ignore"):
        shares = rates / rates.sum(axis=1, keepdims=True)
    return 1 / (gains.shape[1] * np.square(shares).sum(axis=1))


def _summary(found: Outcome) -> tuple[float, ...]:
    """The `FIELDS` that do not need the selection, in their order."""
    bound = np.nan if found.upper_bound is None else found.upper_bound
    work = found.value, found.iterations, found.evaluations, found.converged, bound
    if found.history is None:
        return *work, np.nan, np.nan, found.value
    trace = found.history.ee
    setbacks = np.count_nonzero(trace[1:] < (1 - NEAR) * trace[:-1]) / trace.size
    return *work, settled_at(trace), setbacks, trace[-1]


def run_chunk(point: Point, seed: int, realizations: range, version: str) -> Floats:
    """A row per realization, a column for each of `FIELDS`."""
    if version != code_version():
        raise ValueError(
            f"workers must run the same code: {code_version()} is not {version}. "
            "After an edit or an upgrade, restart Python and any Dask workers"
        )
    users = point.cell.users
    system = point.system.serving(users)
    search = search_for(point.method, point.function)
    how = How(*parse_options(point.method, point.options))
    drops = drops_of(point, seed, realizations)

    rows = []
    x = np.empty((len(drops), users + system.antennas), bool)
    for i, drop in enumerate(drops):
        objective = Objective(system, drop.gains, drop.weights)
        own_seed = drop.solver_seed
        if point.function:  # It may spawn from its generator, which changes the seed in place.
            own_seed = stream_seed(seed, realizations[i], 1)
        try:
            found = search(objective, own_seed, how)
        except MethodError as error:
            place = f", at {point.place}, in drop {realizations[i]} of seed {seed},"
            method, fault, _ = error.args
            raise MethodError(method, fault, place) from error.__cause__
        rows.append(_summary(found))
        x[i] = found.x

    scheduled = x[:, :users]
    antennas = x[:, users:].sum(axis=1)
    ee, *work, settled, setbacks, last = np.array(rows, float).T
    fairness = _fairness(system, drops, scheduled, antennas[:, None])
    counts = antennas, scheduled.sum(axis=1)
    return np.column_stack([ee, *counts, *work, fairness, settled, setbacks, last])
