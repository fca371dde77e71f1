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
# # Fig. 5: evaluations of the objective
#
# The paper measures work in evaluations of $\phi$. For Algorithm 2 we count every feasible sample,
# repeats included. Exhaustive search cannot be run at this size, but it can be counted:
#
# \begin{equation*}
# \sum_{m=2}^{N_\text{RF}} \binom{M}{m} \sum_{k=1}^{m-1}\binom{K}{k}.
# \end{equation*}

# %% tags=["parameters"]
realizations: int = 200  # user drops a point
seed: int = 0
output_dir: str = "results"  # gets a PNG, a PDF and a CSV for each figure
antennas: int = 60
users: int = 50
rf_chains: list[int] = [15, None]  # none for no limit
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
population: int = 128  # N1
learning_rate: float = 0.15  # alpha

# %% tags=["hide-input"]
import math

import pandas as pd

from mimo_ee import System
from mimo_ee.report import plots
from mimo_ee.report.page import Page, say
from mimo_ee.search.exhaustive import feasible_count

page = Page(globals())


# %% tags=["hide-input"]
def panel(letter, axis, values):
    figure, axes = plots.panels()
    tables = []
    for index, limit in enumerate(rf_chains):
        table = page.sweep(rf_chains=limit, **{axis: sorted(values)}).curves("evaluations")
        sizes = zip(table.antennas, table.users, strict=True)
        counts = [feasible_count(System(antennas=m, rf_chains=limit), k) for m, k in sizes]
        tables.append(table.assign(log10_exhaustive=[math.log10(count) for count in counts]))
        logs = table[["mean", "low", "high"]].clip(lower=1).map(math.log10)
        name, look = plots.label("rf_chains", limit), plots.style(index)
        axes.plot(
            table[axis], tables[-1].log10_exhaustive, ":", label=f"Exhaustive, {name}", **look
        )
        axes.plot(table[axis], logs["mean"], label=f"Algorithm 2, {name}", **look)
        axes.fill_between(table[axis], logs.low, logs.high, color=look["color"], alpha=0.25)
    axes.set(xlabel=plots.AXIS_LABELS[axis], ylabel="Evaluations of φ", ylim=(0, None))
    axes.yaxis.set_major_formatter("$10^{{{x:.0f}}}$")
    axes.legend(fontsize="small")
    table = pd.concat(tables)
    caption = f"Algorithm 2 needs {table['mean'].min():,.0f} to {table['mean'].max():,.0f}."
    page.show(
        figure, f"fig05{letter}", table, f"Fig. 5{letter}: evaluations", caption, **{axis: []}
    )
    return (table.log10_exhaustive - table["mean"].map(math.log10)).min()


# %%
saved_a = panel("a", "snr_db", snr_axis_db)

# %%
saved_b = panel("b", "antennas", antenna_axis)

# %%
saved_c = panel("c", "users", user_axis)

# %% tags=["remove-input"]
say(
    f"The least saving is **{min(saved_a, saved_b, saved_c):.1f} orders of magnitude** "
    "([claim 7](verdicts.ipynb))."
)

# %% [markdown]
# Exhaustive search is a weak rival, though: it scores every set of antennas, when all sets of one
# size score alike. [The exact solver](structure.ipynb) does not.
