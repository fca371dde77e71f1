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
# # Energy-efficient massive MIMO, replicated
#
# A base station has more antennas than RF chains, and more users than it should serve at once.
# Which should it use, to deliver the most bits per joule? [Guo and
# Gursoy](../book/bibliography.md) bound each user's rate, add up the hardware's power, and search
# the selections with a learning algorithm.
#
# This book rebuilds their paper from its equations, and checks their algorithm against an optimum
# that we can prove. **Their curves and code were not available to us**, so we judge what their
# text says, under [our readings](readings.ipynb) of what it leaves open.

# %% tags=["parameters", "remove-cell"]
realizations: int = 200  # user drops a point
seed: int = 0
output_dir: str = "results"  # gets a PNG, a PDF and a CSV for each figure

# %% tags=["remove-cell"]
import pandas as pd

from mimo_ee.report import plots
from mimo_ee.report.evidence import RF_LIMITS, SNR_DB, Evidence
from mimo_ee.report.page import Page, say, show_table
from mimo_ee.report.scorecard import scorecard

page = Page(globals())

# %% tags=["remove-input"]
runs = page.sweep(rf_chains=RF_LIMITS, snr_db=SNR_DB, method=["algorithm2", "exact"])
figure, axes = plots.panels()
plots.curves(axes, runs.curves(), "snr_db", by=["rf_chains"])
caption = (
    f"The curves are the paper's Algorithm 2, whose mean is within "
    f"{runs.gaps('exact')['mean'].max():.3f}% of the proven optimum at every point."
)
sizes = {name: runs.labels[0][name] for name in ("antennas", "users", "csi", "uplink", "downlink")}
page.show(figure, "overview", runs.curves(), "What RF chains are worth", caption, **sizes)

# %% [markdown]
# ## Scorecard
#
# The wording of the claims and the criteria are ours. A claim is a list of checks, and the one
# shown is the least kind to it, with its 95% interval. [The verdicts page](verdicts.ipynb) has the
# rules and every check. A failed claim is a finding about our reading of the paper.

# %% tags=["remove-input"]
card = scorecard(Evidence(realizations, seed))
page.save("claims", card)
counts = ", ".join(f"**{count} {name}**" for name, count in card.verdict.value_counts().items())
say(f"From {realizations:,} realizations a point: {counts}.")
rows = [
    {
        "Claim and criterion": f"**{row.claim}. {row.statement}** {row.criterion}",
        "Verdict and measurement": f"[**{row.verdict.capitalize()}**]({row.evidence}.ipynb). "
        f"{row.measured[0].upper()}{row.measured[1:]}. Checks that hold: "
        f"{row.checks_held} of {row.checks}.",
    }
    for row in card.itertuples()
]
show_table(pd.DataFrame(rows))

# %% [markdown]
# The table is also in <a href="../results/claims.csv">claims.csv</a>.
#
# ## Where to go
#
# - To learn the paper, start with [the cell](sec2_system_model.ipynb) and read on. There is a
#   [class plan](../book/class_plan.md).
# - To change a figure, see [Re-running](../book/rerunning.md), or just [move a
#   slider](ext_explorer.ipynb).
# - To use your own data, see [Your own files](../book/files.md) and [Choosing which
#   antennas](ext_channels.ipynb).
