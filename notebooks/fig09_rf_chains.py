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

# %% tags=["remove-cell"]
import pandas as pd

from mimo_ee.report import plots, published
from mimo_ee.report.notebook import Notebook, say, show_table
from mimo_ee.report.optimum import NEAR_PERCENT, against_the_optimum, shortfalls
from mimo_ee.report.prose import span
from mimo_ee.report.results import Results

notebook = Notebook(
    globals(),
    constants=True,
    learning=True,
    realizations=int | None,
    antennas=int,
    users=int,
    rf_chains=list[int],
    snr_db=list[float],
    uplink=str,
    downlink=str,
)


def enough(table):
    """For each curve that has one, the optimum's first point within 1% of no limit."""
    rows = table.query("method == 'exact' and lost <= 1").sort_values("rf_chains", kind="stable")
    return rows.groupby(["snr_db", "csi"]).first()


def draw(name, by):
    figure, axes = plots.panels(height=4.8)
    table = results[name]
    if len(ticks := enough(table)):
        look = {"markersize": 13, "markeredgewidth": 2.5, "zorder": 3, "label": "99% of no limit"}
        axes.plot(ticks.rf_chains, ticks["mean"] / 1e6, "k|", **look)
    if "csi" in by and shortfalls(table).max() <= NEAR_PERCENT:  # Crosses would only crowd it.
        table = table.query("method == 'algorithm2'")
    plots.curves(axes, table, "rf_chains", by, legend_below=True, behind=results.behind(name))
    return figure


def in_words(table):
    """Where the optimum comes within 1% of no limit, and where it does not."""
    last = table.query("method == 'exact' and rf_chains == rf_chains.max()")
    ticks, short, words = enough(table), last[last.lost > 1], []
    if len(ticks):
        words.append(
            "A black tick marks the first limit shown at which the optimum has 99% of its EE with "
            f"no limit: {span(ticks.rf_chains)} chains."
        )
    if len(short):
        which = f"On {len(short)} of the curves" if len(ticks) else "Here"
        words.append(
            f"**{which}, {last.rf_chains.max()} chains are not enough:** the optimum has only "
            f"{span((100 - short.lost) // 1, '{:.0f}%')} of its EE with no limit."
        )
    return " ".join([*words, against_the_optimum(table)])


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
#
# The curves are Algorithm 2, and the crosses are [the best selection there is](structure.ipynb).

# %% tags=["experiment"]
from mimo_ee.report.tables import with_proofs
from mimo_ee.study.sweeps import collect


def experiment(**setting):
    """Solve every drop under each limit, and under none to compare."""
    no_limit = setting["antennas"]
    limits = [limit or no_limit for limit in setting["rf_chains"]]
    setting["rf_chains"] = [*limits, no_limit]
    runs = collect(
        **setting,
        csi=["perfect", "imperfect"],
        method=["algorithm2", "exact"],
    )
    table = runs.table()
    counts = table[["selected_antennas", "selected_users"]]
    losses = runs.losses(rf_chains=no_limit)
    rows = with_proofs(table).join([counts, losses])
    rows = rows[rows.rf_chains.isin(limits)]
    return {
        "fig09": rows[rows.csi == "perfect"],
        "fig10": rows[rows.csi == "imperfect"],
        "fig11": rows,
    }


# %% tags=["remove-input"]
results = Results(notebook, experiment, ["fig09", "fig10", "fig11"])
caption = in_words(results["fig09"])
if not results.own:
    caption = f"{caption} The higher curves seem to level off later, yet their ticks come sooner."
title = "Fig. 9: EE against the RF limit"
results.show(draw("fig09", "snr_db"), "fig09", title, caption, csi="perfect")

# %% tags=["remove-input"]
caption = f"The same drops, with estimated channels. {in_words(results['fig10'])}"
title = "Fig. 10: EE against the RF limit"
results.show(draw("fig10", "snr_db"), "fig10", title, caption, csi="imperfect")

# %% tags=["remove-input"]
caption = "The gap from a solid curve to its dashed one is the cost of estimating the channels. "
if results.own:
    caption += against_the_optimum(results["fig11"])
else:
    caption += "More chains do not buy it back, and the ticks of a pair are at most a step apart."
title = "Fig. 11: perfect and imperfect CSI"
results.show(draw("fig11", ["snr_db", "csi"]), "fig11", title, caption)

# %% [markdown]
# The paper does not define where a curve "levels off", so the table measures it in two ways.

# %% tags=["remove-input"]
optima = results["fig11"].query("method == 'exact'").sort_values("rf_chains")


def thresholds(snr, kind, rows):
    missing = rows["mean"] * rows.lost / (100 - rows.lost)
    height, last = optima["mean"][optima.csi == kind].max(), rows.iloc[-1]

    def fewest(will_do):
        return rows.rf_chains[will_do].min() if will_do.any() else f"over {last.rf_chains}"

    return {
        "SNR": plots.label("snr_db", snr),
        "CSI": kind,
        "Chains, as plotted": fewest(missing <= 0.01 * height),
        "Chains, for 99%": fewest(rows.lost <= 1),
        "Antennas on": round(last.selected_antennas),
        "Users served": round(last.selected_users),
    }


show_table(pd.DataFrame(thresholds(*key, rows) for key, rows in optima.groupby(["snr_db", "csi"])))
loosest = plots.label("rf_chains", optima.rf_chains.max(), optima.antennas.max())
say(
    "*The first limit shown at which the optimum loses, against no limit, at most 1% of the plot's "
    "height (as plotted) or 1% of its own EE (for 99%). The last two columns are the optimum's "
    f"means with {loosest}. {results.note()}.*"
)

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
# To the eye the threshold rises with SNR, because the same few percent are invisible on a low
# curve and plain on a high one. In percent, the lowest SNR needs the most chains.
#
# **CSI moves it little.** At high SNR, estimation errors [act like 3 dB less SNR](fig06_snr.ipynb),
# and the best number of antennas changes only slowly with SNR.
#
# ## Verdicts

# %% tags=["remove-input"]
published.show_verdicts(13, 14)

# %% [markdown]
# (run-fig09)=
# ## Run it yourself
#
# Change any of this page's settings, and the figures and the table above become your own run. Add
# the line `antenna_power_w = 0.3`, and predict where the ticks go. [`plan`](ext_explorer.ipynb)
# finds the exact count of chains, with an interval.

# %% tags=["remove-input"]
notebook.rerun("fig09_rf_chains", "-p snr_db 20 -p antenna_power_w 0.3")
