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
# # Fig. 4: iterations
#
# A run ends after more than 200 steady iterations, so no run is shorter than that. The paper's
# text does not name this figure's axis; we use SNR.

# %% tags=["parameters"]
realizations: int = 200  # user drops a point
seed: int = 0
output_dir: str = "results"  # gets a PNG, a PDF and a CSV for each figure
antennas: int = 60
users: int = 50
rf_chains: list[int] = [15, None]  # none for no limit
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
import pandas as pd

from mimo_ee.report import plots
from mimo_ee.report.page import Page, say

page = Page(globals())

# %%
runs = page.sweep()
stop, settle = runs.curves("iterations"), runs.curves("settled_at")
figure, (top, bottom) = plots.panels(2, sharex=True)
plots.curves(top, stop, "snr_db", ["rf_chains", "csi"], "Iterations to stop", 1, legend_below=True)
plots.curves(
    bottom, settle, "snr_db", ["rf_chains", "csi"], "Iterations to settle", 1, legend_below=True
)
table = pd.concat([stop.assign(quantity="stop"), settle.assign(quantity="settle")])
caption = "Above, the whole run. Below, our addition: the first iteration within 0.1% of its best."
page.show(figure, "fig04", table, "Fig. 4: iterations of Algorithm 2", caption)

# %% tags=["remove-input"]
say(
    f"On average a run settles after **{settle['mean'].min():.0f} to {settle['mean'].max():.0f}** "
    f"iterations and stops after **{stop['mean'].min():.0f} to {stop['mean'].max():.0f}**. "
    f"{runs.table().not_converged.sum()} of {len(stop) * realizations:,} "
    "runs hit the iteration limit."
)

# %% [markdown]
# The paper gives neither $\alpha$ nor $N_1$, and these counts depend on both. Agreement with its
# 70 and 277 ([claim 5](verdicts.ipynb)) shows that such a run is plausible, and not that we have
# found its settings.
