"""Monte Carlo sweeps over shared user drops."""

import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd

from mimo_ee import _checks as check
from mimo_ee._checks import Floats
from mimo_ee.model.channel import Cell
from mimo_ee.model.system import System
from mimo_ee.search.methods import OPTIONS
from mimo_ee.search.settings import Learning
from mimo_ee.study import output
from mimo_ee.study.execute import execute
from mimo_ee.study.grid import as_lists, make_grid
from mimo_ee.study.runs import FIELDS, code_version
from mimo_ee.study.statistics import mean, shortfall_percent

_AVERAGED = ("selected_antennas", "selected_users", "iterations", "evaluations")


def _matches(labels: list[dict[str, Any]], where: Mapping[str, Any]) -> list[int]:
    return [i for i, label in enumerate(labels) if all(label[k] == v for k, v in where.items())]


@dataclass(frozen=True, eq=False)
class Runs:
    """Every run of a sweep: a label a point, and values of shape (points, realizations, fields)."""

    labels: list[dict[str, Any]]
    values: Floats

    def axis(self, name: str) -> list[Any]:
        """The values that an axis takes, in order."""
        return list(dict.fromkeys(label[name] for label in self.labels))

    def get(self, field: str = "ee", **where: Any) -> Floats:
        """One field of the one point that matches, a value a realization."""
        (index,) = _matches(self.labels, where)
        return self.values[index, :, FIELDS.index(field)]

    def curves(self, field: str = "ee") -> pd.DataFrame:
        """A row a point: its label, and the field's mean, low and high."""
        rows = [mean(runs) for runs in self.values[:, :, FIELDS.index(field)]]
        return pd.DataFrame(self.labels).join(pd.DataFrame(rows, columns=["mean", "low", "high"]))

    def gaps(self, method: str) -> pd.DataFrame:
        """A row for each point of Algorithm 2: its shortfall in percent from `method`'s bound."""
        rows = []
        for label in self.labels:
            if label["method"] == "algorithm2":
                found, bound = (
                    self.get(**label),
                    self.get("upper_bound", **label | {"method": method}),
                )
                each = 100 * (1 - found / bound)
                gap = dict(
                    zip(("mean", "low", "high"), shortfall_percent(found, bound), strict=True)
                )
                rows.append(
                    label | gap | {"worst": each.max(), "optimal_share": np.mean(each < 1e-7)}
                )
        return pd.DataFrame(rows)

    def table(self) -> pd.DataFrame:
        """The summary that `sweep` returns."""
        table = self.curves().rename(columns={end: f"ee_{end}" for end in ("mean", "low", "high")})
        table.insert(len(self.labels[0]), "realizations", self.values.shape[1])
        for name in _AVERAGED:
            table[name] = self.values[:, :, FIELDS.index(name)].mean(axis=1)
        table["not_converged"] = (self.values[:, :, FIELDS.index("converged")] == 0).sum(axis=1)
        table["upper_bound"] = self.values[:, :, FIELDS.index("upper_bound")].mean(axis=1)
        return table

    def long_table(self) -> pd.DataFrame:
        """A row a run."""
        points, realizations = self.values.shape[:2]
        table = pd.DataFrame(self.labels).iloc[np.repeat(np.arange(points), realizations)]
        table = table.reset_index(drop=True).assign(
            realization=np.tile(range(realizations), points)
        )
        kinds = {
            "ee": float,
            **dict.fromkeys(_AVERAGED, int),
            "converged": bool,
            "upper_bound": float,
        }
        for name, kind in kinds.items():
            table[name] = self.values[:, :, FIELDS.index(name)].ravel().astype(kind)
        return table


def _counts(realizations: int, seed: int) -> tuple[int, int]:
    return check.integer("realizations", realizations, 1), check.integer("seed", seed, 0)


def collect(realizations: int, seed: int = 0, **axes: Any) -> Runs:
    """`sweep` with every run kept: what the figures and the verdicts are made from."""
    points, labels = make_grid(axes)
    return Runs(labels, execute(points, *_counts(realizations, seed)))


