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
# # The four uplink/downlink pairs
#
# *Our addition.* On each link the base station has two kinds of beamforming. It can cancel
# interference by zero-forcing (ZF). Or it can ignore interference and collect as much signal as it
# can: maximum-ratio combining (MRC) on the uplink, and maximum-ratio transmission (MRT) on the
# downlink. **Which of the four pairs gives the most energy efficiency (EE)?**

# %% tags=["parameters"]
realizations: int = None  # drops per point; a re-run takes 200
seed: int = 0
output_dir: str = "results"  # gets each figure's PNG, PDF and CSV
antennas: int = 60
users: int = 50
rf_chains: int = 15  # None for no limit
snr_db: list[float] = [-10, 0, 10, 20, 30, 40, 50]
csi: str = "imperfect"  # or "perfect"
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
# It derives [rates](sec3a_rate_bounds.ipynb) and [powers](sec4a_power_model.ipynb) for all four
# pairs, and plots only ZF/ZF, remarking that the others can be treated alike.
#
# ## Our figure
#
# We run all four at the setting of its Fig. 2, against the signal-to-noise ratio (SNR). Each is
# named uplink/downlink. A realization, or *drop*, is one random placement of the users.

# %% tags=["experiment"]
import pandas as pd

from mimo_ee import sweep
from mimo_ee.pages import Page
from mimo_ee.report import plots
from mimo_ee.report.tables import by_point, with_proofs


def experiment(**setting):
    """Solve every drop with each pair, and MRC/MRT 10 dB further."""
    setting["method"] = ["algorithm2", "exact"]
    table = sweep(**setting, uplink=["zf", "mrc"], downlink=["zf", "mrt"])
    table["pair"] = (table.uplink + "/" + table.downlink).str.upper()

    levels = sorted(set(table.snr_db))
    setting["snr_db"] = [*levels[-4:], levels[-1] + 10]
    setting["csi"] = ["perfect", "imperfect"]
    setting |= dict(uplink="mrc", downlink="mrt", per_realization=True)
    return {
        "four_pairs": with_proofs(table),
        "four_pairs_gap": pd.DataFrame(worst_points(table)),
        "four_pairs_trap": by_point(sweep(**setting)).gaps("exact"),
    }


def worst_points(table):
    """For each pair, the SNR at which Algorithm 2 is furthest short."""
    for pair, rows in table.groupby("pair", sort=False):
        found = rows[rows.method == "algorithm2"].set_index("snr_db")
        best = rows[rows.method == "exact"].set_index("snr_db")
        short = 100 * (1 - found.ee_mean / best.upper_bound)
        short = short.clip(lower=0).round(9).fillna(0)
        snr = short.idxmax()
        yield {
            "Pair": pair,
            "SNR": plots.label("snr_db", snr),
            "Shortfall (%)": short[snr],
            "Its users": found.selected_users[snr],
            "The optimum's": best.selected_users[snr],
        }


page = Page(globals(), "four_pairs")
units = {"mean": "bit/J", "four_pairs_trap.mean": "%"}
results = page.run(experiment, units)

# %% tags=["drawing"]
from mimo_ee import plot


def optima(table):
    """The optimum's EE, with a column for each pair."""
    rows = table.query("method == 'exact'")
    return rows.pivot(index="snr_db", columns="pair", values="mean")


def draw(name):
    """The EE of each pair, above its optimum as a share of ZF/ZF's."""
    figure, (upper, lower) = plots.panels(2, sharex=True)
    plot(results[name], "snr_db", "pair", upper)
    plots.grey(upper, results.behind(name, "snr_db"), "snr_db")
    best = results[name].query("method == 'exact'")
    zero_forcing = best.snr_db.map(optima(best)["ZF/ZF"])
    best = best.assign(share=100 * best["mean"] / zero_forcing)
    plot(best, "snr_db", "pair", lower, y="share")
    lower.set(ylabel="Optimum, in % of ZF/ZF's", ylim=(0, None))
    plots.legend(upper, below=True)
    return figure


def draw_trap(name):
    figure, axes = plots.panels(height=3.4)
    plot(results[name], "snr_db", "csi", axes, y="mean")
    plots.grey(axes, results.behind(name, "snr_db"), "snr_db", y="mean")
    axes.set(ylabel="Shortfall (%)")
    plots.legend(axes)
    return figure


# %% tags=["remove-input"]
from mimo_ee.report import published
from mimo_ee.report.optimum import against_the_optimum
from mimo_ee.report.prose import say, show_table

ee = optima(results["four_pairs"])
near = {snr: ee.columns[row >= 0.99 * row.max()] for snr, row in ee.iloc[[0, -1]].iterrows()}
best = (f"{' or '.join(names)} at {plots.label('snr_db', snr)}" for snr, names in near.items())
caption = f"The best pair is {', and '.join(best)}. {against_the_optimum(results['four_pairs'])}"
results.show(draw("four_pairs"), "four_pairs", "EE of the four pairs", caption)

