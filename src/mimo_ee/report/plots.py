"""One look for every figure: its panels, its words, and curves with their intervals."""

import io
from collections.abc import Sequence
from typing import Literal, TypedDict, overload

import matplotlib.style
import numpy as np
import pandas as pd
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

from mimo_ee.report.tables import as_curves, counterpart

_COLOUR_BLIND = "0173b2 de8f05 029e73 d55e00 cc78bc 56b4e9 ca9161 949494"  # seaborn's palette
COLOURS = [to_rgb(f"#{code}") for code in _COLOUR_BLIND.split()]
_THEME = {
    "axes.prop_cycle": cycler(color=COLOURS),
    "font.family": "DejaVu Sans",
    **dict.fromkeys(("font.size", "axes.labelsize", "axes.titlesize"), 12.6),
    **dict.fromkeys(("legend.fontsize", "xtick.labelsize", "ytick.labelsize"), 11.55),
    **dict.fromkeys(("xtick.major.size", "ytick.major.size"), 6),
    **dict.fromkeys(("xtick.bottom", "ytick.left"), False),
    "axes.linewidth": 1.25,
    "grid.linewidth": 1,
    "legend.frameon": True,
    "patch.edgecolor": "white",
    "patch.force_edgecolor": True,
}
"""On top of Matplotlib's copy of seaborn's style. seaborn itself takes a second to import."""
GREY = "0.62"
MARKERS = "osD^vPX*"
EE = "Energy efficiency (Mbit/J)"
STORED = "Stored study"
UNPROVEN = "Best found (proof open)"
AXIS_LABELS = {
    "snr_db": "SNR (dB)",
    "rf_chains": "RF chains available",
    "antennas": "Antennas, M",
    "users": "Users, K",
    "rho": "Transmit power parameter ρ",
    "tx_power_w": "Transmit power per user (W)",
}
_FORMS = {
    "snr_db": "{:g} dB",
    "rf_chains": "RF {}",
    "csi": "{} CSI",
    "antennas": "{} antennas",
    "users": "{} users",
    "realizations": "{:,} realizations",
    "seed": "seed {}",
    "rho": "ρ = {:g}",
}
_WORDS = {
    "algorithm1": "Algorithm 1",
    "algorithm2": "Algorithm 2",
    "annealing": "Simulated annealing",
    "exhaustive": "Exhaustive search",
    "exact": "Proven optimum (ours)",
    "equal": "Equal power",
    "gain": "Power ∝ β",
    "inverse_gain": "Power ∝ 1/β",
    "inverse_norm": "Power ∝ 1/‖g‖²",
}


class Look(TypedDict):
    """Keyword arguments for `Axes.plot`."""

    color: tuple[float, float, float]
    marker: str
    markersize: float
    markerfacecolor: str
    markeredgewidth: float


class _Figure(Figure):
    """A figure that a notebook shows when a cell ends in it, with or without pyplot."""

    def _repr_png_(self) -> bytes:
        self.savefig(buffer := io.BytesIO(), format="png", facecolor="white")
        return buffer.getvalue()


def label(name: str, value: object, antennas: int | None = None) -> str:
    """A parameter's value in a reader's words.

    >>> label("snr_db", -10.0), label("rf_chains", 60, antennas=60), label("shadowing_db", 3.0)
    ('−10 dB', 'no RF limit', 'shadowing_db = 3')
    """
    if name == "rf_chains" and (value is None or (antennas and float(str(value)) >= antennas)):
        return "no RF limit"
    if name in ("realizations", "users") and value == 1:
        return f"one {name.removesuffix('s')}"
    if name in _FORMS:
        text = _FORMS[name].format(value)
    elif value is None or isinstance(value, str):
        text = _WORDS.get(str(value), str(value))
    else:
        text = f"{name} = {value:g}"
    return text.replace("-", "−")


@overload
def panels(  # type: ignore[overload-overlap]
    rows: Literal[1] = 1, height: float = 4.2, **layout: object
) -> tuple[Figure, Axes]: ...
@overload
def panels(rows: int, height: float = 4.2, **layout: object) -> tuple[Figure, Sequence[Axes]]: ...
def panels(
    rows: int = 1, height: float = 4.2, **layout: object
) -> tuple[Figure, Axes | Sequence[Axes]]:
    """A figure of stacked panels, which stay legible on a phone. `layout` goes to `subplots`."""
    matplotlib.style.use(["seaborn-v0_8-whitegrid", _THEME])
    figure = _Figure(figsize=(7, height * (1 + 0.75 * (rows - 1))), layout="constrained")
    return figure, figure.subplots(rows, **layout)  # type: ignore[call-overload]


def style(index: int) -> Look:
    """Open markers that shrink from curve to curve, so that curves on top of each other show."""
    return {
        "color": COLOURS[index % len(COLOURS)],
        "marker": MARKERS[index % len(MARKERS)],
        "markersize": max(9 - 0.8 * index, 6),
        "markerfacecolor": "none",
        "markeredgewidth": 1.4,
    }


