"""A figure's table: one row per point, holding its setting and then `mean`, `low` and `high`."""

import pandas as pd

from mimo_ee.study.runs import FIELDS
from mimo_ee.study.tables import AVERAGED, Runs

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


def by_point(runs: pd.DataFrame) -> Runs:
    """Regroup the table of `sweep(per_realization=True)`, to compare its points drop by drop."""
    first = runs[runs.realization == 0]
    labels = first.loc[:, :"realization"].iloc[:, :-1].to_dict("records")
    values = runs.reindex(columns=FIELDS).to_numpy(float)
    return Runs(labels, values.reshape(len(labels), -1, len(FIELDS)))
