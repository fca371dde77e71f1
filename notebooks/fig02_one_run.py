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

# %% [markdown]
# ## What the paper reports
#
# It plots the energy efficiency (EE) against the iteration for one realization: 60 antennas, 15
# radio-frequency (RF) chains and 50 users, at a signal-to-noise ratio (SNR) of 20 dB, with
# imperfect channel state information (CSI). The run converges after about 70 iterations, and stops
# at 277.
#
# ## Our figure
#
# The paper's realization is not published, so we draw our own, and add
# [a proven bound on the optimum](structure.ipynb). The paper does not say when a run has
# converged. We mark the iteration from which it stays within 0.1% of its best EE.

# %% tags=["experiment"]
import pandas as pd

from mimo_ee import Cell, System, solve
from mimo_ee.pages import Page, fields_of
from mimo_ee.search.settings import Learning


def experiment(seed, compiled, **setting):
    """One run on one drop of users, and the optimum of that drop."""
    system = System(**fields_of(System, setting))
    gains = Cell(**fields_of(Cell, setting)).draw_gains(seed)
    search = fields_of(Learning, setting)
    search["backend"] = "numba" if compiled else "numpy"
    found = solve(system, gains, "algorithm2", seed, history=True, **search)
    optimum = solve(system, gains, "exact")

    p = found.history.probabilities  # Iterations × N, users first
    run = pd.DataFrame({"iteration": range(1, len(p) + 1)})
    run["ee"] = found.history.ee
    run["upper_bound"] = optimum.upper_bound
    run["mean_users"] = p[:, : len(gains)].sum(axis=1)
    run["mean_antennas"] = p[:, len(gains) :].sum(axis=1)
    answer = {
        "ee": found.ee,
        "upper_bound": optimum.upper_bound,
        "selected_antennas": len(found.antennas),
        "selected_users": len(found.users),
        "max_antennas": system.max_antennas,
        "evaluations": found.evaluations,
        "converged": found.converged,
    }
    return {"fig02": run, "fig02_answer": pd.DataFrame([answer])}


page = Page(globals(), "fig02_one_run")
results = page.run(experiment, quick=None)

# %% tags=["drawing"]
from mimo_ee import plot
from mimo_ee.report import plots

BOUND = "Proven bound on the optimum"


def draw(run, answer):
    """The EE of each iteration, above the mean size of its samples."""
    figure, (top, bottom) = plots.panels(2, height=3.8, sharex=True)
    plot(run, "iteration", ax=top).lines[0].set(marker="", label="EE")
    top.axhline(answer.upper_bound / 1e6, color="k", ls=":", label=BOUND)
    dips = run.iteration[run.ee < 0.999 * run.ee.max()]
    if (steady := max(dips, default=0) + 1) <= len(run):
        words = f"Within 0.1% of its best from {steady} on"
        top.axvline(steady, color="0.4", linestyle="--", label=words)
    top.legend(loc="lower right")
    top.set(xlabel="")

    bottom.plot(run.iteration, run.mean_users, label="Users")
    bottom.plot(run.iteration, run.mean_antennas, "--", label="Antennas")
    bottom.axhline(answer.max_antennas, color="k", ls=":", label="RF limit")
    bottom.set(xlabel="Iteration", ylabel="Mean count in a sample")
    bottom.set_ylim(bottom=0)
    bottom.legend()
    return figure


# %% tags=["remove-input"]
run, (answer,) = results["fig02"], results["fig02_answer"].itertuples()
caption = (
    "Above, the EE of each iteration's fittest sample. Below, our addition: the antennas and users "
    f"in a sample. The run {'stops' if answer.converged else '**hits its limit**'} at iteration "
    f"{len(run):,}, after {answer.evaluations:,} evaluations. It serves {answer.selected_users} "
    f"users with {answer.selected_antennas} antennas, for {answer.ee / 1e6:.3f} Mbit/J, which is "
    f"{abs(1 - answer.ee / answer.upper_bound):.2%} below the proven bound on the optimum."
)
results.show(draw(run, answer), "fig02", "Fig. 2: EE against iteration", caption, "One realization")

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
# [Fig. 4](fig04_iterations.ipynb). They count up to a run's *first* iteration within 0.1% of its
# best, which can come before the last dip.

# %% tags=["remove-input"]
from mimo_ee.verdicts.display import show_verdicts

show_verdicts(5)

# %% [markdown]
# ## From the command line

# %% tags=["remove-input"]
page.rerun("-p seed 3 -p population 16", results)