def _partners(labels: list[dict[str, Any]], baseline: Mapping[str, Any]) -> list[int]:
    """For each point, the point that differs from it only by taking the baseline's values."""
    if not isinstance(baseline, Mapping):
        raise ValueError("baseline must map axes to values, such as {'csi': 'perfect'}")
    for name in baseline:
        check.known(name, labels[0], "baseline axis")
    places = {tuple(label.values()): index for index, label in enumerate(labels)}
    wanted = [tuple(make_grid(label | dict(baseline))[1][0].values()) for label in labels]
    if not set(wanted) <= set(places):
        raise ValueError(f"baseline must take values that are in the grid; got {dict(baseline)}")
    return [places[label] for label in wanted]


def _parameters(runs: Runs, axes: dict[str, list[Any]]) -> dict[str, Any]:
    """Arguments that repeat a sweep, even after a default has changed."""
    taken = {name for method in runs.axis("method") for name in OPTIONS[method]}
    options = {name: value for name, value in asdict(Learning()).items() if name in taken}
    defaults = asdict(System()) | asdict(Cell()) | {"allocation": "equal"} | options
    limits = [limit and int(limit) for limit in axes.get("rf_chains", [None])]
    return defaults | {name: runs.axis(name) for name in runs.labels[0]} | {"rf_chains": limits}


def sweep(
    *,
    realizations: int = 200,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: str | os.PathLike[str] | None = None,
    baseline: Mapping[str, Any] | None = None,
    per_realization: bool = False,
    progress: bool | None = None,
    **axes: Any,
) -> pd.DataFrame:
    """Solve many random cells at every point of a grid, and return a row a point.

    Realization i is the same drop of users at every point, for any number of workers and any
    length of run. Finished chunks are cached in the folder `MIMO_EE_CACHE`.

    Args:
        realizations: User drops a point.
        seed: Decides the drops and the solvers' draws.
        jobs: Worker processes. None uses every core.
        scheduler: A Dask scheduler's address, to run there instead.
        out: A CSV file to write, with a provenance file beside it.
        baseline: Such as `{"csi": "perfect"}`. Adds each point's paired difference in EE from
            the point that has these values instead.
        per_realization: Return a row a run.
        progress: Show a bar. None shows it in terminals and live notebooks.
        **axes: One value or several for any field of `System` or `Cell`, for `method`, for
            `allocation` ("equal", "gain", "inverse_gain", "inverse_norm"), or for a solver option.

    >>> table = sweep(snr_db=[0, 20], rf_chains=15, method="exact", realizations=20, jobs=1)
    >>> table[["snr_db", "rf_chains", "not_converged"]].to_numpy().tolist()
    [[0.0, 15.0, 0.0], [20.0, 15.0, 0.0]]
    """
    (realizations, seed), axes = _counts(realizations, seed), as_lists(axes)
    points, labels = make_grid(axes)
    partners = None if baseline is None else _partners(labels, baseline)
    path = None if out is None else output.checked_output("out", out)
    if path:
        output.checked_output("the provenance file", output.provenance_path(path))

    runs = Runs(labels, execute(points, realizations, seed, jobs, scheduler, progress))
    table = runs.long_table() if per_realization else runs.table()
    if partners is not None:
        differences = runs.values[:, :, 0] - runs.values[partners, :, 0]
        if per_realization:
            table["diff"] = differences.ravel()
        else:
            table[["diff_mean", "diff_low", "diff_high"]] = [mean(row) for row in differences]
    if path:
        pinned = {name: labels[partners[0]][name] for name in baseline or ()} if partners else None
        record = {
            "code_version": code_version(),
            "seed": seed,
            "realizations": realizations,
            "parameters": _parameters(runs, axes),
            "baseline": pinned,
            "per_realization": bool(per_realization),
        }
        output.write_table(table, path, record)
    return table
