# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     notebook_metadata_filter: kernelspec,jupytext,-jupytext.text_representation.jupytext_version
#     text_representation:
#       extension: .py
#       format_name: percent
#       format_version: '1.3'
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Figs 9–11: EE against RF chains
#
# Every active antenna needs a radio-frequency (RF) chain, and chains are expensive. **How many are
# worth installing, if the aim is energy efficiency (EE)?**

# %% tags=["parameters"]
realizations: int = None  # drops per point; a re-run takes 200
seed: int = 0
output_dir: str = "results"  # gets each figure's PNG, PDF and CSV
antennas: int = 60
users: int = 50
rf_chains: list[int] = [5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60]
snr_db: list[float] = [0, 10, 20, 30]
uplink: str = "zf"  # or "mrc"
downlink: str = "zf"  # or "mrt"
radius_m: float = 1000
min_distance_m: float = 100
reference_distance_m: float = 100  # d0, which the paper does not give
path_loss_exponent: float = 3.8
shadowing_db: float = 8
population: int = 128  # N1, Algorithm 2's samples per iteration
learning_rate: float = 0.15  # alpha, its step

# %% [markdown]
# ## What the paper reports
#
# For 60 antennas and 50 users, it plots the EE that [Algorithm 2](sec5b_algorithm2.ipynb) reaches
# against the number of RF chains, at several signal-to-noise ratios (SNR). The EE rises, slows and
# then stays level beyond a threshold. The authors observe that the threshold is larger at higher
# SNR, and the same with perfect and with imperfect channel state information (CSI). They suggest
# reading a design off Fig. 10.
#
# (evidence-13)=
# ## Our figures
#
# The curves are Algorithm 2, and the crosses are [the proven optimum](structure.ipynb). The SNRs
# are our choice. The paper does not define its threshold, so a black tick marks ours: the first
# limit shown at which the optimum has 99% of its EE with no limit.
# [The explorer](ext_explorer.ipynb) reads a design off these curves for you.

# %% tags=["experiment"]
import numpy as np

from mimo_ee import sweep
from mimo_ee.pages import Page
from mimo_ee.report.tables import by_point, with_proofs


def experiment(antennas, rf_chains, **setting):
    """Solve every drop under each limit, and under none to compare."""
    limits = [antennas if n is None else n for n in np.ravel(rf_chains)]
    every_run = sweep(
        antennas=antennas,
        rf_chains=[*limits, antennas],
        **setting,
        csi=["perfect", "imperfect"],
        method=["algorithm2", "exact"],
        per_realization=True,
    )
    runs = by_point(every_run)
    table = runs.table()
    counts = table[["selected_antennas", "selected_users"]]
    losses = runs.losses(rf_chains=antennas)
    rows = with_proofs(table).join([counts, losses])
    rows = rows[rows.rf_chains.isin(limits)]
    return {
        "fig09": rows[rows.csi == "perfect"],
        "fig10": rows[rows.csi == "imperfect"],
        "fig11": rows,
    }


page = Page(globals(), "fig09_rf_chains")
results = page.run(experiment, units={"mean": "bit/J"})

# %% tags=["drawing"]
from mimo_ee import plot
from mimo_ee.report import plots


def thresholds(table):
    """For each curve that has one, the optimum's first point at 99%."""
    rows = table.query("method == 'exact' and lost <= 1")
    return rows.sort_values("rf_chains").groupby(["snr_db", "csi"]).first()


def mark(axes, table):
    ticks, look = thresholds(table), dict(ms=16, mew=2.5, zorder=4)
    ee = ticks["mean"] / 1e6
    axes.plot(ticks.rf_chains, ee, "k|", label="99% of no limit", **look)


def draw(name):
    """A curve for each SNR."""
    figure, axes = plots.panels(height=4.8)
    plot(results[name], "rf_chains", "snr_db", axes)
    plots.grey(axes, results.behind(name, "rf_chains"), "rf_chains")
    mark(axes, results[name])
    plots.legend(axes, below=True)
    return figure


def draw_pairs(name):
    """A panel for each SNR, with Algorithm 2 under each kind of CSI."""
    by_snr = results[name].groupby("snr_db")
    figure, _ = plots.panels(len(by_snr), height=2.7, sharex=True)
    for axes, (snr, rows) in zip(figure.axes, by_snr, strict=True):
        found = rows[rows.method == "algorithm2"]
        plot(found, "rf_chains", ["csi", "method"], axes)
        mark(axes, rows)
        axes.set(ylabel=f"At {plots.label('snr_db', snr)}")
    figure.supylabel(plots.EE, fontsize="medium")
    plots.legend(axes, below=True)
    return figure


