"""`plot`."""

from collections.abc import Hashable, Sequence

import pandas as pd
from matplotlib import rcParams
from matplotlib.axes import Axes
from pandas.api.types import is_numeric_dtype

from mimo_ee.drawing import looks, words
from mimo_ee.drawing.points import ENDS, OPTIMAL, points

CURVE, OPTIMUM = "curve", "optimum"
"""The `gid` of the lines that `plot` draws."""
_FIT_INSIDE = 4
"""A longer legend would cover curves in a journal's column, and goes above them."""
_BLACK = (0.0, 0.0, 0.0)
Case = tuple[tuple[str, Hashable], ...]
"""What tells one curve from the others: the name and the value of each such column."""


def _curves(table: pd.DataFrame, keys: list[str]) -> dict[Case, pd.DataFrame]:
    if not keys:
        return {(): table} if len(table) else {}
    return {
        tuple(pair for pair in zip(keys, values, strict=True) if pd.notna(pair[1])): rows
        for values, rows in table.groupby(keys, dropna=False, sort=False)
    }


def _without_method(case: Case) -> Case:
    return tuple(pair for pair in case if pair[0] != "method")


def _name(case: Case, antennas: int | None) -> str:
    """Matplotlib leaves a name out of the legend if it starts with an underscore."""
    return ", ".join(words.label(name, value, antennas) for name, value in case).lstrip("_")


def _optimum_name(table: pd.DataFrame, method: object) -> str:
    rows = table[table["method"] == method]
    is_open = rows.get("not_converged", pd.Series()).any() or not all(rows.get("converged", []))
    return words.UNPROVEN if is_open else words.label("method", method)


def _draw(
    ax: Axes, rows: pd.DataFrame, x: str, look: looks.Look, shade: float, **line: object
) -> None:
    import seaborn

    if is_numeric_dtype(rows[x]):
        rows = rows.sort_values(x)
    line = {**look, "markeredgecolor": look["color"], **line}
    seaborn.lineplot(rows, x=x, y="mean", estimator=None, sort=False, legend=False, ax=ax, **line)
    looks.intervals(ax, rows[x], rows["low"], rows["high"], look, shade)


def _draw_searches(
    ax: Axes, curves: dict[Case, pd.DataFrame], x: str, antennas: int | None
) -> dict[Case, looks.Colour]:
    """The first thing that tells the curves apart sets the colour, and the rest the dashes.

    Returns the colour of each case that has one, whatever the method.
    """
    earlier = sum(line.get_gid() == CURVE for line in ax.lines)
    hues = list(dict.fromkeys(case[:1] for case in curves))
    rests = list(dict.fromkeys(case[1:] for case in curves))
    coloured, shade = {}, 0.2 / max(len(curves), 1)  # However they overlap, the lines show.
    for index, (case, rows) in enumerate(curves.items()):
        look = looks.style(earlier + index)
        look["color"] = looks.style(earlier + hues.index(case[:1]))["color"]
        if "method" not in dict(case[:1]):
            coloured[_without_method(case)] = look["color"]
        dash = index if dict(case).keys() == {"method"} else rests.index(case[1:])
        line = {"linestyle": looks.DASHES[dash % len(looks.DASHES)], "gid": CURVE}
        _draw(ax, rows, x, look, shade, label=_name(case, antennas) or None, **line)
    return coloured


def _draw_optimum(ax: Axes, rows: pd.DataFrame, x: str, colour: looks.Colour) -> dict[str, object]:
    """Returns its look, for the legend."""
    look = looks.style(0)
    look.update({"color": colour, "marker": "+", "markersize": 0.65 * look["markersize"]})
    look["markeredgewidth"] *= 0.75
    width = rcParams["lines.linewidth"] / 1.5
    line = {"linestyle": ":", "linewidth": width, "markeredgecolor": _BLACK, "zorder": 3}
    _draw(ax, rows, x, look, 0, gid=OPTIMUM, **line)
    return {**look, **line, "color": _BLACK}


def plot(
    table: pd.DataFrame,
    x: str,
    by: str | Sequence[str] | None = None,
    ax: Axes | None = None,
    *,
    y: str = "ee",
) -> Axes:
    """Draw a sweep's table as curves with their 95% intervals, and return the axes.

    Rows that differ along any other axis of the sweep are never joined: each case gets a curve and
    a name. Beside other methods, the optimum is black crosses. Matplotlib's settings are left as
    they are. For an IEEE column, draw and save inside `with plt.style.context("mimo_ee.ieee"):`.

    Args:
        table: From `sweep`, with a row per point or per run, or read back from its CSV.
        x: The column along the horizontal axis.
        by: The column that sets the colours, or several, of which the rest set the dashes. It is
            needed only for a column of your own, or to choose that order.
        ax: Where to draw. None makes a new figure.
        y: "ee", drawn in Mbit/J; "gap", the mean EE's shortfall from the optimum in percent, which
            needs each run of "exact"; or another column, such as "evaluations". That has
            intervals if the table has a row per run, or columns such as `lost_low` and `lost_high`.
    """
    if not isinstance(table, pd.DataFrame) or table.empty:
        got = "an empty one" if isinstance(table, pd.DataFrame) else type(table).__name__
        raise ValueError(f"table must be a DataFrame, such as sweep returns; got {got}")
    if not (ax is None or isinstance(ax, Axes)):
        raise ValueError(f"ax must be one Matplotlib Axes; got {type(ax).__name__}")
    by = [by] if isinstance(by, str) else list(by or ())
    found = points(table, x, by, y)
    found[ENDS] /= 1e6 if y == "ee" else 1
    own_figure = ax is None
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(FigureClass=looks.Printable, layout="constrained").add_subplot()
        ax.grid(alpha=0.3)

    keys = list(found.columns[: -len(ENDS) - 1])
    optimal = pd.Series(False, found.index)
    if "method" in keys and not found["method"].isin(OPTIMAL).all():
        optimal = found["method"].isin(OPTIMAL)
    searches, shown = found[~optimal], keys
    if "method" in keys and searches["method"].nunique() == 1 and len(keys) > 1:
        shown = [name for name in keys if name != "method"]
        heading = words.label("method", searches["method"].iloc[0])
        ax.plot([], [], linestyle="none", label=f"Lines: {heading}")
    antennas = table["antennas"].max() if "antennas" in table else None
    coloured = _draw_searches(ax, _curves(searches, shown), x, antennas)

    for method, optima in found[optimal].groupby("method") if optimal.any() else ():
        for case, rows in _curves(optima, keys).items():
            look = _draw_optimum(ax, rows, x, coloured.get(_without_method(case), _BLACK))
        ax.plot([], [], label=_optimum_name(table, method), **look)  # type: ignore[arg-type]

    ax.set(xlabel=words.AXIS_LABELS.get(x, x), ylabel=words.AXIS_LABELS.get(y, y))
    names = ax.get_legend_handles_labels()[1]
    if own_figure and len(names) > _FIT_INSIDE:
        columns = 2 if max(map(len, names)) <= 26 else 1
        ax.legend(
            loc="lower center",
            bbox_to_anchor=(0.5, 1),
            frameon=False,
            ncols=columns,
            columnspacing=0.8,
            handlelength=2.2,
            handletextpad=0.4,
        )
    elif names:
        ax.legend()
    return ax
