"""Monte Carlo sweeps over shared user drops."""

import hashlib
import os
from collections.abc import Mapping
from dataclasses import asdict

import pandas as pd

from mimo_ee import _checks as check
from mimo_ee.model.channel import Cell
from mimo_ee.model.system import ExtraPower, System
from mimo_ee.search.methods import from_environment, options_of
from mimo_ee.search.problem import Function
from mimo_ee.search.settings import Learning
from mimo_ee.study import output
from mimo_ee.study.drops import Gains, given_drops
from mimo_ee.study.execute import execute
from mimo_ee.study.grid import CELL_AXES, Label, Point, as_lists, make_grid, point_at
from mimo_ee.study.runs import code_version
from mimo_ee.study.statistics import mean
from mimo_ee.study.tables import Runs

Own = Mapping[str, Function]
"""The user's methods, by name."""


def _counts(realizations: int, seed: int) -> tuple[int, int]:
    return check.integer("realizations", realizations, 1), check.integer("seed", seed, 0)


def collect(realizations: int, seed: int = 0, **axes: object) -> Runs:
    """`sweep` with every run kept: what the figures and the verdicts are made from."""
    points, labels = make_grid(axes)
    return Runs(labels, execute(points, *_counts(realizations, seed)))


def _label_with(label: Label, baseline: Mapping[str, object], own: Own) -> Label:
    """The label of the point that differs from this one only by taking the baseline's values."""
    derived = "snr_db" if "tx_power_dbm" in label else None
    values = {name: label[name] for name in label if name != derived}
    values |= baseline
    for name, function in own.items():
        if values["method"] in (name, function):
            values["method"] = {name: function}
    return point_at(values)[1]


def _partners(labels: list[Label], baseline: Mapping[str, object], own: Own) -> list[int]:
    if not isinstance(baseline, Mapping):
        raise ValueError("baseline must map axes to values, such as {'csi': 'perfect'}")
    for name in baseline:
        check.known(name, labels[0], "baseline axis")
    places = {tuple(label.values()): index for index, label in enumerate(labels)}
    wanted = [tuple(_label_with(label, baseline, own).values()) for label in labels]
    if not set(wanted) <= set(places):
        raise ValueError(f"baseline must take values that are in the grid; got {dict(baseline)}")
    return [places[label] for label in wanted]


def _parameters(labels: list[Label], axes: Mapping[str, list[object]]) -> dict[str, object]:
    """What repeats a sweep, even after a default has changed. A list is a column of the table."""
    shown = {name: list(dict.fromkeys(label[name] for label in labels)) for name in labels[0]}
    shown["rf_chains"] = [_limit(limit) for limit in axes.get("rf_chains", [None])]
    taken = {name for method in shown["method"] for name in options_of(str(method))}
    options = {name: value for name, value in asdict(Learning()).items() if name in taken}
    for method in shown["method"]:
        options |= from_environment(str(method))
    values = asdict(System()) | asdict(Cell()) | {"allocation": "equal"} | options | shown
    if "tx_power_dbm" in values:
        del values["snr_db"]
    return values


def _with_hooks(
    parameters: dict[str, object], points: list[Point], gains: Gains | None
) -> dict[str, object]:
    """The same, naming the users and the power that were given, each with a digest of its values.

    They stand among the parameters, so that no release can repeat the sweep without them.
    """
    first, hooks = points[0], dict[str, object]()
    if first.drops:
        parameters = {name: parameters[name] for name in parameters if name not in CELL_AXES[1:]}
        function = check.name_of(gains) if callable(gains) else None
        hooks["gains"] = {"function": function, "sha256": first.drops.digest}
    if first.system.extra_power_w:
        tables = dict.fromkeys(str(point.system.extra_digest) for point in points)
        digest = hashlib.sha256("".join(tables).encode()).hexdigest()
        function = check.name_of(first.system.extra_power_w)
        hooks["extra_power_w"] = {"function": function, "sha256": digest}
    return parameters | hooks


def _limit(rf_chains: object) -> int | None:
    """A label gives no limit as the number of antennas, which differs from point to point."""
    return None if rf_chains is None else check.integer("rf_chains", rf_chains, 2)


def sweep(
    *,
    realizations: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: str | os.PathLike[str] | None = None,
    baseline: Mapping[str, object] | None = None,
    per_realization: bool = False,
    progress: bool | None = None,
    gains: Gains | None = None,
    extra_power_w: ExtraPower | None = None,
    **axes: object,
) -> pd.DataFrame:
    """Solve many random cells at every point of a grid, and return a row per point.

    Realization i is the same drop of users at every point, for any number of workers and any
    length of run. Finished chunks are cached in the folder `MIMO_EE_CACHE`.

    Args:
        realizations: User drops per point. None is 200, or the rows of an array of `gains`.
        seed: Decides the drops and the solvers' draws.
        jobs: Worker processes. None uses every core.
        scheduler: A Dask scheduler's address, to run there instead.
        out: A CSV file to write, with a provenance file beside it.
        baseline: Such as `{"csi": "perfect"}`. Adds each point's paired difference in EE from
            the point that has these values instead.
        per_realization: Return a row per run.
        progress: Show a bar. None shows it in terminals, in live notebooks and under papermill.
        gains: Your own users, in place of every field of `Cell`: a function that is given each
            drop's generator and returns one linear gain per user, or an array of drops × users.
        extra_power_w: As in `System`. It is tabulated anew for each point.
        **axes: One value or several for any field of `System` or `Cell`, for `tx_power_dbm` in
            place of `snr_db`, for `method`, for `allocation` ("equal", "gain", "inverse_gain",
            "inverse_norm"), or for a solver option. A method may be a function, as in `solve`.
            Its rows carry its `__name__`, or its key in `{"name": function}`, and are not cached.

    >>> table = sweep(snr_db=[0, 20], rf_chains=15, method="exact", realizations=20, jobs=1)
    >>> table[["snr_db", "rf_chains", "not_converged"]].to_numpy().tolist()
    [[0.0, 15.0, 0.0], [20.0, 15.0, 0.0]]
    """
    seed, lists = check.integer("seed", seed, 0), as_lists(axes)
    path = None if out is None else output.checked_pair("out", out)
    drops, realizations = given_drops(gains, realizations, seed, usual=200)
    points, labels = make_grid({**lists, "extra_power_w": extra_power_w}, drops)
    own = {point.method: point.function for point in points if point.function}
    partners = None if baseline is None else _partners(labels, baseline, own)

    runs = Runs(labels, execute(points, realizations, seed, jobs, scheduler, progress))
    table = runs.long_table() if per_realization else runs.table()
    if partners is not None:
        differences = runs.values[:, :, 0] - runs.values[partners, :, 0]
        if per_realization:
            table["diff"] = differences.ravel()
        else:
            table[["diff_mean", "diff_low", "diff_high"]] = [mean(row) for row in differences]
    if path:
        if baseline is not None:
            partner = _label_with(labels[0], baseline, own)
            partner["rf_chains"] = _limit(baseline.get("rf_chains"))
            baseline = {name: partner[name] for name in baseline}
        record = {
            "code_version": code_version(),
            "seed": seed,
            "realizations": realizations,
            "parameters": _with_hooks(_parameters(labels, lists), points, gains),
            "axes": list(lists),
            "baseline": baseline,
            "per_realization": bool(per_realization),
        }
        if own:
            record["methods"] = {name: check.name_of(function) for name, function in own.items()}
        output.write_table(table, path, record)
    return table
