"""One look for every figure."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure

COLOURS = [sns.color_palette("colorblind")[i] for i in (0, 1, 2, 3, 4, 9, 5, 7)]
MARKERS = "osD^vPX*"
EE = "Energy efficiency (Mbit/J)"
AXIS_LABELS = {
    "snr_db": "SNR (dB)",
    "rf_chains": "RF chains available",
    "antennas": "Antennas, M",
    "users": "Users, K",
    "rho": "Transmit power parameter ρ",
    "tx_power_w": "Transmit power a user (W)",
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


def label(name: str, value: Any, antennas: int | None = None) -> str:
    """A parameter's value in a reader's words.

    >>> label("snr_db", -10.0), label("rf_chains", 60, antennas=60)
    ('−10 dB', 'no RF limit')
    """
    if name == "rf_chains":
        return "no RF limit" if value is None or (antennas and value >= antennas) else f"RF {value}"
    forms = {
        "snr_db": "{:g} dB",
        "csi": "{} CSI",
        "antennas": "{} antennas",
        "users": "{} users",
        "realizations": "{:,} realizations",
        "seed": "seed {}",
        "rho": "ρ = {:g}",
    }
    text = forms[name].format(value) if name in forms else _WORDS.get(value, str(value))
    return text.replace("-", "−")


def panels(rows: int = 1, height: float = 4.2, **layout: Any) -> tuple[Figure, Any]:
    """A figure of stacked panels, which stay legible on a phone. Its background is opaque."""
    sns.set_theme(style="whitegrid", palette=COLOURS, font="DejaVu Sans", font_scale=1.05)
    figure = Figure(figsize=(7, height * (1 + 0.75 * (rows - 1))), layout="constrained")
    return figure, figure.subplots(rows, **layout)


def style(index: int) -> dict[str, Any]:
    """Open markers that shrink from curve to curve, so that curves on top of each other show."""
    return {
        "color": COLOURS[index % len(COLOURS)],
        "marker": MARKERS[index % len(MARKERS)],
        "markersize": max(11 - 1.2 * index, 5),
        "markerfacecolor": "none",
        "markeredgewidth": 1.4,
    }


def curves(
    axes: Axes,
    table: pd.DataFrame,
    x: str,
    by: Sequence[str],
    ylabel: str = EE,
    unit: float = 1e6,
    legend_below: bool = False,
) -> None:
    """Draw `Runs.curves()` against `x`: a curve and its 95% band for each value of `by`.

    Rows from an optimal method become black crosses. Imperfect CSI is dashed beside perfect CSI.
    """
    table = table.sort_values(x, kind="stable")
    optimal = table["method"].isin(["exact", "exhaustive"]) & (table["method"].nunique() > 1)
    for index, (key, rows) in enumerate(table[~optimal].groupby(list(by), sort=False)):
        values = dict(zip(by, key, strict=True))
        name = ", ".join(label(*item, rows["antennas"].max()) for item in values.items())
        dashes = "--" if values.get("csi") == "imperfect" else "-"
        look = style(index)
        if len(by) > 1 and by[1] == "csi":  # A pair of curves shares its colour.
            look["color"] = style(list(table[by[0]].unique()).index(key[0]))["color"]
        axes.plot(rows[x], rows["mean"] / unit, dashes, label=name, **look)
        band = rows["low"] / unit, rows["high"] / unit
        axes.fill_between(rows[x], *band, color=look["color"], alpha=0.25, linewidth=0)
    for method, rows in table[optimal].groupby("method"):
        axes.plot(rows[x], rows["mean"] / unit, "k+", markersize=5, label=label("method", method))
    axes.set(xlabel=AXIS_LABELS[x], ylabel=ylabel)
    axes.label_outer()
    figure = axes.get_figure()
    if not legend_below:
        axes.legend(fontsize="small")
    elif figure and not figure.legends:
        figure.legend(
            *axes.get_legend_handles_labels(), loc="outside lower center", ncols=3, fontsize="small"
        )
