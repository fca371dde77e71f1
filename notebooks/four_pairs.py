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
# # The four uplink/downlink pairs
#
# *Our addition.* The paper derives rates and powers for four pairs of schemes, and plots only
# ZF/ZF. Was that the right one to plot?

# %% tags=["parameters"]
realizations: int = 200  # user drops a point
seed: int = 0
output_dir: str = "results"  # gets a PNG, a PDF and a CSV for each figure
antennas: int = 60
users: int = 50
rf_chains: int = 15  # none for no limit
snr_db: list[float] = [-10, 0, 10, 20, 30, 40, 50]
csi: str = "imperfect"  # or "perfect"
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
from mimo_ee.report.page import Page, say, show_table

page = Page(globals())

# %%
runs = page.sweep(uplink=["zf", "mrc"], downlink=["zf", "mrt"], method=["algorithm2", "exact"])
table = runs.curves().assign(pair=lambda rows: (rows.uplink + "/" + rows.downlink).str.upper())
figure, axes = plots.panels()
plots.curves(axes, table, "snr_db", by=["pair"])
caption = "The curves are Algorithm 2, labelled uplink/downlink."
page.show(figure, "four_pairs", table, "EE of the four pairs", caption)

# %% tags=["remove-input"]
means = table[table.method == "algorithm2"].pivot(index="snr_db", columns="pair", values="mean")
best = {
    "SNR": [plots.label("snr_db", snr) for snr in means.index],
    "Best pair": means.idxmax(axis=1),
}
lead = 100 * (means.max(axis=1) / means["ZF/ZF"] - 1)
show_table(pd.DataFrame(best).assign(**{"Lead over ZF/ZF (%)": lead}))

# %% [markdown]
# Maximum ratio keeps all of the array gain and ZF removes all of the interference, so the first
# suits a cell limited by noise and the second one limited by interference. The [maximum-ratio
# bounds are also looser](sec3a_rate_bounds.ipynb) at high SNR, which counts against them here.
#
# ## Where Algorithm 2 gets trapped
#
# The crosses show something that the paper's ZF/ZF plots could not. For each pair, the table gives
# the SNR at which Algorithm 2 falls furthest below the proven bound, and the users scheduled there.

# %% tags=["remove-input"]
rows = []
for (up, down), gaps in runs.gaps("exact").groupby(["uplink", "downlink"], sort=False):
    worst = gaps.loc[gaps["mean"].idxmax()]
    where = {"uplink": up, "downlink": down, "snr_db": worst.snr_db}
    rows.append(
        {
            "Pair": f"{up}/{down}".upper(),
            "SNR": plots.label("snr_db", worst.snr_db),
            "Shortfall (%)": worst["mean"],
            "Its users": runs.get("selected_users", method="algorithm2", **where).mean(),
            "The optimum's": runs.get("selected_users", method="exact", **where).mean(),
        }
    )
show_table(pd.DataFrame(rows))
page.save("four_pairs_gap", pd.DataFrame(rows))
still_open = runs.table().query("method == 'exact'").not_converged.sum()
say(
    f"*Means of {realizations:,} realizations. Proofs left open by the exact solver: {still_open}.*"
)

# %% [markdown]
# With maximum ratio on both links, a lone user meets no interference, so its rate keeps growing
# with SNR while a crowd's levels off. That peak is narrow and far from $\theta = 0$, and the
# learner climbs the broad hill instead. For MRC/MRT at high SNR, prefer `method="exact"`.
