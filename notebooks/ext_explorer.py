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
# # Explorer: sizing the RF chains
#
# *Our extension.* Move the sliders to see what a base station achieves, and how much of its
# hardware it uses. The numbers were computed when the book was built.

# %% tags=["parameters", "remove-cell"]
realizations: int = 200  # user drops a point
seed: int = 0
output_dir: str = "results"  # gets a PNG, a PDF and a CSV for each figure
antennas: int = 60
users: int = 50
snr_db: list[float] = [-10, 0, 10, 20, 30, 40, 50]
rf_chains: list[int] = [5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60]

# %% tags=["remove-cell"]
import pandas as pd
from IPython.display import display

from mimo_ee import plan
from mimo_ee.report import plots
from mimo_ee.report.explorer import explorer_html
from mimo_ee.report.page import Page, say, show_table
from mimo_ee.report.verdicts import interval
from mimo_ee.study.statistics import Estimate

page = Page(globals())

# %% tags=["remove-input"]
table = page.sweep(csi=["perfect", "imperfect"], method="exact").table()
page.save("explorer", table)
display({"text/html": explorer_html(table)}, raw=True)
say(f"*The proven optimum for ZF/ZF; means of {realizations:,} realizations; {page.setting()}.*")

# %% [markdown]
# ## The fewest chains that will do
#
# The paper proposes reading the number of RF chains off its Fig. 10. This command does so, for a
# target in Mbit/J or for a share of the EE with no limit:
#
# ```console
# mimo-ee plan --snr-db 20 --csi imperfect --target-mbit-per-j 20
# mimo-ee plan --snr-db 20 --csi imperfect --fraction 0.95
# ```
#
# It gives the range that sampling error allows, or says that the target is out of reach. In Python
# it is `plan`:


# %%
def chains(snr, fraction):
    system = page.system(snr_db=snr, csi="imperfect", rf_chains=None)
    found = plan(system, page.cell(), fraction=fraction, realizations=realizations, seed=seed)
    return interval(Estimate(found.rf_chains, found.rf_chains_low, found.rf_chains_high))


rows = [
    {"SNR": plots.label("snr_db", snr)} | {f"For {f:.0%}": chains(snr, f) for f in (0.9, 0.99)}
    for snr in (0, 20, 40)
]
show_table(pd.DataFrame(rows))
say(f"*RF chains for a share of the unlimited EE; imperfect CSI, {realizations:,} realizations.*")
