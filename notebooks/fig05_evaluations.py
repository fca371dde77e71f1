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
# # Fig. 5: evaluations of the objective
#
# Trying every selection of antennas and users is sure to find the best. **How much work does
# [Algorithm 2](sec5b_algorithm2.ipynb) save, and how does the saving grow with the cell?**

# %% tags=["parameters"]
realizations: int = None  # drops per point; a re-run takes 200
seed: int = 0
output_dir: str = "results"  # gets each figure's PNG, PDF and CSV
antennas: int = 60
users: int = 50
rf_chains: list[int] = [15, None]  # None for no limit
snr_db: float = 20
csi: str = "imperfect"  # or "perfect"
snr_axis_db: list[float] = [-10, 0, 10, 20, 30, 40, 50]  # panel a
antenna_axis: list[int] = [20, 40, 60, 80, 100]  # panel b
user_axis: list[int] = [10, 20, 30, 40, 50]  # panel c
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
# It measures work by how often the objective $\phi$ of [(41)](#eq-41), the energy efficiency (EE)
# of one selection, is evaluated, since it finds that this takes most of the time. For 60 antennas
# and 50 users, it plots that count against the signal-to-noise ratio (SNR), the number of antennas
# $M$ and the number of users $K$. In all three, Algorithm 2 lies many orders of magnitude below
# exhaustive search.
#
# (evidence-7)=
# ## Our figures
#
# For Algorithm 2 we count every feasible sample, repeats included. Exhaustive search cannot be run
# at these sizes, but it can be counted. "RF 15" means 15 radio-frequency chains, so that at most 15
# antennas are on. The ranges of the axes are ours, and so are the lower panels, which show
# Algorithm 2 alone on a linear scale.

# %% tags=["experiment"]
import math

from mimo_ee import System, sweep
from mimo_ee.pages import Page, constants
from mimo_ee.report.tables import by_point
from mimo_ee.search.exhaustive import feasible_count


def experiment(snr_axis_db, antenna_axis, user_axis, **setting):
    """Run Algorithm 2 along each axis, and count what it is spared."""
    frame = constants(setting, System)  # A short frame limits the users.

    def log10_exhaustive(row):
        sizes = {"antennas": row.antennas, "rf_chains": row.rf_chains}
        system = System(**sizes, **frame)
        return math.log10(feasible_count(system, row.users))

    def along(**axis):
        runs = by_point(sweep(**setting | axis, per_realization=True))
        table = runs.curves("evaluations")
        table["log10_exhaustive"] = table.apply(log10_exhaustive, axis=1)
        return table

    return {
        "fig05a": along(snr_db=snr_axis_db),
        "fig05b": along(antennas=antenna_axis),
        "fig05c": along(users=user_axis),
    }


page = Page(globals(), "fig05_evaluations")
results = page.run(experiment, units={"mean": "evaluations"})

# %% tags=["drawing"]
import numpy as np
import pandas as pd

from mimo_ee import plot
from mimo_ee.report import plots


def draw(name, x):
    """Both counts in powers of ten, above Algorithm 2's alone."""
    figure, (top, bottom) = plots.panels(2, height=3.6, sharex=True)
    table = results[name]
    ours = table.assign(search="Algorithm 2", log=np.log10(table["mean"]))
    theirs = table.assign(search="exhaustive", log=table.log10_exhaustive)
    both = pd.concat([ours, theirs])
    plot(both, x, ["rf_chains", "search"], top, y="log")
    top.set(ylabel="Evaluations of the EE", ylim=(0, 1.1 * both.log.max()))
    top.yaxis.get_major_locator().set_params(integer=True)
    top.yaxis.set_major_formatter("$10^{{{x:.0f}}}$")

    plot(table, x, ax=bottom, y="mean")
    plots.grey(bottom, results.behind(name, x), x, y="mean")
    bottom.set(ylabel="Algorithm 2 alone")
    bottom.set_ylim(0, 1.1 * bottom.get_ylim()[1])
    plots.legend(top, below=True)
    return figure


# %% tags=["remove-input"]
from mimo_ee.report.prose import span


def show(letter, x, words):
    table = results[name := f"fig05{letter}"]
    saved = span(table.log10_exhaustive - np.log10(table["mean"]), "{:.0f}")
    caption = (
        f"Algorithm 2 needs {span(table['mean'], '{:,.0f}')} evaluations, which saves "
        f"{saved} powers of ten. The counts do not say how good its answers are."
    )
    results.show(draw(name, x), name, f"Fig. 5{letter}: evaluations against {words}", caption)


show("a", "snr_db", "SNR")
show("b", "antennas", "antennas")
show("c", "users", "users")

# %% [markdown]
# ## Why they have this shape
#
# From here on, the text and its numbers are about the paper's setting, whatever the figures above
# were given.
#
# **Exhaustive search** picks $m$ antennas, up to the number of chains $N_\text{RF}$, and then fewer
# than $m$ users, as [(42)](#eq-42) demands. That makes
#
# \begin{equation*}
# \sum_{m=2}^{N_\text{RF}} \binom{M}{m} \sum_{k=1}^{m-1}\binom{K}{k}
# \end{equation*}
#
# selections. The SNR does not appear, so the dashed lines of Fig. 5a are flat. With no limit and
# $M$ above $K$, most of the $2^{M+K}$ vectors are feasible. Each antenna or user then doubles the
# count, and ten of them add three powers of ten. With RF 15 the sum ends at
# $\binom{M}{15}\binom{K}{14}$. It is then a polynomial in $M$ and $K$, so its logarithm bends,
# though its degree is far too high to help.
#
# **Algorithm 2** evaluates at most $N_1 = 128$ samples per iteration, and a typical run has
# [a few hundred iterations](fig04_iterations.ipynb). Every sample tests all the bits at once, and
# 201 of the iterations are the fixed wait of the stopping rule, so a larger cell adds little.
# Under a tight limit the learned distribution sits right at the limit.
# Many samples then have an antenna too many, and are dropped without being evaluated. That is why
# RF 15 about halves the count.
#
# Exhaustive search is a weak rival, though. It scores every set of antennas, when all sets of one
# size score alike. [The exact solver](structure.ipynb) uses that fact.
#
# ## Verdicts
#
# Counting evaluations is a fair measure only if they take most of the time. That depends on the
# program, so the second verdict speaks of ours, and cannot refute what the authors saw in theirs.

# %% tags=["remove-input"]
from mimo_ee.verdicts.display import show_verdicts

show_verdicts(7, 21)

# %% [markdown]
# (run-fig05)=
# ## Run it yourself
#
# Change any of this page's settings, and the three figures above become your own run.

# %% tags=["remove-input"]
page.rerun("-p rf_chains 8 -p antenna_axis 16,32,64,128", results)
