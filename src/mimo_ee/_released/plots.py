"""`plots.curves` and `plots.COLOURS`, on top of `plot`."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.axes import Axes

from mimo_ee.drawing.curves import plot
from mimo_ee.drawing.points import ENDS
from mimo_ee.report import plots
from mimo_ee.report.tables import as_curves

COLOURS = plots.colours()


def _drawn(table: pd.DataFrame, x: str, by: list[str], unit: float) -> pd.DataFrame:
    """Only `by` and the method told curves apart, so the other axes are left out."""
    table = as_curves(table)
    place = [name for name in dict.fromkeys([x, *by, "method"]) if name in table]
    kept = table.columns.intersection([*place, *ENDS, "not_converged", "antennas"])
    table = table[kept].drop_duplicates(place).sort_values(x, kind="stable")
    return table.assign(**{end: table[end] / unit for end in ENDS})


def curves(
    axes: Axes,
    table: pd.DataFrame,
    x: str,
    by: str | Sequence[str] = (),
    ylabel: str = plots.EE,
    unit: float = 1e6,
    legend_below: bool = False,
    *,
    behind: pd.DataFrame | None = None,
) -> None:
    """Draw a table, divided by `unit`, over the same cases of a stored one."""
    by = [by] if isinstance(by, str) else list(by)
    if len(table):
        plot(_drawn(table, x, by, unit), x, by, axes, y="mean")
    if behind is not None:
        for name in {*by, "antennas", "users", "csi", "uplink", "downlink"} & {*table} & {*behind}:
            behind = behind[behind[name].isin(table[name])]
        behind = behind[behind[x].between(table[x].min(), table[x].max())]
        plots.grey(axes, _drawn(behind, x, by, unit), x, [n for n in by if n in behind], "mean")
    axes.set(ylabel=ylabel)
    axes.label_outer()
    plots.legend(axes, below=legend_below)
