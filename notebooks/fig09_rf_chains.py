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
#
# Figs 9, 10 and 11 come from the stored study. You can [run them yourself](#run-fig09) with other
# settings.

# %% tags=["parameters"]
realizations: int = 200  # user drops per point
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

# %% tags=["remove-cell"]
import pandas as pd

from mimo_ee.report import plots, published
from mimo_ee.report.notebook import Notebook, say, show_table
from mimo_ee.report.tables import as_curves

notebook = Notebook(
    globals(),
    constants=True,
    realizations=int,
    antennas=int,
    users=int,
    rf_chains=list[int],
    snr_db=list[float],
    uplink=str,
    downlink=str,
    population=int,
    learning_rate=float,
)


def draw(table, by, behind=None):
    """The curves, each with a tick at the fewest chains that give 99% of its last EE."""
    figure, axes = plots.panels(height=4.8)
    found = table.query("method == 'algorithm2'").sort_values("rf_chains", kind="stable")
    last = found.groupby(["snr_db", "csi"])["mean"].transform("last")
    ticks = found[found["mean"] >= 0.99 * last].groupby(["snr_db", "csi"]).first()
    look = {"markersize": 13, "markeredgewidth": 2.5, "zorder": 3, "label": "99% reached"}
    axes.plot(ticks.rf_chains, ticks["mean"] / 1e6, "k|", **look)
    shown = found if "csi" in by else table  # The optimum's crosses would crowd eight curves.
    plots.curves(axes, shown, "rf_chains", by, legend_below=True, behind=behind)
    return figure


# %% [markdown]
# ## What the paper reports
#
# For 60 antennas and 50 users, it plots the mean EE that [Algorithm 2](sec5b_algorithm2.ipynb)
# reaches against the number of chains, at several signal-to-noise ratios (SNR). The EE rises, slows
# and then stays level beyond a threshold. The authors observe that the threshold is larger at
# higher SNR, and the same with perfect and with imperfect channel state information (CSI). They
# suggest reading a design off Fig. 10, which [the explorer](ext_explorer.ipynb) does for you.
#
# ## Our figures

# %% tags=["remove-input"]
ee = published.table("fig09").query("method == 'algorithm2'")
ee = ee.set_index(["rf_chains", "snr_db"])["mean"]
share = ee[20] / ee[60]
caption = (
    f"At these four SNRs, 20 chains give {share.min():.0%} to {share.max():.0%} of the EE "
    "with all 60. The higher curves seem to level off later, yet they reach 99% of their final EE "
    "sooner (black ticks). The crosses mark the proven optimum."
)
figure = draw(published.table("fig09"), "snr_db")
notebook.show_stored(figure, "fig09", "Fig. 9: EE against the RF limit", caption, csi="perfect")

# %% tags=["remove-input"]
caption = "With estimated channels every curve is lower, and bends in much the same place."
figure = draw(published.table("fig10"), "snr_db")
notebook.show_stored(figure, "fig10", "Fig. 10: EE against the RF limit", caption, csi="imperfect")

# %% tags=["remove-input"]
caption = (
    "Each dashed curve levels off below its solid one. More chains do not buy back what "
    "estimation loses. The two ticks of a pair fall at the same limit, or "
    "at neighbouring ones."
)
figure = draw(published.table("fig11"), ["snr_db", "csi"])
notebook.show_stored(figure, "fig11", "Fig. 11: perfect and imperfect CSI", caption)

# %% [markdown]
# ## Why they have this shape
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
# the cell again wants many antennas, for few users. The paper does not define where a curve "levels
# off", so the table measures it in two ways.

# %% tags=["remove-input"]
curves = published.table("fig11").query("method == 'algorithm2'")
chosen = published.table("fig06_selection").query("rf_chains == antennas")
chosen = chosen.set_index(["snr_db", "csi"])


