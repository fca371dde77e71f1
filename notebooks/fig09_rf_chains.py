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
# # Figs 9–11: EE against RF chains
#
# Once the limit exceeds the number of antennas that the optimum wants anyway, more chains add
# nothing. The paper suggests reading a design off these curves; [`mimo-ee
# plan`](ext_explorer.ipynb) does that for you.

# %% tags=["parameters"]
realizations: int = 200  # user drops a point
seed: int = 0
output_dir: str = "results"  # gets a PNG, a PDF and a CSV for each figure
antennas: int = 60
users: int = 50
rf_chains: list[int] = [5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60]
snr_db: list[float] = [0, 10, 20, 30]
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
from mimo_ee.report.claims import threshold
from mimo_ee.report.page import Page, say, show_table
from mimo_ee.report.verdicts import interval

page = Page(globals())

# %%
table = page.sweep(csi=["perfect", "imperfect"], method=page.methods).curves()


def draw(number, rows, by, **changes):
    figure, axes = plots.panels(height=4.8)
    plots.curves(axes, rows, "rf_chains", by, legend_below=True)
    title = f"Fig. {number}: EE against the RF limit"
    page.show(figure, f"fig{number:02}", rows, title, "The curves are Algorithm 2.", **changes)


# %%
draw(9, table[table.csi == "perfect"], ["snr_db"], csi="perfect")

# %%
draw(10, table[table.csi == "imperfect"], ["snr_db"], csi="imperfect")

# %%
draw(11, table, ["snr_db", "csi"])

# %% [markdown]
# ## Where the curves level off
#
# The paper does not define its threshold. We take the smallest limit on the grid that gives 99% of
# the EE of the largest ([claims 13 and 14](verdicts.ipynb)). Beside it is the mean number of
# antennas in use at the largest limit.

# %% tags=["remove-input"]
runs = page.sweep(csi=["perfect", "imperfect"])
largest = max(runs.axis("rf_chains"))
rows = [
    {
        "SNR": plots.label("snr_db", snr),
        "CSI": csi,
        "Threshold": interval(threshold(runs, csi, snr)),
        "Antennas in use": runs.get(
            "selected_antennas", csi=csi, snr_db=snr, rf_chains=largest
        ).mean(),
    }
    for snr in snr_db
    for csi in runs.axis("csi")
]
show_table(pd.DataFrame(rows))
say(f"*{realizations:,} paired realizations. Brackets show where sampling error leaves a choice.*")

# %% [markdown]
# Two effects compete. At low SNR an antenna's array gain raises the rate almost in proportion, so
# it pays to use many. At high SNR more users are worth serving, and each needs an antenna. The
# threshold therefore need not rise steadily with SNR.
