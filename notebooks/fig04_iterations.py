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
# # Fig. 4: iterations
#
# [Fig. 2](fig02_one_run.ipynb) followed one run of [Algorithm 2](sec5b_algorithm2.ipynb). **Was
# it typical? How long does a run take on average, and what makes one longer?**
#
# The figure comes from the stored study. You can also
# [run the experiment yourself](#run-fig04), with other settings.

# %% tags=["parameters"]
realizations: int = 200  # user drops per point
seed: int = 0
output_dir: str = "results"  # gets each figure's PNG, PDF and CSV
antennas: int = 60
users: int = 50
rf_chains: list[int] = [15, None]  # None for no limit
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
import pandas as pd

from mimo_ee.report import plots, published
from mimo_ee.report.notebook import Notebook, say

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


def draw(table, behind=None):
    figure, both = plots.panels(2, sharex=True)
    for axes, quantity in zip(both, ("stop", "settle"), strict=True):
        rows = table[table.quantity == quantity]
        grey = None if behind is None else behind[behind.quantity == quantity]
        by, ylabel = ["rf_chains", "csi"], f"Iterations to {quantity}"
        plots.curves(axes, rows, "snr_db", by, ylabel, 1, legend_below=True, behind=grey)
    return figure


# %% [markdown]
# ## What the paper reports
#
# It plots the mean number of iterations for 60 antennas and 50 users. A run *stops* once its energy
# efficiency (EE) has stayed the same more than 200 times in a row, so no mean can be under 200. Its
# one example *settles*, which is to say stops improving visibly, after about 70 iterations, and
# stops at 277.
#
# The text does not name the figure's horizontal axis. We use the signal-to-noise ratio (SNR), with
# and without a limit on the radio-frequency (RF) chains, under perfect and imperfect channel state
# information (CSI). The lower panel is our addition.
#
# ## Our figure

# %% tags=["remove-input"]
caption = (
    "Above, the whole run. Below, the first iteration within 0.1% of the run's best. Bands are 95% "
    "intervals, and neither axis starts at zero. With RF 15, runs settle and stop later at "
    "high SNR. With imperfect CSI at low SNR, it is mainly the stop that comes later."
)
title = "Fig. 4: iterations of Algorithm 2"
notebook.show_stored(draw(published.table("fig04")), "fig04", title, caption)

# %% tags=["remove-input"]
spans = published.table("fig04").groupby("quantity")["mean"].agg(["min", "max"]).round()
say(
    "Over the points of this figure, the mean run settles after **{:.0f} to {:.0f}** iterations, "
    "and stops after **{:.0f} to {:.0f}**. Single runs vary more than these means do.".format(
        *spans.loc["settle"], *spans.loc["stop"]
    )
)

# %% [markdown]
# ## Why it has this shape
#
# **Most of a run is waiting.** A run stops 201 iterations after its last change. So each curve of
# the upper panel lies at least 200 above its twin below, and more where tiny changes go on after
# the EE has settled.
#
# **The size of the EE does not matter.** The update [(51)](#eq-51) moves each bit's parameter
# towards the fittest of the $N_1$ samples, by a step proportional to the learning rate $\alpha$ and
# to that sample's EE. We divide the EE by the best so far, so the step is the same at every SNR.
# Which sample is the fittest depends only on their order. Multiplying every EE by a hundred would
# therefore change nothing. Without that division, as in the paper, the step would grow with the EE,
# and this figure would depend on the EE's unit.
#
# **Close calls take time.** The last decisions are between selections of almost equal EE, such as
# two users of nearly the same gain competing for one place. Until the probabilities have chosen,
# the fittest sample changes now and then, and each change restarts the count of 200. A tight limit
# makes this worse. The best selection then uses every chain, so about half of the samples around it
# break the limit and are thrown away. At high SNR the places for users are nearly all taken too, so
# a better user can enter only if another leaves in the same sample. At low SNR with imperfect CSI,
# the close calls are the weak users: each earns almost nothing, and the longer pilots cost time
# but improve everyone's estimates.
#
# ## Verdict
#
# We judge at Fig. 2's setting: RF 15, 20 dB and imperfect CSI. The paper gives neither $\alpha$ nor
# $N_1$, and the counts depend on both. Agreement shows only that its run is plausible.

# %% tags=["remove-input"]
published.show_verdicts(5)

# %% [markdown]
# (run-fig04)=
# ## Run it yourself
#
# `collect` takes the arguments of `sweep`, and keeps every run, so that any quantity can be
# averaged with its interval. `constants` passes on any model constant in this page's settings. When
# you run the notebook, it prints the mean number of iterations to stop, and draws your curves over
# the stored ones. Try halving `learning_rate`.

# %% tags=["own-run"]
from mimo_ee.report.parameters import constants
from mimo_ee.study.sweeps import collect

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
runs = collect(**setting)
stop = runs.curves("iterations")
settle = runs.curves("settled_at")

stop.pivot_table("mean", ["csi", "rf_chains"], "snr_db").round()

# %% tags=["remove-input", "own-run"]
table = pd.concat([stop.assign(quantity="stop"), settle.assign(quantity="settle")])
caption = (
    "Colour is your settings, and grey the stored study. A curve that moves by the same amount in "
    "both panels is learning faster or slower; one that moves only above has more close calls."
)
figure = draw(table, behind=published.table("fig04"))
title = "Fig. 4, your run: iterations of Algorithm 2"
notebook.show(figure, "fig04", table, title, caption, used=[setting])

# %% tags=["remove-input", "own-run"]
every = runs.long_table()
say(
    f"Over every run behind this figure, the median is "
    f"**{every.iterations.median():,.0f}** iterations, the mean {every.iterations.mean():,.0f} and "
    f"the longest {every.iterations.max():,}. Runs that hit the iteration limit: "
    f"{(~every.converged).sum():,}."
)

# %% [markdown]
# ### From the command line

# %% tags=["remove-input"]
notebook.rerun("fig04_iterations", "-p learning_rate 0.075 -p csi imperfect")
