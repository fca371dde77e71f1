"""A figure's table: one row per point, holding its setting and then `mean`, `low` and `high`."""

from collections.abc import Sequence

import pandas as pd
from pandas.api.types import is_numeric_dtype

from mimo_ee.study.tables import AVERAGED

_ENDS = {"ee_mean": "mean", "ee_low": "low", "ee_high": "high"}
_SUMMARIES = ["realizations", *AVERAGED, "not_converged", "upper_bound"]


def as_curves(table: pd.DataFrame) -> pd.DataFrame:
    """The EE in a table from `sweep`, in a figure's columns. A figure's table comes back as it is.

    >>> from mimo_ee import sweep
    >>> list(as_curves(sweep(method="exact", realizations=2, jobs=1)))[-4:]
    ['method', 'mean', 'low', 'high']
    """
    if set(_ENDS.values()) <= set(table):
        return table
    if not set(_ENDS) <= set(table):
        raise ValueError(
            "table must have the columns ee_mean, ee_low and ee_high, or mean, low and high; "
            f"got {', '.join(map(str, table))}"
        )
    return table.drop(columns=_SUMMARIES, errors="ignore").rename(columns=_ENDS)


def with_proofs(table: pd.DataFrame) -> pd.DataFrame:
    """`as_curves`, and then how many runs did not converge, and the mean of the proven bounds."""
    return as_curves(table).join(table[["not_converged", "upper_bound"]])


def counterpart(curve: pd.DataFrame, stored: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """The rows of `stored` to compare with one curve: none, if nothing there is comparable.

    The method, the CSI, the beams and any word in `by` must be the same. A number in `by` takes the
    nearest stored value, and no RF limit matches no RF limit whatever the array's size.
    """
    first = curve.iloc[0]
    for name in dict.fromkeys([*by, "method", "csi", "uplink", "downlink"]):
        if name not in stored or name not in curve or stored.empty:
            continue
        wanted, values = first[name], stored[name]
        if name == "rf_chains" and wanted >= curve["antennas"].max():
            wanted = values.max()
        if is_numeric_dtype(values):
            wanted = values.iloc[(values - wanted).abs().argmin()]
        stored = stored[values == wanted]
    return stored
