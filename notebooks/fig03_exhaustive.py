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

# %% tags=["parameters"]
realizations: int = None  # drops per point; a re-run takes 200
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
from mimo_ee.report.optimum import against_the_optimum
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

# %% tags=["experiment"]
from mimo_ee.report.tables import as_curves
from mimo_ee.study.sweeps import collect


def experiment(**setting):
    """Give both methods the same drops, and compare them run by run."""
    runs = collect(**setting, method=["algorithm2", "exhaustive"])
    misses = runs.gaps("exhaustive")[["worst", "optimal_share"]]
    table = as_curves(runs.table())
    misses.index = table.index[table.method == "algorithm2"]
    return {"fig03": table.join(misses)}


# %% tags=["remove-input"]
results = Results(notebook, experiment, ["fig03"])
table, behind = results["fig03"], results.behind("fig03")
figure, both = plots.panels(2, sharex=True)
for axes in both:
    plots.curves(axes, table, "snr_db", ["rf_chains", "csi"], legend_below=True, behind=behind)
both[1].set(yscale="log", ylabel="The same, on a log scale")
caption = (
    "The curves are Algorithm 2 and the crosses are exhaustive search. The lower panel, which is "
    f"ours, separates the curves at low SNR. {against_the_optimum(table, 'exhaustive')}"
)
results.show(figure, "fig03", "Fig. 3: Algorithm 2 and exhaustive search", caption)

# %% [markdown]
# Equal means could hide a few misses, so we also compare the two methods drop by drop. And we count
# the selections that there are, beside the samples that Algorithm 2 draws.

# %% tags=["remove-input"]
from mimo_ee import System
from mimo_ee.report.parameters import constants
from mimo_ee.search.exhaustive import feasible_count
from mimo_ee.search.settings import Learning

ran, found = results.parameters, table[table.method == "algorithm2"]
tries = ran["realizations"] * len(found)
hits = round(found.optimal_share.mean() * tries)
worst = f" The worst fell {found.worst.max():.2g}% short." if hits < tries else ""

loosest, search = table.rf_chains.max(), Learning(**constants(ran, Learning))
system = System(antennas=ran["antennas"], rf_chains=loosest, **constants(ran, System))
shortest = min(search.patience + 2, search.max_iterations)
say(
    f"{results.source}, Algorithm 2 found the optimum in **{hits:,} of {tries:,}** runs.{worst} "
    f"With {plots.label('rf_chains', loosest, ran['antennas'])}, this cell has "
    f"**{feasible_count(system, ran['users']):,}** feasible selections. The stopping rule allows "
    f"no run shorter than {shortest:,} iterations, which draw {shortest:,} × {search.population:,} "
    f"= **{shortest * search.population:,}** samples."
)

# %% [markdown]
# ## Why it has this shape
#
# From here on, the text and its numbers are about the paper's setting, whatever the figure above
# was given.
#
# The curves are small copies of [Fig. 6](fig06_snr.ipynb). At high SNR each served user adds
# the same rate for every decibel, so the slope follows the users served per watt. Zero-forcing
# needs more antennas than users, by [(42)](#eq-42): four chains serve at most three, and eight can
# serve all six. Imperfect CSI shifts the straight part of each curve about 3 dB to the right.
#
# The crosses lie on the curves because the test is easy: Algorithm 2 draws more samples than there
# are selections. It is even easier than that suggests. The objective [(41)](#eq-41) sees only
# *how many* antennas are on, so the best selection has many equals, and hitting any of them will
# do. Agreement here says little about a large cell, with its
# [vast number of selections](fig05_evaluations.ipynb).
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
# Change any of this page's settings, and the figure above becomes your own run. Add users with
# care: each one doubles the work of exhaustive search.

# %% tags=["remove-input"]
notebook.rerun("fig03_exhaustive", "-p population 2 -p snr_db 0,20,40")
