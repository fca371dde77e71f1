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
# # Fig. 3: against exhaustive search
#
# [Algorithm 2](sec5b_algorithm2.ipynb) is a random search, and comes with no guarantee. In a small
# cell every selection of antennas and users can be tried. **Does it find the best one?**
#
# The figure comes from the stored study. You can also
# [run the experiment yourself](#run-fig03), with other settings.

# %% tags=["parameters"]
realizations: int = 200  # user drops per point
seed: int = 0
output_dir: str = "results"  # gets each figure's PNG, PDF and CSV
antennas: int = 8
users: int = 6
rf_chains: list[int] = [4, None]  # None for no limit
snr_db: list[float] = [-10, 0, 10, 20, 30, 40, 50]
csi: list[str] = ["perfect", "imperfect"]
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
from mimo_ee.report import plots, published
from mimo_ee.report.notebook import Notebook, say
from mimo_ee.report.tables import as_curves

notebook = Notebook(
    globals(),
    constants=True,
    realizations=int,
    antennas=int,
    users=int,
    rf_chains=list[int],
    snr_db=list[float],
    csi=list[str],
    uplink=str,
    downlink=str,
    population=int,
    learning_rate=float,
)

# %% [markdown]
# ## What the paper reports
#
# With 8 antennas and 6 users, it plots the mean energy efficiency (EE) that both methods reach
# against the signal-to-noise ratio (SNR). It does so with perfect and with imperfect channel state
# information (CSI), and with and without a limit on the radio-frequency (RF) chains, that is, on
# the active antennas. It finds the two methods indistinguishable. It does not give the limit, so we
# take half the antennas.
#
# ## Our figure

# %% tags=["remove-input"]
stored = published.table("fig03")
figure, both = plots.panels(2, sharex=True)
for axes in both:
    plots.curves(axes, stored, "snr_db", by=["rf_chains", "csi"], legend_below=True)
both[1].set(yscale="log", ylabel="The same, on a log scale")
means = stored.pivot_table("mean", ["rf_chains", "csi", "snr_db"], "method")
gap = (1 - means.algorithm2 / means.exhaustive).abs().max()
caption = (
    "The curves are Algorithm 2 and the crosses are exhaustive search. The lower panel, which is "
    f"ours, separates the curves at low SNR. Over these {len(means)} points, the largest gap "
    f"between the two methods' means is {gap:.4%}."
)
notebook.show_stored(figure, "fig03", "Fig. 3: Algorithm 2 and exhaustive search", caption)

# %% [markdown]
# ## Why it has this shape
#
# The curves are small copies of [Fig. 6](fig06_snr.ipynb). At high SNR each served user adds
# the same rate for every decibel, so the slope follows the number of users. Zero-forcing needs more
# antennas than users, by [(42)](#eq-42): four chains serve at most three, and eight can serve all
# six. Imperfect CSI shifts the straight part of each curve about 3 dB to the right.
#
# The crosses lie on the curves because the test is easy. Count the selections, and the samples that
# Algorithm 2 draws. Its stopping rule forbids a run shorter than 202 iterations.

# %% tags=["remove-input"]
from mimo_ee import System
from mimo_ee.search.exhaustive import feasible_count

choices = feasible_count(System(antennas=8), 6)
at_full_size = feasible_count(System(antennas=60, rf_chains=15), 50)
say(
    f"With no limit, this cell has **{choices:,}** feasible selections, and the shortest run "
    f"draws 202 × 128 = **{202 * 128:,}** samples. The paper's main cell, of 60 antennas and 50 "
    f"users, has a {len(str(at_full_size))}-digit number of selections with 15 chains."
)

# %% [markdown]
# The small cell is even easier than it looks. The objective [(41)](#eq-41) sees only *how many*
# antennas are on, so the best selection has many equals, and hitting any of them will do. Agreement
# here is therefore to be expected, and says little about a large cell.
# [The structure of the problem](structure.ipynb) repeats the test at full size, against an optimum
# that is proven without trying everything.
#
# ## Verdict

# %% tags=["remove-input"]
published.show_verdicts(6)

# %% [markdown]
# (run-fig03)=
# ## Run it yourself
#
# `sweep` gives both methods the same random drops of users. `constants` passes on any model
# constant in this page's settings, such as `shadowing_db` or a new `user_power_w = 0.7`. Add users
# with care: each one doubles the work of exhaustive search. When you run the notebook, it prints
# the mean EE in Mbit/J, and draws your curves over the stored ones.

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
    uplink=uplink,
    downlink=downlink,
    **constants(globals()),
    population=population,
    learning_rate=learning_rate,
)
solvers = ["algorithm2", "exhaustive"]
table = sweep(**setting, method=solvers)

cases = ["csi", "rf_chains", "method"]
(table.pivot_table("ee_mean", cases, "snr_db") / 1e6).round(2)

# %% tags=["remove-input", "own-run"]
figure, axes = plots.panels()
plots.curves(axes, table, "snr_db", by=["rf_chains", "csi"], behind=stored)
caption = (
    "Colour is Algorithm 2 at your settings, and grey the stored study at the paper's. "
    "A curve below its crosses would mean that Algorithm 2 missed the optimum."
)
title = "Fig. 3, your run: Algorithm 2 and exhaustive search"
notebook.show(figure, "fig03", as_curves(table), title, caption, used=[setting])

# %% [markdown]
# Equal means could hide a few misses. `per_realization=True` returns every run, so that the two
# methods can be compared drop by drop.

# %%
runs = sweep(**setting, method=solvers, per_realization=True)
found = runs.ee[runs.method == "algorithm2"].to_numpy()
best = runs.ee[runs.method == "exhaustive"].to_numpy()
shortfall = 1 - found / best

# %% tags=["remove-input"]
say(
    f"With {plots.label('realizations', realizations)} per point, Algorithm 2 found the optimum in "
    f"**{(shortfall < 1e-9).sum():,} of {shortfall.size:,}** runs."
    + (f" The worst fell {shortfall.max():.3%} short." if shortfall.max() >= 1e-9 else "")
)

# %% [markdown]
# ### From the command line

# %% tags=["remove-input"]
notebook.rerun("fig03_exhaustive", "-p population 2 -p snr_db 0,20,40")
