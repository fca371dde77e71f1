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
# # Fig. 3: against exhaustive search
#
# In a small cell every selection can be tried. The paper names no RF limit for this figure, so we
# take half of the antennas.

# %% tags=["parameters"]
realizations: int = 200  # user drops a point
seed: int = 0
output_dir: str = "results"  # gets a PNG, a PDF and a CSV for each figure
antennas: int = 8
users: int = 6
rf_chains: list[int] = [4, None]  # none for no limit
snr_db: list[float] = [-10, 0, 10, 20, 30, 40, 50]
csi: list[str] = ["perfect", "imperfect"]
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
from mimo_ee.report import plots
from mimo_ee.report.page import Page, say

page = Page(globals())

# %%
runs = page.sweep(method=["algorithm2", "exhaustive"])
figure, axes = plots.panels()
plots.curves(axes, runs.curves(), "snr_db", by=["rf_chains", "csi"])
caption = "The curves are Algorithm 2, and the crosses exhaustive search."
page.show(figure, "fig03", runs.curves(), "Fig. 3: Algorithm 2 and exhaustive search", caption)

# %% tags=["remove-input"]
gaps = runs.gaps("exhaustive")
say(
    f"Algorithm 2 found the optimum in **{gaps.optimal_share.mean():.2%}** of "
    f"{len(gaps) * realizations:,} runs. Its mean fell short by at most {gaps['mean'].max():.4f}% "
    "at any point ([claim 6](verdicts.ipynb))."
)

# %% [markdown]
# This test is an easy one: at the paper's size, Algorithm 2 scores more samples than there are
# selections. [The structure of (41)](structure.ipynb) repeats it at full size.
