"""From a table to the points of its curves: their means, intervals and cases."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from mimo_ee import _checks as check
from mimo_ee.search.methods import OPTIONS
from mimo_ee.study.grid import AXES, OPTION_AXES
from mimo_ee.study.statistics import Estimate, mean, shortfall_percent

ENDS = ["mean", "low", "high"]
OPTIMAL = ("exact", "exhaustive")
NO_LIMIT = np.inf
_POWERS = ("tx_power_dbm", "rho")
"""Where a table has one of these, `snr_db` follows from it."""


def _by_limit(table: pd.DataFrame) -> pd.DataFrame:
    """Give the rows with no RF limit one value of `rf_chains`, whatever their antennas.

    A table writes no limit as the number of antennas. So 15 chains on 15 antennas can be a point of
    two curves.
    """
    alike = table["rf_chains"] == table["antennas"]
    limited = table["rf_chains"].isin(table["rf_chains"][~alike])
    if limited.all():
        return table
    both = pd.concat([table[limited], table[alike].assign(rf_chains=NO_LIMIT)])
    return both.sort_index(kind="stable").reset_index(drop=True)


def _axes_as_given(table: pd.DataFrame, x: str) -> pd.DataFrame:
    """Blank the values that follow from another axis, or that a row's method does not take."""
    table = table.reset_index(drop=True)
    for power in table.columns.intersection(_POWERS) if "snr_db" in table else ():
        derived = power if x == "snr_db" else "snr_db"
        table[derived] = table[derived].mask(table[power].notna())
    for option in table.columns.intersection(OPTION_AXES) if "method" in table else ():
        if option != x:
            takers = [method for method, taken in OPTIONS.items() if option in taken]
            table[option] = table[option].where(table["method"].isin(takers))
    if x != "rf_chains" and {"rf_chains", "antennas"} <= set(table):
        table = _by_limit(table)
    return table.drop_duplicates()


def _keys(table: pd.DataFrame, by: Sequence[str], axes: list[str]) -> list[str]:
    """`by`, and each of `axes` that would otherwise vary along a curve."""

    def varies(name: str, within: list[str]) -> bool:
        return len(table[[*within, name]].drop_duplicates()) > (
            len(table[within].drop_duplicates()) if within else 1
        )

    keys = list(dict.fromkeys(by))
    others = [name for name in axes if name not in keys]
    keys += [name for name in others if table[name].nunique() > 1 and varies(name, keys)]
    partly_blank = [name for name in others if table[name].nunique() == 1 and table[name].hasnans]
    return keys + [name for name in partly_blank if varies(name, keys)]


def _refuse_twins(table: pd.DataFrame, place: list[str]) -> None:
    twins = table[table.duplicated(place, keep=False)]
    if len(twins):
        _, first = next(iter(twins.groupby(place, dropna=False)))
        differing = [str(name) for name in first if first[name].nunique(dropna=False) > 1]
        raise ValueError(
            f"table has several rows for one point of a curve, which differ in "
            f"{', '.join(differing)}. Name the column that tells them apart in by=, adding one "
            "with table.assign if need be"
        )


def _with_optima(table: pd.DataFrame, place: list[str]) -> pd.DataFrame:
    """The other methods' runs, each beside the proven bound on the same drop."""
    methods = set(table["method"]) if {"realization", "method"} <= set(table) else set()
    reference = next((method for method in OPTIMAL if method in methods), None)
    if reference is None or len(methods) == 1:
        raise ValueError(
            "y='gap' needs each run of 'exact' and of another method: give sweep both, and "
            "per_realization=True"
        )
    optima = table[table["method"] == reference]
    shared = [name for name in place if name != "method" and optima[name].notna().any()]
    bounds = optima[[*shared, "upper_bound"]].rename(columns={"upper_bound": "optimum"})
    runs = table[table["method"] != reference].merge(bounds, how="left", on=shared)
    if runs["optimum"].isna().any():
        raise ValueError(f"y='gap' needs a run of {reference!r} for every point and drop in table")
    if (runs["ee"] > runs["optimum"] * (1 + 1e-9)).any():
        raise ValueError(
            "y='gap' needs the same drops and model for every method, but a run in table beats its "
            "proven optimum. Give all the methods to one sweep"
        )
    return runs


def _from_runs(table: pd.DataFrame, point: list[str], y: str) -> pd.DataFrame:
    rows = []
    for values, runs in table.groupby(point, dropna=False, sort=False):
        if y == "gap" and "gap" not in runs:
            estimate = shortfall_percent(runs["ee"].to_numpy(), runs["optimum"].to_numpy())
            estimate = Estimate(*np.maximum(estimate, 0))  # No gap is negative.
        else:
            estimate = mean(runs[y].to_numpy(float))
        rows.append((*values, *estimate))
    return pd.DataFrame(rows, columns=[*point, *ENDS])


def _from_means(table: pd.DataFrame, point: list[str], y: str) -> pd.DataFrame:
    names = [f"{y}_mean" if f"{y}_mean" in table else y, f"{y}_low", f"{y}_high"]
    if y in ("ee", "mean") and names[0] not in set(table) - {"mean"}:
        names = ENDS
    if names[0] not in table:
        check.known(y, map(str, table), "column for y:")
    return table[point].join(table.reindex(columns=names).set_axis(ENDS, axis=1))


def points(table: pd.DataFrame, x: str, by: Sequence[str], y: str) -> pd.DataFrame:
    """A row per point: the columns that tell the curves apart, then `x`, and then `ENDS`.

    Those columns are `by`, and every other axis of the sweep that has several values.
    """
    for name in (x, *by):
        check.known(name, map(str, table), "column")
    if table[x].isna().any():
        raise ValueError(f"x must have a value in every row; {x} is missing in some")
    if x in by:
        raise ValueError(f"by must not hold x; got {x!r} in both")
    given, table = table, _axes_as_given(table, x)
    axes = [name for name in (*AXES, *_POWERS) if name in table and name != x]
    derived = [name for name in by if table[name].isna().all() and given[name].notna().any()]
    if derived:
        raise ValueError(f"by must name axes of the sweep; {derived[0]} follows from another")
    point = [*_keys(table, by, axes), x]
    place = [*point, "realization"] if "realization" in table else point
    _refuse_twins(table, place)

    if y == "gap" and "gap" not in table:
        return _from_runs(_with_optima(table, place), point, y)
    if "realization" not in table:
        return _from_means(table, point, y)
    check.known(y, map(str, table), "column for y:")
    return _from_runs(table, point, y)
