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

# %% [markdown]
# ## What the paper reports
#
# With 8 antennas and 6 users, it plots the energy efficiency (EE) that both methods reach against
# the signal-to-noise ratio (SNR). It does so with perfect and with imperfect channel state
# information (CSI), and with and without a limit on the radio-frequency (RF) chains, that is, on
# the active antennas. It finds the two methods indistinguishable.
#
# (evidence-6)=
# ## Our figure
#
# The paper's text does not give the limit, so we take half the antennas. A realization, or *drop*,
# is one random placement of the users.

# %% tags=["experiment"]
from mimo_ee import sweep
from mimo_ee.pages import Page
from mimo_ee.report.tables import as_curves, by_point


def experiment(**setting):
    """Give both methods the same drops, and compare them run by run."""
    both = ["algorithm2", "exhaustive"]
    runs = by_point(sweep(**setting, method=both, per_realization=True))
    misses = runs.gaps("exhaustive")[["worst", "optimal_share"]]
    table = as_curves(runs.table())
    misses.index = table.index[table.method == "algorithm2"]
    return {"fig03": table.join(misses)}


page = Page(globals(), "fig03_exhaustive")
results = page.run(experiment, units={"mean": "bit/J"})

# %% tags=["drawing"]
from mimo_ee import plot
from mimo_ee.report import plots


def draw(name):
    """The EE against SNR, on a linear and on a logarithmic scale."""
    figure, both = plots.panels(2, sharex=True)
    for axes in both:
        plot(results[name], "snr_db", ["rf_chains", "csi"], axes)
        plots.grey(axes, results.behind(name, "snr_db"), "snr_db")
    both[1].set(yscale="log", ylabel="The same, on a log scale")
    plots.legend(both[0], below=True)
    return figure


# %% tags=["remove-input"]
from mimo_ee.report.optimum import against_the_optimum

caption = (
    "The lower panel, which is ours, separates the curves at low SNR. "
    f"{against_the_optimum(results['fig03'], 'exhaustive')}"
)
results.show(draw("fig03"), "fig03", "Fig. 3: Algorithm 2 and exhaustive search", caption)

# %% [markdown]
# Equal means could hide a few misses, so we also compare the two methods drop by drop.

# %% tags=["remove-input"]
from mimo_ee.report.prose import say

found = results["fig03"].query("method == 'algorithm2'")
tries = results.parameters["realizations"] * len(found)
say(
    f"{results.source}, Algorithm 2 found the optimum in "
    f"**{round(found.optimal_share.mean() * tries):,} of {tries:,}** runs. "
    f"The worst fell {max(round(found.worst.max(), 6), 0):.2g}% short."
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
# The crosses lie on the curves because the test is easy: even its shortest run, which the
# stopping rule sets, draws more samples than this cell has feasible selections.

# %%
from mimo_ee import System
from mimo_ee.search.exhaustive import feasible_count
from mimo_ee.search.settings import Learning

print("Selections:", feasible_count(System(antennas=8), 6))
print("Samples:", (Learning.patience + 2) * Learning.population)

# %% [markdown]
# It is even easier than that suggests. The objective [(41)](#eq-41) sees only
# *how many* antennas are on, so the best selection has many equals, and hitting any of them will
# do. Agreement here says little about a large cell, with its
# [vast number of selections](fig05_evaluations.ipynb).
# [The structure of the problem](structure.ipynb) repeats the test at full size, against an optimum
# that is proven without trying everything.
#
# ## Verdict

# %% tags=["remove-input"]
from mimo_ee.verdicts.display import show_verdicts

show_verdicts(6)

# %% [markdown]
# (run-fig03)=
# ## Run it yourself
#
# Change any of this page's settings, and the figure above becomes your own run. Add users with
# care: each one doubles the work of exhaustive search.

# %% tags=["remove-input"]
page.rerun("-p population 2 -p snr_db 0,20,40", results)
