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
# # Figs 6–8: EE against SNR
#
# What does a shortage of RF chains cost, and what does imperfect CSI cost? All curves share the
# same user drops, so their differences are known far better than their bands suggest.

# %% tags=["parameters"]
realizations: int = 200  # user drops a point
seed: int = 0
output_dir: str = "results"  # gets a PNG, a PDF and a CSV for each figure
antennas: int = 60
users: int = 50
rf_chains: list[int] = [15, 25, 35, 45, None]  # none for no limit
snr_db: list[float] = [-10, 0, 10, 20, 30, 40, 50]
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
from mimo_ee.report.page import Page, percent, say, show_table
from mimo_ee.study.statistics import shortfall_percent

page = Page(globals())

# %%
runs = page.sweep(csi=["perfect", "imperfect"], method=page.methods)
table, limits = runs.curves(), sorted(runs.axis("rf_chains"))


def draw(number, rows, by, **changes):
    figure, axes = plots.panels()
    plots.curves(axes, rows, "snr_db", by)
    title = f"Fig. {number}: EE against SNR"
    page.show(figure, f"fig{number:02}", rows, title, "The curves are Algorithm 2.", **changes)


# %%
draw(6, table[table.csi == "perfect"], ["rf_chains"], csi="perfect")

# %%
draw(7, table[table.csi == "imperfect"], ["rf_chains"], csi="imperfect")

# %%
draw(8, table[table.rf_chains.isin([limits[0], limits[-1]])], ["rf_chains", "csi"])

# %% [markdown]
# ## What the plots hide
#
# At low SNR every curve is near the axis, so a limit *looks* free. In percent it is not. The first
# table gives the EE lost to each limit, and the second the EE lost to imperfect CSI. They bear on
# [claims 8 to 12](verdicts.ipynb).


# %% tags=["remove-input"]
def ee(**where):
    return runs.get(method="algorithm2", **where)


def named(limit):
    return plots.label("rf_chains", limit, antennas)


rows = [
    {"CSI": csi, "SNR": plots.label("snr_db", snr)}
    | {
        named(limit): percent(
            shortfall_percent(
                *(ee(csi=csi, snr_db=snr, rf_chains=rf) for rf in (limit, limits[-1]))
            )
        )
        for limit in limits[:-1]
    }
    for csi in runs.axis("csi")
    for snr in snr_db
]
show_table(pd.DataFrame(rows))
say(f"*Loss against {named(limits[-1])}; {realizations:,} paired realizations, 95% intervals.*")

# %% tags=["remove-input"]
rows = [
    {"SNR": plots.label("snr_db", snr)}
    | {
        named(rf): percent(
            shortfall_percent(
                *(ee(csi=csi, snr_db=snr, rf_chains=rf) for csi in ("imperfect", "perfect"))
            )
        )
        for rf in (limits[0], limits[-1])
    }
    for snr in snr_db
]
show_table(pd.DataFrame(rows))
say(f"*Loss from imperfect CSI; {realizations:,} paired realizations, 95% intervals.*")

# %% [markdown]
# The paper leaves out $d_0$, which slides every curve along the SNR axis. [Readings and
# errata](readings.ipynb) judges these claims again with another value.
