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
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Fig. 2: one run of Algorithm 2
#
# The paper shows a run that settles after about 70 iterations and stops at 277. Here is ours on
# one random cell, with something that the paper lacks: the proven optimum.

# %% tags=["parameters"]
seed: int = 0
output_dir: str = "results"  # gets a PNG, a PDF and a CSV for each figure
antennas: int = 60
users: int = 50
rf_chains: int = 15  # none for no limit
snr_db: float = 20
csi: str = "imperfect"  # or "perfect"
uplink: str = "zf"  # or "mrc"
downlink: str = "zf"  # or "mrt"
radius_m: float = 1000
min_distance_m: float = 100
reference_distance_m: float = 100  # d0, which the paper does not give
path_loss_exponent: float = 3.8
shadowing_db: float = 8
population: int = 128  # N1
learning_rate: float = 0.15  # alpha
compiled: bool = True  # false runs the readable NumPy version

# %% tags=["hide-input"]
import numpy as np
import pandas as pd

from mimo_ee import solve
from mimo_ee.report import plots
from mimo_ee.report.page import Page, say
from mimo_ee.study.runs import settled_at

page = Page(globals())

# %%
system, gains = page.system(), page.cell().draw_gains(seed)
options = {"population": population, "learning_rate": learning_rate}
backend = "numba" if compiled else "numpy"
result = solve(system, gains, "algorithm2", seed, history=True, backend=backend, **options)
bound = solve(system, gains, "exact").upper_bound

# %% tags=["hide-input"]
run = pd.DataFrame({"iteration": np.arange(result.iterations) + 1, "ee": result.history.ee})
figure, axes = plots.panels()
axes.plot(run.iteration, run.ee / 1e6, label="Algorithm 2")
axes.axhline(bound / 1e6, color="k", linestyle=":", label="Proven upper bound (ours)")
axes.set(xlabel="Iteration", ylabel=plots.EE)
axes.legend(loc="lower right")
caption = "The EE of each iteration's fittest sample."
table = run.assign(upper_bound=bound)
page.show(figure, "fig02", table, "Fig. 2: EE against iteration", caption, "One realization")

# %% tags=["remove-input"]
say(
    "The run is first within 0.1% of its best at iteration "
    f"**{settled_at(result.history.ee)}**, and ends at "
    f"**{result.iterations}**, after {result.evaluations:,} evaluations. It schedules "
    f"{len(result.users)} users on {len(result.antennas)} antennas for "
    f"{result.ee / 1e6:.3f} Mbit/J, "
    f"which is {abs(1 - result.ee / bound):.3%} below the bound. "
    "[Fig. 4](fig04_iterations.ipynb) averages over many cells."
)