def intervals(axes: Axes, x: pd.Series, low: pd.Series, high: pd.Series, look: Look) -> None:
    """Draw intervals as a band and as bars, capped at a lone point. One realization gets none."""
    finite = np.isfinite(low) & np.isfinite(high)
    x, low, high, colour = x[finite], low[finite], high[finite], look["color"]
    axes.fill_between(x, low, high, color=colour, alpha=0.15, linewidth=0)
    axes.vlines(x, low, high, color=colour, linewidth=1)
    for end in (low, high) if len(x) == 1 else ():
        axes.plot(x, end, "_", color=colour, markersize=look["markersize"] + 4, markeredgewidth=1)


def _name(rows: pd.DataFrame, by: Sequence[str]) -> str:
    antennas = rows["antennas"].max() if "antennas" in rows else None
    return ", ".join(label(column, rows[column].iloc[0], antennas) for column in by)


def _stored_curves(
    axes: Axes, stored: pd.DataFrame, ours: list[pd.DataFrame], x: str, by: list[str], unit: float
) -> None:
    """Draw in grey the counterpart of each of our curves, with its marker if it is the same case.

    A counterpart that is only the nearest case gets a name of its own.
    """
    markers = {_name(rows, by): style(index)["marker"] for index, rows in enumerate(ours)}
    found = (counterpart(rows, stored, by) for rows in ours)
    theirs = {_name(rows, by): rows.sort_values(x) for rows in found if len(rows)}
    spare = iter("x12*34" * len(theirs))
    if theirs.keys() & markers.keys():
        axes.plot([], [], color=GREY, linewidth=3, alpha=0.6, label=STORED)
    for name, rows in theirs.items():
        (line,) = axes.plot(rows[x], rows["mean"] / unit, color=GREY, alpha=0.6, zorder=1)
        line.set(linewidth=3, markersize=6, markeredgecolor="0.35", gid="stored")
        line.set_marker(markers.get(name) or next(spare))
        if name not in markers:
            line.set_label(f"{STORED}, {name}")


def shows_stored(axes: Axes) -> bool:
    """Whether `curves` found a stored curve to draw on these axes."""
    return any(line.get_gid() == "stored" for line in axes.lines)


def curves(
    axes: Axes,
    table: pd.DataFrame,
    x: str,
    by: str | Sequence[str] = (),
    ylabel: str = EE,
    unit: float = 1e6,
    legend_below: bool = False,
    *,
    behind: pd.DataFrame | None = None,
) -> None:
    """Draw a table against `x`: a curve and its 95% intervals for each value of `by`.

    Rows from an optimal method become black crosses, joined by dots in their curve's colour.
    Imperfect CSI is dashed beside perfect CSI.

    Args:
        table: From `sweep`, or any with the columns `mean`, `low` and `high`.
        unit: What the values are divided by.
        behind: A stored table of the same quantity. Its nearest cases are drawn in grey.
    """
    by = [by] if isinstance(by, str) else list(by)
    table = as_curves(table).sort_values(x, kind="stable", ignore_index=True)
    methods = table["method"] if "method" in table else pd.Series("", table.index)
    optimal = methods.isin(["exact", "exhaustive"]) & (methods.nunique() > 1)
    drawn = table if "method" in by else table[~optimal]
    groups = [rows for _, rows in drawn.groupby(by, sort=False)] if by else [drawn]

    for index, rows in enumerate(groups):
        look, first = style(index), rows.iloc[0]
        if by[1:2] == ["csi"]:  # A pair of curves shares its colour.
            look["color"] = style(list(table[by[0]].unique()).index(first[by[0]]))["color"]
        dashes = "--" if "csi" in by and first["csi"] == "imperfect" else "-"
        (line,) = axes.plot(rows[x], rows["mean"] / unit, dashes, label=_name(rows, by), **look)
        if len(groups) > 3 and len(rows) > 5:  # Many curves take turns, so markers do not pile up.
            line.set_markevery((index % 3, 3))
        intervals(axes, rows[x], rows["low"] / unit, rows["high"] / unit, look)
        best = table[optimal & (table[by] == first[by]).all(axis=1)].drop(
            rows.index, errors="ignore"
        )
        axes.plot(best[x], best["mean"] / unit, ":", color=look["color"], linewidth=1)
    for method, rows in table.drop(drawn.index).groupby(methods):
        unproven = "not_converged" in rows and rows.not_converged.any()
        name = UNPROVEN if unproven else label("method", method)
        axes.plot(rows[x], rows["mean"] / unit, "k+", markersize=5, label=name)
    if behind is not None:
        _stored_curves(axes, as_curves(behind), groups, x, by, unit)
    if table[x].nunique() == 1 and not any(map(shows_stored, axes.figure.axes)):
        axes.set_xticks(table[x].unique())

    axes.set(xlabel=AXIS_LABELS.get(x, x), ylabel=ylabel)
    axes.label_outer()
    legend(axes, below=legend_below)


def legend(axes: Axes, below: bool = False) -> None:
    """Name the curves: inside the panel, or once below the whole figure."""
    handles, names = axes.get_legend_handles_labels()
    figure = axes.get_figure()
    if names and not below:
        axes.legend(fontsize="small")
    elif names and figure and not figure.legends:
        columns = 3 if max(map(len, names)) <= 22 else 2
        figure.legend(handles, names, loc="outside lower center", ncols=columns, fontsize="small")
