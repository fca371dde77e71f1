"""One chunk of a sweep: a point's runs on consecutive user drops."""

import ast
from functools import lru_cache
from importlib.metadata import distributions
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mimo_ee._storage import source_digest
from mimo_ee._types import Bits, Count, Floats
from mimo_ee.model.allocation import allocation_weights, checked_weights
from mimo_ee.model.channel import Cell
from mimo_ee.model.efficiency import Objective
from mimo_ee.model.system import System
from mimo_ee.search.methods import parse_options, run
from mimo_ee.search.outcome import Outcome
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


def _seed(seed: int, realization: int, purpose: int) -> np.random.SeedSequence:
    return np.random.SeedSequence(seed, spawn_key=(realization, purpose))


def stream(seed: int, realization: int, purpose: int) -> np.random.Generator:
    """A realization's own random numbers: purpose 0 is its drop, and 1 its solver."""
    return np.random.default_rng(_seed(seed, realization, purpose))


def settled_at(trace: Floats) -> int:
    """The first iteration, counted from 1, that is within `NEAR` of the run's best."""
    return 1 + int((trace >= (1 - NEAR) * trace.max()).argmax())


class _Drop(NamedTuple):
    gains: Floats
    weights: Floats | None
    solver_seed: np.random.SeedSequence


@lru_cache(maxsize=16)  # The points of a sweep take turns on the same realizations.
def _drops(cell: Cell, allocation: str, antennas: int, seed: int, span: range) -> list[_Drop]:
    drops = []
    for realization in span:
        rng = stream(seed, realization, 0)
        gains = cell.draw_gains(rng)
        weights = checked_weights(allocation_weights(allocation, gains, antennas, rng), cell.users)
        drops.append(_Drop(gains, weights, _seed(seed, realization, 1)))
    return drops


def _fairness(system: System, drops: list[_Drop], scheduled: Bits, antennas: Count) -> Floats:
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
    settings, backend = parse_options(point.method, point.options)
    drops = _drops(point.cell, point.allocation, system.antennas, seed, realizations)

    rows = []
    x = np.empty((len(drops), users + system.antennas), bool)
    for i, drop in enumerate(drops):
        objective = Objective(system, drop.gains, drop.weights)
        found = run(objective, point.method, drop.solver_seed, settings, backend, history=False)
        rows.append(_summary(found))
        x[i] = found.x

    scheduled = x[:, :users]
    antennas = x[:, users:].sum(axis=1)
    ee, *work, settled, setbacks, last = np.array(rows, float).T
    fairness = _fairness(system, drops, scheduled, antennas[:, None])
    counts = antennas, scheduled.sum(axis=1)
    return np.column_stack([ee, *counts, *work, fairness, settled, setbacks, last])
