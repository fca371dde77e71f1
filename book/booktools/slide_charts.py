"""The slides' results: charts with one finding each, for the back of a room, and their numbers."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mimo_ee import Cell, System, energy_efficiency, plot
from mimo_ee.report import plots, published
from mimo_ee.verdicts.findings import peak_gains

LIMIT = 15
"""The RF chains of the homework's cell."""
DEMANDS = {
    "none": "Strong users only",
    "nu=0.25": "Everyone, strong users more",
    "turns": "Equal airtime",
    "bits": "Equal bits",
}
KNOBS = {"select": "Selection", "pilots, equal": "Pilot length", "power, equal": "Power control"}


def _panel() -> tuple[Figure, Axes]:
    """So few inches that the book's type is large once they fill a slide."""
    figure, axes = plots.panels()
    figure.set_size_inches(7.6, 3.3)
    return figure, axes


def _curves(rows: pd.DataFrame, x: str, by: str, y: str, ylabel: str) -> tuple[Figure, Axes]:
    """`plot`, with its legend beside the panel."""
    figure, axes = _panel()
    plot(rows, x, by, axes, y=y).set_ylabel(ylabel)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False, fontsize="medium")
    return figure, axes


def _limits() -> pd.DataFrame:
    """Fig. 6, with the percentage that each limit loses."""
    rows = published.table("fig06").query("method == 'algorithm2'")
    free = rows[rows.rf_chains == rows.antennas].set_index("snr_db")["mean"]
    return rows.assign(lost=100 * (1 - rows["mean"] / rows.snr_db.map(free)))


def _schedules() -> pd.DataFrame:
    rows = published.table("fairness").query("design == 'paper'")
    return rows.set_index("policy").loc[list(DEMANDS)]


def fig6_upper() -> Figure:
    """EE against SNR for five limits on the RF chains. The curves start together."""
    figure, _ = _curves(_limits(), "snr_db", "rf_chains", "ee", "EE (Mbit/J)")
    return figure


def fig6_lower() -> Figure:
    """The percentage of the EE that each limit loses. It is largest at the lowest SNR."""
    figure, _ = _curves(_limits(), "snr_db", "rf_chains", "lost", "EE lost to the limit (%)")
    return figure


def fig12() -> Figure:
    """EE against the transmit power. The paper's method lies far above the earlier design."""
    table = published.table("fig12")
    ours = table.query("method == 'algorithm2' and allocation == 'equal'")
    theirs = table.query("method == 'bjornson'")
    rows = pd.concat([ours.assign(by="The paper's method"), theirs.assign(by="Björnson et al.")])
    rows = rows[["rho", "by", "mean", "low", "high"]]  # Or the legend would name the methods too.
    figure, axes = _curves(rows, "rho", "by", "ee", "EE (Mbit/J)")
    axes.set(xscale="log", ylim=(0, None))
    axes.xaxis.set_major_formatter("{x:g}")
    return figure


def equal_service() -> Figure:
    """Most of the gain survives serving everyone. Little of it survives serving them equally."""
    figure, axes = _panel()
    rows = _schedules()
    bars = axes.barh(list(DEMANDS.values()), rows.gain, xerr=rows.gain_high - rows.gain)
    axes.bar_label(bars, fmt="{:.0f}%", padding=6, size="x-large", weight="bold")
    axes.set_xlabel("Gain in EE over Björnson et al. (%)")
    axes.grid(visible=False)
    axes.margins(x=0.2)
    axes.invert_yaxis()
    return figure


def pilots() -> Figure:
    """The EE lost to estimation falls steeply as the pilots lengthen, and then slowly rises."""
    rows = published.table("knobs_pilots").query("snr_db in (-10, 10, 30)")
    figure, axes = _curves(rows, "pilot_symbols", "snr_db", "mean", "EE lost to estimation (%)")
    axes.set(xscale="log", xlabel="Uplink pilot symbols", ylim=(0, None))
    axes.set_xticks(ticks := [5, 10, 20, 50, 100, 200, 500], map(str, ticks))
    return figure


def knobs() -> Figure:
    """What selection, pilot length and power control each gain alone, at one radiated total."""
    rows = published.table("knobs").query(f"csi == 'imperfect' and rf_chains == {LIMIT}")
    rows = rows[rows.design.isin(list(KNOBS))]
    ends = {"mean": "", "low": "_low", "high": "_high"}
    rows = rows.assign(**{end: 1 + rows[f"gain_at_equal_total{ends[end]}"] / 100 for end in ends})
    rows = rows.replace({"design": KNOBS})
    figure, axes = _curves(rows, "snr_db", "design", "mean", "EE grows by")
    axes.set_yscale("log")
    axes.set_yticks(ticks := [1, 2, 5, 10], [f"×{tick}" for tick in ticks])
    axes.minorticks_off()
    return figure


def hill() -> Figure:
    """The EE for each count of antennas and users is a broad hill, with a slanting ridge."""
    figure, axes = _panel()
    system, gains = System(), np.sort(Cell().draw_gains(0))[::-1]
    ee = np.full((len(gains) + 1, system.antennas + 1), np.nan)
    for k, m in np.ndindex(ee.shape):
        if 0 < k < m:
            ee[k, m] = energy_efficiency(system, gains, range(k), m) / 1e6
    figure.colorbar(axes.imshow(ee, "viridis", origin="lower", aspect="auto"), label="EE (Mbit/J)")
    axes.contour(ee, 10, colors="w", linewidths=0.6)
    users, antennas = np.unravel_index(np.nanargmax(ee), ee.shape)
    axes.plot(antennas, users, "w*", markeredgecolor="k", markersize=18)
    axes.axvline(LIMIT + 0.5, color="k", linestyle="--")
    axes.text(LIMIT + 1.5, 45, f"Limit of {LIMIT} RF chains")
    axes.set(xlabel="Active antennas, M₁", ylabel="Served users, K₁")
    axes.grid(visible=False)
    return figure


CHARTS = {
    draw.__name__: draw
    for draw in (fig6_upper, fig6_lower, fig12, equal_service, pilots, knobs, hill)
}


def numbers() -> dict[str, str]:
    """What the slides quote from the stored study, rounded."""
    lost = _limits().query(f"rf_chains == {LIMIT}").set_index("snr_db").lost
    schedules = _schedules()
    weak = published.table("knobs_pilots").query("snr_db == -10").set_index("pilot_symbols")["mean"]
    losses = published.table("readings_csi_loss")
    all_send = losses.query(f"reading == 'All send pilots' and rf_chains == {LIMIT}")
    return {
        "limit": f"{LIMIT}",
        "drops": f"{published.sample('fig06').realizations:,}",
        "lost_weak": f"{lost[-10]:.0f}%",
        "lost_strong": f"{lost[50]:.0f}%",
        "verdict": published.table("claims").set_index("claim").verdict[8],
        "served": f"{schedules.served['none']:.0%}",
        **{f"gain_{name.partition('=')[0]}": f"{schedules.gain[name]:.0f}%" for name in DEMANDS},
        "gain_all_send": f"{peak_gains()['All send pilots']:.0f}%",
        "short_pilots": f"{weak.index.min():.0f}",
        "short_pilots_lose": f"{weak[weak.index.min()]:.0f}%",
        "all_send_lose": f"{all_send.set_index('snr_db')['mean'][-10]:.0f}%",
        "best_pilots": f"{weak.idxmin():.0f}",
        "best_pilots_lose": f"{weak.min():.0f}%",
    }