def thresholds(snr, kind, rows):
    ee = rows.set_index("rf_chains")["mean"].sort_index()
    missing, height = ee.iloc[-1] - ee, curves["mean"][curves.csi == kind].max()
    return {
        "SNR": plots.label("snr_db", snr),
        "CSI": kind,
        "Chains, as plotted": (missing <= 0.01 * height).idxmax(),
        "Chains, for 99%": (missing <= 0.01 * ee.iloc[-1]).idxmax(),
        "Antennas on": chosen.selected_antennas[snr, kind],
        "Users served": chosen.selected_users[snr, kind],
    }


show_table(pd.DataFrame(thresholds(*key, rows) for key, rows in curves.groupby(["snr_db", "csi"])))
say(
    "*The fewest chains, in steps of 5, that lose at most 1% of the plot's height (as plotted), "
    "or 1% of the curve's own EE (for 99%). The last two columns are means with no limit. "
    f"{published.run('fig11')}.*"
)

# %% [markdown]
# To the eye the threshold rises with SNR, because the same few percent are invisible on a low
# curve and plain on a high one. In percent, the lowest SNR needs the most chains.
#
# **CSI moves it little.** At high SNR, estimation errors [act like 3 dB less SNR](fig06_snr.ipynb),
# and the table shows how slowly the best number of antennas changes with SNR.
#
# ## Verdicts

# %% tags=["remove-input"]
published.show_verdicts(13, 14)

# %% [markdown]
# (run-fig09)=
# ## Run it yourself
#
# `sweep` solves every drop at every combination of its lists. `constants` passes on any model
# constant in this page's settings. Add the line `antenna_power_w = 0.3` there, and predict where
# the threshold goes. When you run it, the cell ends in a table of the mean EE in Mbit/J, and the
# three figures follow, with the stored study behind them in grey.

# %% tags=["own-run"]
from mimo_ee import sweep
from mimo_ee.report.parameters import constants

setting = dict(
    realizations=realizations,
    seed=seed,
    antennas=antennas,
    users=users,
    rf_chains=rf_chains,
    snr_db=snr_db,
    uplink=uplink,
    downlink=downlink,
    **constants(globals()),
    population=population,
    learning_rate=learning_rate,
)
# Proving the optimum is slow with an MRC uplink.
solvers = ["algorithm2", "exact"] if uplink == "zf" else ["algorithm2"]
table = sweep(**setting, csi=["perfect", "imperfect"], method=solvers)

found = table[table.method == "algorithm2"]
means = found.pivot_table("ee_mean", "rf_chains", ["csi", "snr_db"])
(means / 1e6).round(1)

# %% tags=["remove-input", "own-run"]
rows = as_curves(table[table.csi == "perfect"])
figure = draw(rows, "snr_db", behind=published.table("fig09"))
caption = (
    "Colour is Algorithm 2 at your settings, and grey the stored study at the paper's. "
    "Compare where they level off, as well as how high."
)
title = "Fig. 9, your run: EE against the RF limit"
notebook.show(figure, "fig09", rows, title, caption, used=[setting], csi="perfect")

# %% tags=["remove-input", "own-run"]
rows = as_curves(table[table.csi == "imperfect"])
figure = draw(rows, "snr_db", behind=published.table("fig10"))
caption = "The same drops with estimated channels, against the stored study in grey."
title = "Fig. 10, your run: EE against the RF limit"
notebook.show(figure, "fig10", rows, title, caption, used=[setting], csi="imperfect")

# %% tags=["remove-input", "own-run"]
figure = draw(as_curves(table), ["snr_db", "csi"], behind=published.table("fig11"))
caption = "The drop from a solid curve to its dashed one is the cost of estimating the channels."
title = "Fig. 11, your run: perfect and imperfect CSI"
notebook.show(figure, "fig11", as_curves(table), title, caption, used=[setting])

# %% [markdown]
# When run, the next cell lists the ticks: the fewest chains in `rf_chains` that give 99% of the
# final EE. [`plan`](ext_explorer.ipynb) finds the exact count, with an interval.

# %% tags=["own-run"]
enough = means >= 0.99 * means.iloc[-1]
enough.idxmax().unstack("csi")

# %% tags=["remove-input"]
notebook.rerun("fig09_rf_chains", "-p snr_db 20 -p antenna_power_w 0.3")