# %% [markdown]
# ## Why it has this shape
#
# Write $s$ for the SNR, and let $M_1$ antennas serve $K_1$ users of mean gains $\beta_k$. With
# perfect channel knowledge, the bounds give user $k$ these ratios of signal to interference plus
# noise. Estimation errors change the numbers but not the argument.
#
# \begin{equation*}
# \begin{aligned}
# \text{ZF:}\quad & s(M_1 - K_1)\beta_k \;\to\; \infty, \\
# \text{MRC:}\quad & \frac{s(M_1 - 1)\beta_k}{s\sum_{i \ne k}\beta_i + 1}
# \;\to\; \frac{(M_1 - 1)\beta_k}{\sum_{i \ne k}\beta_i}, \\
# \text{MRT:}\quad & \frac{s(M_1 - 1)\beta_k}{s(K_1 - 1)\beta_k + 1}
# \;\to\; \frac{M_1 - 1}{K_1 - 1}.
# \end{aligned}
# \end{equation*}
#
# They come from [(10)](#eq-10) and [(16)](#eq-16), from [(9)](#eq-9), and from [(15)](#eq-15). The
# arrows give the limits as $s$ grows.
#
# **At low SNR** the denominators are close to 1, and maximum ratio wins. It multiplies the signal
# by $M_1 - 1$. ZF multiplies it by only $M_1 - K_1$, because it spends antennas on cancelling
# interference that hardly matters.
#
# **At high SNR** a maximum-ratio link reaches its ceiling, and only the ZF links go on gaining. The
# paper gives the uplink 40% of the frame and the downlink 60%. So ZF/MRT should rise about 0.4
# times as fast as ZF/ZF, and MRC/ZF about 0.6 times.

# %% tags=["remove-input"]
ee = optima(published.table("four_pairs"))
rise = ee.loc[50] - ee.loc[40]
say(
    "At the paper's setting, from 40 to 50 dB, those ratios are "
    f"**{rise['ZF/MRT'] / rise['ZF/ZF']:.2f}** and **{rise['MRC/ZF'] / rise['ZF/ZF']:.2f}**. "
    f"At −10 dB, MRC/MRT has {ee.loc[-10, 'MRC/MRT'] / ee.loc[-10, 'ZF/ZF']:.1f} times the EE of "
    "ZF/ZF."
)

# %% [markdown]
# Every curve rests on lower bounds on the rates. Those for maximum ratio are
# [the looser ones](sec3a_rate_bounds.ipynb) at high SNR, which counts against it here.
#
# ### Where Algorithm 2 gets trapped
#
# For each pair, the table gives the SNR, of those above, at which Algorithm 2's mean EE falls
# furthest below the optimum. The last two columns count the users served there, on average.

# %% tags=["remove-input"]
show_table(results["four_pairs_gap"])
say(f"*{results.note()}.*")

# %% [markdown]
# At the paper's setting, only MRC/MRT is in trouble. The ceilings above vanish when $K_1 = 1$: a
# lone user meets no interference, so its rate keeps growing while a crowd's levels off. At high SNR
# the best MRC/MRT selection is therefore one user. But two users are far worse than one, so that
# peak is narrow. Algorithm 2 starts with a crowd, sees that a slightly larger crowd is better, and
# climbs the broad hill instead. The higher the SNR, the more it misses, so use `method="exact"`.

# %% tags=["remove-input"]
worst = results["four_pairs_trap"].sort_values("mean").iloc[-1]
caption = (
    "How far Algorithm 2's mean EE lies below the proven bound, at high SNR. The worst shown is "
    f"{worst['mean']:.0f}%, at {plots.label('snr_db', worst.snr_db)} with {worst.csi} CSI."
)
title = "Algorithm 2's shortfall with MRC/MRT"
results.show(draw_trap("four_pairs_trap"), "four_pairs_trap", title, caption)

# %% [markdown]
# ## Verdict
#
# The paper makes no claim about these pairs. Its claim that Algorithm 2 finds the optimum was made,
# and is judged, for ZF/ZF. At the paper's setting it does not carry over to MRC/MRT.

# %% tags=["remove-input"]
from mimo_ee.verdicts.display import show_verdicts

show_verdicts(6)

# %% [markdown]
# (run-four-pairs)=
# ## Run it yourself
#
# Change any of this page's settings, and the figures and the table above become your own run. Try
# adding `uplink_share = 0.7`.

# %% tags=["remove-input"]
page.rerun("-p snr_db -10,-5,0,5 -p uplink_share 0.7", results)
