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
#
# The figures come from the stored study, and you can [run them yourself](#run-four-pairs) further
# down. A *drop* is one random placing of the users.

# %% tags=["parameters"]
realizations: int = 200  # drops per point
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
    rf_chains=int,
    snr_db=list[float],
    csi=str,
    population=int,
    learning_rate=float,
)


def draw_trap(table):
    figure, axes = plots.panels(height=3.4)
    plots.curves(axes, table, "snr_db", "csi", "Shortfall (%)", 1)
    return figure


# %% [markdown]
# ## What the paper reports
#
# It derives [rates](sec3a_rate_bounds.ipynb) and [powers](sec4a_power_model.ipynb) for all four
# pairs, and plots only ZF/ZF, remarking that the others can be treated alike. We run them at the
# setting of its Fig. 2, against the signal-to-noise ratio (SNR).
#
# ## Our figure

# %% tags=["remove-input"]
stored = published.table("four_pairs")
ee = stored.query("method == 'algorithm2'").pivot_table("mean", "snr_db", "pair", sort=False)
figure, (upper, lower) = plots.panels(2, height=3.6, sharex=True, height_ratios=[3, 2])
plots.curves(upper, stored, "snr_db", by="pair")
for index, pair in enumerate(ee):
    lower.plot(100 * ee[pair] / ee["ZF/ZF"], **plots.style(index) | {"markersize": 4})
lower.set(xlabel="SNR (dB)", ylabel="% of ZF/ZF's EE", ylim=(0, None))
caption = (
    "The curves are Algorithm 2, named uplink/downlink. Maximum ratio wins at the lowest SNR, as "
    "the lower panel shows. Then ZF/ZF pulls away, and MRC/MRT levels off. The crosses above that "
    "lowest curve are optima that Algorithm 2 misses."
)
notebook.show_stored(figure, "four_pairs", "EE of the four pairs", caption)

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
# uplink has 40% of the frame and the downlink 60%. So ZF/MRT should rise about 0.4 times as fast as
# ZF/ZF, and MRC/ZF about 0.6 times.

# %% tags=["remove-input"]
rise = ee.loc[50] - ee.loc[40]
say(
    f"In the stored study, from 40 to 50 dB, those ratios are "
    f"**{rise['ZF/MRT'] / rise['ZF/ZF']:.2f}** and **{rise['MRC/ZF'] / rise['ZF/ZF']:.2f}**. "
    f"At −10 dB, MRC/MRT has {ee.loc[-10, 'MRC/MRT'] / ee.loc[-10, 'ZF/ZF']:.2f} times the EE of "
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
show_table(published.table("four_pairs_gap"))
say(f"*{published.run('four_pairs_gap')}.*")

# %% [markdown]
# Only MRC/MRT is in trouble. The ceilings above vanish when $K_1 = 1$: a lone user meets no
# interference, so its rate keeps growing while a crowd's levels off. At high SNR the best MRC/MRT
# selection is therefore one user. But two users are far worse than one, so that peak is narrow.
# Algorithm 2 starts with a crowd, sees that a slightly larger crowd is better, and climbs the broad
# hill instead. The higher the SNR, the more it misses, so use `method="exact"`.

# %% tags=["remove-input"]
trap = published.table("four_pairs_trap")
at_50 = trap[trap.snr_db == 50].set_index("csi")["mean"]
caption = (
    f"At 50 dB the mean EE is {at_50['imperfect']:.0f}% short with estimated channels (imperfect "
    f"CSI), and {at_50['perfect']:.0f}% short with known ones. The worst shown is "
    f"{trap['mean'].max():.0f}%, at {trap.snr_db[trap['mean'].idxmax()]:g} dB."
)
title = "With MRC/MRT, Algorithm 2 misses the optimum"
notebook.show_stored(draw_trap(trap), "four_pairs_trap", title, caption, csi=[])

# %% [markdown]
# ## Verdict
#
# The paper makes no claim about these pairs. Its claim that Algorithm 2 finds the optimum was made,
# and is judged, for ZF/ZF. The figure above shows that it does not carry over to MRC/MRT.

# %% tags=["remove-input"]
published.show_verdicts(6)

# %% [markdown]
# (run-four-pairs)=
# ## Run it yourself
#
# `sweep` solves every drop at every combination of its lists. `constants` passes on any constant
# of the model that you have set: try adding `uplink_share = 0.7` to this page's settings.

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
    csi=csi,
    **constants(globals()),
    population=population,
    learning_rate=learning_rate,
)
cases = dict(
    uplink=["zf", "mrc"],
    downlink=["zf", "mrt"],
    method=["algorithm2", "exact"],
)
table = sweep(**setting, **cases)
table["pair"] = (table.uplink + "/" + table.downlink).str.upper()

found = table[table.method == "algorithm2"]
(found.pivot_table("ee_mean", "snr_db", "pair") / 1e6).round(2)  # Mbit/J

# %% tags=["remove-input", "own-run"]
figure, axes = plots.panels()
plots.curves(axes, table, x="snr_db", by="pair", behind=stored)
caption = (
    "Colour is Algorithm 2 at your settings. A cross above its marker is an optimum that it missed."
)
if plots.shows_stored(axes):
    caption += " Grey is the stored study, with RF 15."
title = "EE of the four pairs, your run"
notebook.show(figure, "four_pairs", as_curves(table), title, caption, used=[setting])

# %% tags=["remove-input", "own-run"]
proven = table[table.method == "exact"].set_index(["pair", "snr_db"])
learned = found.set_index(["pair", "snr_db"])
shortfall = (100 * (1 - learned.ee_mean / proven.upper_bound)).clip(lower=0).round(9).fillna(0)
rows = [
    {
        "Pair": pair,
        "SNR": plots.label("snr_db", snr),
        "Shortfall (%)": shortfall[pair, snr],
        "Its users": learned.selected_users[pair, snr],
        "The optimum's": proven.selected_users[pair, snr],
    }
    for pair, snr in shortfall.groupby("pair", sort=False).idxmax()
]
show_table(pd.DataFrame(rows))
notebook.save("four_pairs_gap", pd.DataFrame(rows), used=[setting])
say(
    f"*Algorithm 2's worst SNR for each pair. This run: "
    f"{plots.label('realizations', realizations)}. "
    f"Proofs left open by the exact solver: {proven.not_converged.sum()}.*"
)

# %% tags=["remove-input", "own-run"]
from mimo_ee.study.sweeps import collect

beyond = {"snr_db": [*sorted(snr_db)[-4:], max(snr_db) + 10], "csi": ["perfect", "imperfect"]}
runs = collect(**setting | cases | beyond | {"uplink": "mrc", "downlink": "mrt"})
misses = runs.gaps("exact")
title, caption = "The MRC/MRT trap, your run", "It goes 10 dB past your highest SNR."
figure = draw_trap(misses)
notebook.show(figure, "four_pairs_trap", misses, title, caption, used=[setting], csi=[], snr_db=[])

# %% [markdown]
# ### From the command line

# %% tags=["remove-input"]
notebook.rerun("four_pairs", "-p snr_db -10,-5,0,5 -p uplink_share 0.7")