# %% tags=["remove-input"]
from mimo_ee.report.optimum import against_the_optimum
from mimo_ee.report.prose import say, show_table, span


def show(figure, name, title):
    table = results[name]
    short = table.query("method == 'exact' and rf_chains == rf_chains.max() and lost > 1")
    if len(short):
        words = f"**{short.rf_chains.max()} chains are not enough:** the optimum loses up to "
        words += f"{short.lost.max():.0f}% against no limit."
    else:
        words = f"Of the limits shown, the threshold is {span(thresholds(table).rf_chains)} chains."
    results.show(figure, name, title, f"{words} {against_the_optimum(table)}")


show(draw("fig09"), "fig09", "Fig. 9: EE against the RF limit")
show(draw("fig10"), "fig10", "Fig. 10: EE against the RF limit")

# %% [markdown]
# (evidence-14)=
# Fig. 11 sets the two kinds of CSI side by side. We give each SNR a panel and a scale of its own,
# so that the ticks of a pair can be compared.

# %% tags=["remove-input"]
show(draw_pairs("fig11"), "fig11", "Fig. 11: perfect and imperfect CSI")

# %% [markdown]
# To the eye, a curve levels off once it is within 1% of the plot's *height* of its end. The table
# gives that threshold too, on our axes of Figs 9 and 10. We have not seen the paper's, and other
# axes would give other numbers. Both are for the optimum, as are the counts at the loosest limit.

# %% tags=["remove-input"]
import pandas as pd

optima = results["fig11"].query("method == 'exact'").sort_values("rf_chains")
height = optima.groupby("csi")["mean"].transform("max")
by_eye = optima.assign(lost=100 * optima["mean"] * optima.lost / (100 - optima.lost) / height)
last = optima.groupby(["snr_db", "csi"]).last()
columns = {
    "Chains, on our axes": thresholds(by_eye).rf_chains,
    "Chains, for 99%": thresholds(optima).rf_chains,
    "Antennas on": last.selected_antennas.round(),
    "Users served": last.selected_users.round(),
}
table = pd.DataFrame(columns, last.index).astype(object).fillna(f"over {last.rf_chains.max()}")
show_table(table.reset_index(names=["SNR (dB)", "CSI"]))
say(f"*{results.note()}.*")

# %% [markdown]
# ## Why they have this shape
#
# From here on, the text and its numbers are about the paper's setting, whatever the figures above
# were given.
#
# **The optimum cannot fall.** The number of chains $N_\text{RF}$ enters [(42)](#eq-42) only as a
# ceiling on the number of active antennas $M_1$, and the model charges nothing for an idle chain.
# Whatever was allowed with fewer chains is still allowed with more.
#
# **It levels off.** The EE is a rate $R$ over a power $P$. One more antenna adds some $\Delta R$,
# and by [(32)](#eq-32) a $\Delta P$ of a little over 1 W. It raises the EE only while
#
# \begin{equation*}
# \frac{\Delta R}{\Delta P} > \frac{R}{P},
# \end{equation*}
#
# that is, while the new watt earns more than the average watt. At first that is easy, since some
# 20 W of fixed power earn nothing. But $\Delta R$ shrinks. The antenna either adds to the array
# gain $M_1 - K_1$ of the $K_1$ served users, which sits inside the logarithm of [(10)](#eq-10), or
# makes room for another user, who is weaker than all those before. So each drop of users has a best
# $M_1$, and chains beyond it stay idle. The best $M_1$ differs from drop to drop, which rounds the
# corner of the mean curve.
#
# **The best $M_1$ falls with SNR, and then rises.** At high SNR more users are worth serving, and
# each needs an antenna. At low SNR the logarithm is nearly linear, so array gain keeps paying, and
# the cell again wants many antennas, for few users.
#
# On our axes the threshold seems to rise with SNR, because the same few percent are invisible on a
# low curve and plain on a high one. In percent, the lowest SNR needs the most chains.
#
# **CSI moves it little.** At high SNR, estimation errors [act like 3 dB less SNR](fig06_snr.ipynb),
# and the best number of antennas changes only slowly with SNR.
#
# ## Verdicts

# %% tags=["remove-input"]
from mimo_ee.verdicts.display import show_verdicts

show_verdicts(13, 14)

# %% [markdown]
# (run-fig09)=
# ## Run it yourself
#
# Change any of this page's settings, and the figures and the table above become your own run. Add
# the line `antenna_power_w = 0.3`, and predict where the ticks go. [`plan`](ext_explorer.ipynb)
# finds the exact count of chains, with an interval.

# %% tags=["remove-input"]
page.rerun("-p snr_db 20 -p antenna_power_w 0.3", results)
