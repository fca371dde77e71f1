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
# # Your own study
#
# You have a method of your own, other users or other hardware. **How does it compare with the
# paper's Algorithm 2, and with the proven optimum?** This page is a whole study, from a new search
# to a manuscript's figure and table. Copy it and edit it. It runs from any folder once the package
# is installed, with `pip install .` in a clone.

# %% tags=["parameters", "open"]
realizations: int = 50  # random drops of the users, for each point
seed: int = 0
output_dir: str = "results"
rf_chains: int = 16  # the most antennas that may be on, of 60
tx_power_dbm: list[float] = [15, 20, 25, 30, 35]  # for each user

# %% [markdown]
# (own-method)=
# ## Your method
#
# A method is a function. It is handed one drop's `problem` and a NumPy generator, and returns the
# indices of the users to serve and the number of antennas to switch on.
#
# - `problem.gains` holds each user's linear gain β, and is read-only.
# - `problem.system` is the base station, a [`System`](../book/api.md#the-model). At most its
#   `max_antennas` may be on, and they must outnumber the users served.
# - `problem.ee(users, antennas)` gives the energy efficiency (EE) of one selection in bit/J, or 0
#   if it breaks those limits.
# - `problem.phi(x)` does the same for a batch of 0/1 rows, as a general optimizer makes them. A row
#   has a bit for each user, and then one for each of the system's `antennas`. Every row counts as
#   an evaluation, whereas `problem.feasible(x)` says for free which rows meet the limits.
#
# This greedy search adds the user that raises the EE most, at the best number of antennas, until
# none does. The package counts its evaluations, checks its answer and scores that itself.

# %%
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import seaborn as sns

from mimo_ee import plot, sweep


def greedy(problem, rng):
    users, antennas, best = [], 0, 0.0
    while True:
        others = [k for k in range(problem.gains.size) if k not in users]
        counts = range(len(users) + 2, problem.system.max_antennas + 1)
        trials = [([*users, k], m) for k in others for m in counts]
        values = [problem.ee(*trial) for trial in trials]
        if max(values, default=0) <= best:
            return users, antennas
        (users, antennas), best = trials[np.argmax(values)], max(values)


# %% [markdown]
# `sweep` gives every method the same drops, on all your cores. `"exact"` is the proven optimum.
# With zero forcing (ZF) both searches all but reach it, so we take a harder case: maximum-ratio
# combining and transmission (MRC/MRT), with imperfect channel state information (CSI). The
# signal-to-noise ratio (SNR) is transmit power over noise power, before path loss.

# %%
common = dict(realizations=realizations, seed=seed, rf_chains=rf_chains)
common |= dict(method=[greedy, "algorithm2", "exact"], csi="imperfect")
runs = sweep(
    snr_db=[0, 10, 20, 30, 40, 50],
    uplink="mrc",
    downlink="mrt",
    per_realization=True,  # a row for each run, which the gap needs
    **common,
)
figure, axes = plt.subplots(3, figsize=(7, 9), layout="constrained")
for ax, quantity in zip(axes, ["ee", "gap", "evaluations"], strict=True):
    plot(runs, x="snr_db", y=quantity, ax=ax)
plt.show()

# %% [markdown]
# **The two searches beside the optimum.** From the top: the mean EE, its gap to the optimum, and
# the evaluations that each method needed, with 95% intervals.
#
# At the page's default settings, neither search always wins. The greedy one is further from the
# optimum at 20 dB, where it stops at the first user who does not help. At high SNR the best
# selection is a single user, which it finds at once and [Algorithm 2 misses](four_pairs.ipynb).
#
# A mean can hide a few bad drops. The table is an ordinary pandas one, so seaborn can show them.

# %%
at_20_db = runs[runs.snr_db == 20]
ee = at_20_db.pivot(index="realization", columns="method", values="ee")
gaps = 100 * (1 - ee.drop(columns="exact").div(ee["exact"], axis=0))
ax = sns.ecdfplot(gaps[["greedy", "algorithm2"]], palette="colorblind")
ax.set(xlabel="Gap to the optimum at 20 dB (%)", ylabel="Share of drops")
plt.show()

