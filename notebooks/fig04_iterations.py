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

# %% tags=["parameters"]
realizations: int = None  # drops per point; a re-run takes 200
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
from mimo_ee.report import plots, published
from mimo_ee.report.notebook import Notebook, say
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
    csi=list[str],
    uplink=str,
    downlink=str,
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

# %% tags=["experiment"]
import pandas as pd

from mimo_ee.study.sweeps import collect


def experiment(**setting):
    """Average two counts of iterations over the runs at each point."""
    runs = collect(**setting)
    stop = runs.curves("iterations").assign(quantity="stop")
    settle = runs.curves("settled_at").assign(quantity="settle")
    cut_off = runs.table().not_converged
    return {"fig04": pd.concat([stop, settle]).join(cut_off)}


# %% tags=["remove-input"]
results = Results(notebook, experiment, ["fig04"])
table = results["fig04"]
caption = (
    "Above, the whole run. Below, the first iteration within 0.1% of the run's best. Mind that the "
    "axes are cut."
)
if not results.own:
    caption += (
        " With RF 15, runs settle and stop later at high SNR. With imperfect CSI at low SNR, it is "
        "mainly the stop that comes later."
    )
figure = draw(table, results.behind("fig04"))
results.show(figure, "fig04", "Fig. 4: iterations of Algorithm 2", caption)

# %% tags=["remove-input"]
settles, stops = (span(table["mean"][table.quantity == q], "{:,.0f}") for q in ("settle", "stop"))
cut_off = int(table.not_converged[table.quantity == "stop"].sum())
say(
    f"Over the points of this figure, the mean run settles after **{settles}** iterations, and "
    f"stops after **{stops}**."
    + f" **The limit on iterations cut off {cut_off:,} of the runs.**"
    * bool(cut_off)
)

# %% [markdown]
# ## Why it has this shape
#
# From here on, the text and its numbers are about the paper's setting, whatever the figure above
# was given.
#
# **Most of a run is waiting.** A run stops 201 iterations after its last change. So each curve of
# the upper panel lies at least 200 above its partner below, and more where tiny changes go on after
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
# Change any of this page's settings, and the figure above becomes your own run. Try halving
# `learning_rate`. A curve that moves by the same amount in both panels is learning faster or
# slower, and one that moves only above has more close calls.

# %% tags=["remove-input"]
notebook.rerun("fig04_iterations", "-p learning_rate 0.075 -p csi imperfect")
