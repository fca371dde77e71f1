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
# # Fig. 2: one run of Algorithm 2
#
# [Algorithm 2](sec5b_algorithm2.ipynb) starts by tossing a fair coin for every user and every
# antenna. **How quickly does it get from there to a good selection, and how good is it?**

# %% tags=["parameters"]
seed: int = 0  # picks the users' positions and the algorithm's draws
output_dir: str = "results"  # gets the figure's PNG, PDF and CSV
antennas: int = 60
users: int = 50
rf_chains: int = 15  # the most antennas on; None for no limit
snr_db: float = 20  # signal-to-noise ratio before path loss
csi: str = "imperfect"  # channel knowledge; or "perfect"
uplink: str = "zf"  # or "mrc"
downlink: str = "zf"  # or "mrt"
radius_m: float = 1000
min_distance_m: float = 100
reference_distance_m: float = 100  # d0, which the paper does not give
path_loss_exponent: float = 3.8
shadowing_db: float = 8
population: int = 128  # N1, samples per iteration
learning_rate: float = 0.15  # alpha, the step
compiled: bool = True  # False runs the readable NumPy version

# %% tags=["remove-cell"]
from mimo_ee.report import plots, published
from mimo_ee.report.notebook import Notebook, say
from mimo_ee.study.runs import settled_at

notebook = Notebook(
    globals(),
    constants=True,
    learning=True,
    antennas=int,
    users=int,
    rf_chains=int,
    snr_db=float,
    csi=str,
    uplink=str,
    downlink=str,
    compiled=bool,
)

# %% [markdown]
# ## What the paper reports
#
# It plots the energy efficiency (EE) against the iteration for one random cell: 60 antennas, 15
# radio-frequency (RF) chains and 50 users, at a signal-to-noise ratio of 20 dB, with imperfect
# channel state information (CSI). The run settles after about 70 iterations, and stops at 277.
#
# ## Our figure
#
# The paper's cell is not published, so we draw our own. We also add
# [a proven bound on the optimum](structure.ipynb). `constants` passes on whatever this page's
# settings add, such as `user_power_w = 0.7` or `max_iterations = 500`.

# %%
import pandas as pd

from mimo_ee import Cell, System, solve
from mimo_ee.report.parameters import constants
from mimo_ee.search.settings import Learning

added = constants(globals())
system = System(
    antennas=antennas,
    rf_chains=rf_chains,
    snr_db=snr_db,
    csi=csi,
    uplink=uplink,
    downlink=downlink,
    **constants(added, System),
)
cell = Cell(users=users, **constants(added, Cell))
options = dict(
    seed=seed,
    **constants(globals(), Learning),
    backend="numba" if compiled else "numpy",
)
gains = cell.draw_gains(seed)
result = solve(system, gains, "algorithm2", history=True, **options)
optimum = solve(system, gains, "exact")
bound = optimum.upper_bound

p = result.history.probabilities  # Iterations × N, users first
run = pd.DataFrame({"iteration": range(1, len(p) + 1)})
run["ee"] = result.history.ee
run["upper_bound"] = bound
run["mean_users"] = p[:, :users].sum(axis=1)
run["mean_antennas"] = p[:, users:].sum(axis=1)

# %% tags=["remove-input"]
figure, (top, bottom) = plots.panels(2, height=3.8, sharex=True)
top.plot(run.iteration, run.ee / 1e6, label="Algorithm 2")
top.axhline(bound / 1e6, color="k", linestyle=":", label="Proven upper bound (ours)")
top.set(ylabel=plots.EE)
settled = settled_at(result.history.ee)
for at, word, side, end in ((settled, "Settles", "left", 0), (len(run), "Stops", "right", 1)):
    spot, line = (at, run.ee[at - 1] / 1e6), {"arrowstyle": "->", "color": "k", "relpos": (end, 1)}
    shift = {"xytext": (0, -50), "textcoords": "offset points"}
    top.annotate(f"{word} at {at:,}", spot, ha=side, arrowprops=line, **shift)
top.legend(loc="lower right", fontsize="small")
bottom.plot(run.iteration, run.mean_antennas, color=plots.COLOURS[1], label="Antennas")
bottom.plot(run.iteration, run.mean_users, "--", color=plots.COLOURS[0], label="Users")
bottom.axhline(system.max_antennas, color="k", linestyle=":", label="Most antennas allowed")
bottom.set(xlabel="Iteration", ylabel="Mean count in a sample", ylim=(0, None))
plots.legend(bottom)
caption = (
    "Above, the EE of each iteration's fittest sample: see when the climb ends, and how near "
    "the dotted line. Below, our addition: the number of antennas and of users that a sample has "
    "on average."
)
used = [vars(system) | vars(cell) | options | {"compiled": options["backend"] == "numba"}]
title = "Fig. 2: EE against iteration"
notebook.show(figure, "fig02", run, title, caption, "One realization", used=used, compiled=[])

# %% tags=["remove-input"]
ending = "stops" if result.converged else "hits the iteration limit"
say(
    f"This run *settles*, or first comes within 0.1% of its best, at iteration **{settled}**, "
    "though it may dip again. "
    f"It {ending} at **{result.iterations:,}**, after {result.evaluations:,} evaluations, and "
    f"serves {len(result.users)} of the users with {len(result.antennas)} antennas, for "
    f"{result.ee / 1e6:.3f} Mbit/J. That is {abs(1 - result.ee / bound):.2%} below the bound."
    + " **The proof stays open**, so the optimum may lie below the bound."
    * (not optimum.converged)
)

# %% [markdown]
# The [chapter on Algorithm 2](sec5b_algorithm2.ipynb) starts from the same cell and seed as this
# page, and stops at a different iteration. It uses the NumPy version, and this page the compiled
# one, which has its own random number generator. Set `compiled = False` to get its run here.
#
# ## Why it has this shape
#
# At the paper's settings a run has three stages.
#
# **It becomes feasible.** A first sample has about 30 antennas and 25 users, far more than
# [(42)](#eq-42) allows. Subset simulation supplies feasible samples, and the update
# [(51)](#eq-51) pulls the probabilities towards them. That is the steep fall in the lower panel.
# Once a plain draw is feasible, subset simulation is skipped. The EE can then plunge: the fittest
# is the best of one or two samples, not of 128. The lower panel counts samples before the
# infeasible ones are discarded, so it can stay above the limit.
#
# **It picks the users.** The users' gains differ by tens of decibels, so the fittest sample tends
# to hold some of the strongest. Their probabilities rise first, and the EE climbs fast. What
# remains are choices between users of similar gain, each worth little, so the climb slows. The
# curve is ragged because each iteration draws afresh, and its fittest sample can be worse than the
# last one's.
#
# **It waits.** Once the users' probabilities are near 0 and 1, almost every population holds the
# same best users, with the best number of antennas, and the curve is flat. The stopping rule asks
# for more than 200 such iterations in a row, so most of the run only confirms its answer.
#
# ## Verdict
#
# One run cannot settle a claim. This verdict rests on the many runs of
# [Fig. 4](fig04_iterations.ipynb).

# %% tags=["remove-input"]
published.show_verdicts(5)

# %% [markdown]
# ## From the command line

# %% tags=["remove-input"]
notebook.rerun("fig02_one_run", "-p seed 3 -p population 16")
