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
# # Real path loss, real watts
#
# *Our extension.* On the paper's SNR axis, transmit power stays below a microwatt, so more is
# always better. **What happens with a real link budget?** We take the path loss of Section VII-D,
# $35.3 + 37.6\log_{10} r$ dB for $r$ in metres, add shadowing, and turn the power up.

# %% tags=["parameters"]
realizations: int = 200  # user drops a point
seed: int = 0
output_dir: str = "results"  # gets a PNG, a PDF and a CSV for each figure
antennas: int = 60
users: int = 50
rf_chains: list[int] = [15, None]  # none for no limit
csi: list[str] = ["perfect", "imperfect"]
tx_power_dbm: list[float] = [-10, -5, 0, 5, 10, 15, 20, 25, 30, 35, 40]  # a user
noise_dbm: float = -96
radius_m: float = 250
min_distance_m: float = 35
reference_distance_m: float = 1
reference_gain_db: float = -35.3
path_loss_exponent: float = 3.76
shadowing_db: float = 8

# %% tags=["hide-input"]
import pandas as pd

from mimo_ee.model.power import power_breakdown
from mimo_ee.report import plots
from mimo_ee.report.page import Page, say, show_table

page = Page(globals())

# %%
runs = page.sweep(snr_db=[power - noise_dbm for power in tx_power_dbm], method="exact")
table = runs.curves().assign(tx_power_w=lambda rows: 10 ** ((rows.snr_db + noise_dbm - 30) / 10))
figure, axes = plots.panels(height=4.8)
plots.curves(axes, table, "tx_power_w", ["rf_chains", "csi"], legend_below=True)
axes.set(xscale="log", ylim=(0, None))
caption = "The proven optimum. Rate grows with the logarithm of the power, and its cost linearly."
page.show(figure, "watts", table, "EE against transmit power", caption)

# %% tags=["remove-input"]
summary, rows = runs.table(), []
for (limit, kind), curve in table.groupby(["rf_chains", "csi"], sort=False):
    at = curve["mean"].idxmax()
    peak = summary.loc[at]
    system = page.system(rf_chains=limit, csi=kind, snr_db=peak.snr_db)
    rows.append(
        {
            "Case": f"{plots.label('rf_chains', limit, antennas)}, {kind} CSI",
            "Best power (mW)": 1e3 * table.tx_power_w[at],
            "EE (Mbit/J)": peak.ee_mean / 1e6,
            "Users": peak.selected_users,
            "Amplifiers (W)": power_breakdown(system, 2, peak.selected_users, 0)["amplifiers"],
        }
    )
show_table(pd.DataFrame(rows))
say(f"*The best point of each curve on this grid; means of {realizations:,} realizations.*")

# %% [markdown]
# EE peaks and falls again. The paper's rising curves ([claim 10](verdicts.ipynb)) are the left
# flank of this hill. On the command line, `--tx-power-dbm` and `--noise-dbm` take the place of
# `--snr-db`.
