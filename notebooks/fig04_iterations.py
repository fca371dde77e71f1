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

# %% [markdown]
# ## What the paper reports
#
# It plots the mean number of iterations. A run *stops* once its energy efficiency (EE) has changed
# by less than a tolerance more than 200 times in a row, so no mean can be under 200. The run of its
# Fig. 2 converges after about 70 iterations, and stops at 277.
#
# (evidence-5)=
# ## Our figure
#
# The paper's text gives neither this figure's horizontal axis nor the size of its cell. We use 60
# antennas and 50 users, as in Fig. 2, against the signal-to-noise ratio (SNR), with and without a
# limit on the radio-frequency (RF) chains, under perfect and imperfect channel state information
# (CSI). The lower panel is our addition. We say that a run *settles* at its first iteration within
# 0.1% of its best EE. `sweep` does not report that, so the experiment calls `collect`, which takes
# the same axes and keeps more of each run.

# %% tags=["experiment"]
import pandas as pd

from mimo_ee.pages import Page
from mimo_ee.study.sweeps import collect


def experiment(**setting):
    """Average two counts of iterations over the runs at each point."""
    runs = collect(**setting)
    stop = runs.curves("iterations").assign(quantity="stop")
    settle = runs.curves("settled_at").assign(quantity="settle")
    cut_off = runs.table().not_converged
    return {"fig04": pd.concat([stop, settle]).join(cut_off)}


page = Page(globals(), "fig04_iterations")
results = page.run(experiment, units={"mean": "iterations"})

# %% tags=["drawing"]
from mimo_ee import plot
from mimo_ee.report import plots


def draw(name):
    """A panel for each count."""
    figure, both = plots.panels(2, sharex=True)
    stored = results.behind(name, "snr_db")
    for axes, quantity in zip(both, ("stop", "settle"), strict=True):
        rows = f"quantity == '{quantity}'"
        plot(results[name].query(rows), "snr_db", ax=axes, y="mean")
        if stored is not None:
            plots.grey(axes, stored.query(rows), "snr_db", y="mean")
        axes.set(ylabel=f"Iterations to {quantity}")
    plots.legend(both[0], below=True)
    return figure


# %% tags=["remove-input"]
from mimo_ee.report.prose import span

(_, settle), (_, stop) = results["fig04"].groupby("quantity")
caption = (
    f"The mean run settles after {span(settle['mean'], '{:,.0f}')} iterations, and stops after "
    f"{span(stop['mean'], '{:,.0f}')}. Neither vertical axis starts at zero."
)
if stop.not_converged.any():
    caption += f" **The limit on iterations cut off {stop.not_converged.sum():,} of the runs.**"
results.show(draw("fig04"), "fig04", "Fig. 4: iterations of Algorithm 2", caption)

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
from mimo_ee.verdicts.display import show_verdicts

show_verdicts(5)

# %% [markdown]
# (run-fig04)=
# ## Run it yourself
#
# Change any of this page's settings, and the figure above becomes your own run. Try halving
# `learning_rate`. A curve that moves by the same amount in both panels is learning faster or
# slower, and one that moves only above has more close calls.

# %% tags=["remove-input"]
page.rerun("-p learning_rate 0.075 -p csi imperfect", results)