# %% [markdown]
# **The gap, drop by drop.** Each curve gives the share of the drops in which that search comes
# within a given gap of the optimum. Higher is better.
#
# (own-users)=
# ## Your users and your power model
#
# `gains=` takes a function that draws one drop's linear gains from the generator that it is given,
# or an array of drops × users. Here 30 users crowd around a point 200 m away, with a path loss of
# 35.3 + 37.6 log₁₀ *d* dB at *d* metres and 8 dB of shadowing. With a real path loss, sweep
# `tx_power_dbm` in place of the SNR. The noise is `noise_dbm`, −96 dBm by default. The paper's own
# cell, used above, has no real path loss: its gain is 1 at 100 m, so it goes with `snr_db`.
#
# `extra_power_w=` adds watts to [the paper's power](#eq-32), for arrays of the numbers of active
# antennas and served users. Here each panel of eight antennas draws 4 W once any of them is on. The
# optimum is still proven. The function may read `system`, and may give negative watts for a saving.
# To change one of the paper's own constants, give its keyword, such as `antenna_power_w=0.5`.
# The hook changes watts only, so it cannot add a cheap converter's quantization noise to the rates.


# %%
def hot_spot(rng):
    x, y = rng.normal([[200], [0]], 40, (2, 30))  # metres
    loss_db = 35.3 + 37.6 * np.log10(np.hypot(x, y))
    return 10 ** (-(loss_db + rng.normal(0, 8, 30)) / 10)


def panels(system, antennas, users):
    return 4.0 * np.ceil(antennas / 8)


folder = Path(output_dir)
folder.mkdir(parents=True, exist_ok=True)
table = sweep(
    gains=hot_spot,
    extra_power_w=panels,
    tx_power_dbm=tx_power_dbm,
    out=folder / "your_study.csv",  # with its provenance beside it
    **common,
)

# %% [markdown]
# ## For the manuscript
#
# Draw and save inside the style `mimo_ee.ieee`. The figure is then 3.5 in wide, as an IEEE column
# is, and its PDF has the TrueType fonts that publishers accept. `plot` returns Matplotlib's axes,
# for any label or limit that you want to change.

# %%
with plt.style.context("mimo_ee.ieee"):
    ax = plot(table, x="tx_power_dbm")
    ax.figure.savefig(folder / "your_study.pdf")
    ax.figure.set_dpi(160)  # only to enlarge it on the screen
    plt.show()

# %% [markdown]
# **The hot spot, with ZF and panels.** Mean EE against each user's transmit power, for the two
# searches and the optimum, which coincide here. It peaks where the amplifiers begin to draw watts.

# %%
by_method = table.set_index(["tx_power_dbm", "method"]).ee_mean.unstack()
means = (by_method / 1e6).rename(index="{:g} dBm".format).rename_axis(None)
latex = means.to_latex(float_format="%.2f", escape=True)
(folder / "your_study.tex").write_text(latex, encoding="utf-8")
print(latex)

# %% [markdown]
# The table holds the mean EE in Mbit/J, and needs LaTeX's `booktabs`. This page's files are
# <a href="results/your_study.pdf">the PDF</a>, <a href="results/your_study.tex">the table</a>
# and <a href="results/your_study.csv">the CSV</a>.
#
# ## Going further
#
# - **Variants of a method** each need a name: `method={"elite 10%": first, "elite 20%": second}`.
#   To set them beside built-in ones, write `method=[{"elite 10%": first}, "exact"]`.
# - **Several power models or kinds of users** take a sweep each. Give each table a column that
#   names it, join them, and draw them together:
#   `plot(pd.concat([a.assign(bits=4), b.assign(bits=8)]), x="tx_power_dbm", by="bits")`.
#   For a LaTeX table of them, pivot with `columns=["bits", "method"]`.
# - **To debug a method,** run one drop: `solve(system, hot_spot(np.random.default_rng()), greedy)`,
#   with `system = System(snr_db=20 + 96, extra_power_w=panels)` for 20 dBm. In a sweep, an error
#   names the method, the point and the drop, and `jobs=1` lets a debugger reach it.
# - **Edit any function and run again.** Your method's runs are never cached, and the others' are
#   [cached by the gains and the watts](../book/sweeps.md#your-own-functions).
#
# [Sweeps](../book/sweeps.md#columns) lists the table's columns, and the
# [API reference](../book/api.md) every keyword. To run this page from the command line:
#
# ```console
# papermill notebooks/your_study.ipynb out.ipynb \
#   -p realizations 200 -y "{tx_power_dbm: [5, 15, 25]}"
# ```
