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

# %% tags=["remove-cell"]
import numpy as np
import pandas as pd

from mimo_ee.report import plots, published
from mimo_ee.report.notebook import Notebook
from mimo_ee.report.results import Results

notebook = Notebook(
    globals(),
    constants=True,
    learning=True,
    realizations=int | None,
    antennas=int,
    users=int,
    rf_chains=list[int],
    snr_db=float,
    csi=str,
    snr_axis_db=list[float],
    antenna_axis=list[int],
    user_axis=list[int],
    uplink=str,
    downlink=str,
)


def by_limit(table, limits):
    """Give each curve one `rf_chains`. With no limit, it follows `antennas` along the axis."""
    curves = [
        table[table.rf_chains == (limit or table.antennas)].assign(rf_chains=limit or 10**6)
        for limit in limits
    ]
    return pd.concat(curves, ignore_index=True)


def draw(table, axis, behind=None):
    """Both counts above, in powers of ten; Algorithm 2 alone below, where its bars can be seen."""
    figure, (top, bottom) = plots.panels(2, height=3.6, sharex=True)
    table = table.sort_values(axis, kind="stable")
    for index, (limit, rows) in enumerate(table.groupby("rf_chains", sort=False)):
        name, look = plots.label("rf_chains", limit, rows.antennas.max()), plots.style(index)
        filled = look | {"markerfacecolor": look["color"], "markersize": look["markersize"] - 3}
        top.plot(rows[axis], rows.log10_exhaustive, ":", label=f"Exhaustive, {name}", **filled)
        ours = look | {"markevery": (index % 2, 2)}  # The curves coincide, so markers take turns.
        top.plot(rows[axis], np.log10(rows["mean"]), label=f"Algorithm 2, {name}", **ours)
    least = table.iloc[savings(table).argmin()]
    at, low, high = least[axis], np.log10(least["mean"]), least.log10_exhaustive
    top.annotate("", (at, low), (at, high), arrowprops={"arrowstyle": "<->", "color": "k"})
    side, shift = ("left", 6) if at <= table[axis].mean() else ("right", -6)
    words, middle = f"Smallest gap: {high - low:.1f} powers of ten", (at, (low + high) / 2)
    top.annotate(words, middle, (shift, 0), textcoords="offset points", ha=side, va="center")
    top.set(ylabel="Evaluations of the EE", ylim=(0, 1.08 * top.get_ylim()[1]))
    top.yaxis.get_major_locator().set_params(integer=True)
    top.yaxis.set_major_formatter("$10^{{{x:.0f}}}$")
    plots.curves(bottom, table, axis, "rf_chains", "Algorithm 2 (thousands)", 1e3, behind=behind)
    bottom.set_ylim(0, 1.1 * bottom.get_ylim()[1])
    bottom.get_legend().remove()
    grey = [line for line in bottom.lines if line.get_label().startswith(plots.STORED)]
    handles = [*top.lines, *grey]
    figure.legend(handles=handles, loc="outside lower center", ncols=2, fontsize="small")
    return figure


def savings(table):
    """Orders of magnitude saved at each point."""
    return table.log10_exhaustive - np.log10(table["mean"])


def show(letter, axis, words, at_the_papers_setting):
    name = f"fig05{letter}"
    table, behind = by_limit(results[name], results.parameters["rf_chains"]), results.behind(name)
    least, caption = savings(table).min(), at_the_papers_setting
    if results.own:
        behind = by_limit(behind, published.parameters(name)["rf_chains"])
        caption = f"Algorithm 2 saves at least {np.floor(10 * least) / 10} powers of ten."
        if least < 0:
            caption = "The cell is so small that, at some point, exhaustive search is the cheaper."
        caption += " The counts do not say how good Algorithm 2's answers are."
    title = f"Fig. 5{letter}: evaluations against {words}"
    results.show(draw(table, axis, behind), name, title, caption, **{axis: []})


# %% [markdown]
# ## What the paper reports
#
# It measures work by how often the objective $\phi$ of [(41)](#eq-41), the energy efficiency of one
# selection, is evaluated, since it finds that this takes most of the time. It plots that count
# against the signal-to-noise ratio (SNR), the number of antennas $M$ and the number of users $K$.
# In all three, Algorithm 2 lies many orders of magnitude below exhaustive search.
#
# For Algorithm 2 we count every feasible sample, repeats included. Exhaustive search cannot be run
# at these sizes, but it can be counted. "RF 15" means 15 radio-frequency chains, so that at most 15
# antennas are on. The lower panels are our addition.
#
# ## Our figures

# %% tags=["experiment"]
import math

from mimo_ee import System
from mimo_ee.report.parameters import constants
from mimo_ee.search.exhaustive import feasible_count
from mimo_ee.study.sweeps import collect


def experiment(snr_axis_db, antenna_axis, user_axis, **setting):
    """Run Algorithm 2 along each axis, and count what it is spared."""
    frame = constants(setting, System)  # A short frame limits the users.

    def log10_exhaustive(row):
        sizes = {"antennas": row.antennas, "rf_chains": row.rf_chains}
        system = System(**sizes, **frame)
        return math.log10(feasible_count(system, row.users))

    def along(**axis):
        table = collect(**setting | axis).curves("evaluations")
        table["log10_exhaustive"] = table.apply(log10_exhaustive, axis=1)
        return table

    return {
        "fig05a": along(snr_db=snr_axis_db),
        "fig05b": along(antennas=antenna_axis),
        "fig05c": along(users=user_axis),
    }


# %% tags=["remove-input"]
results = Results(notebook, experiment, ["fig05a", "fig05b", "fig05c"])
caption = (
    "Above, on a logarithmic scale, neither method's count moves visibly with the SNR. Below, "
    "Algorithm 2 alone on a linear scale: the limit about halves its count."
)
show("a", "snr_db", "SNR", caption)

# %% tags=["remove-input"]
caption = (
    "With no limit, exhaustive search climbs in nearly a straight line, which is exponential "
    "growth. With RF 15 it bends, and Algorithm 2's count even falls, as the lower panel shows."
)
show("b", "antennas", "antennas", caption)

# %% tags=["remove-input"]
ends = results["fig05c"].sort_values("users").groupby("rf_chains")
first, last = ends.first(), ends.last()
powers, growth = last.log10_exhaustive - first.log10_exhaustive, last["mean"] / first["mean"] - 1
caption = (
    f"From {first.users.min()} to {last.users.max()} users, exhaustive search grows by "
    f"{powers.min():.0f} to {powers.max():.0f} powers of ten, depending on the limit. Algorithm 2 "
    f"grows by {growth.min():.0%} to {growth.max():.0%}."
)
show("c", "users", "users", caption)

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
# selections. The SNR does not appear, so the dotted lines of Fig. 5a are flat. With no limit and
# $M$ above $K$, most of the $2^{M+K}$ vectors are feasible. Each antenna or user then doubles the
# count, and ten of them add three powers of ten. With RF 15 the sum ends at
# $\binom{M}{15}\binom{K}{14}$. It is then a polynomial in $M$ and $K$, so its logarithm bends,
# though its degree is far too high to help.
#
# **Algorithm 2** evaluates at most $N_1 = 128$ samples per iteration, and a typical run has
# [a few hundred iterations](fig04_iterations.ipynb). Every sample tests all the bits at once, and
# 201 of the iterations are the fixed wait of the stopping rule, so a larger cell adds little.
# Under a tight limit the learned distribution sits right at the limit.
# Many samples then have an antenna too many, and are dropped without being evaluated.
#
# Exhaustive search is a weak rival, though. It scores every set of antennas, when all sets of one
# size score alike. [The exact solver](structure.ipynb) uses that fact.
#
# ## Verdicts
#
# Counting evaluations is a fair measure only if they take most of the time. That depends on the
# program, so the second verdict speaks of ours, and cannot refute what the authors saw in theirs.

# %% tags=["remove-input"]
published.show_verdicts(7, 21)

# %% [markdown]
# (run-fig05)=
# ## Run it yourself
#
# Change any of this page's settings, and the three figures above become your own run.

# %% tags=["remove-input"]
notebook.rerun("fig05_evaluations", "-p rf_chains 8 -p antenna_axis 16,32,64,128")
