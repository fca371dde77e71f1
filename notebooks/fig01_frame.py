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
# # Fig. 1: the frame
#
# The channel holds still for $U$ symbols. The uplink goes first, so that its pilots can also steer
# the downlink. Unlike a sketch, this one is to scale.

# %% tags=["parameters"]
seed: int = 0
output_dir: str = "results"  # gets a PNG, a PDF and a CSV for each figure
users: int = 50  # scheduled
coherence_symbols: float = 1800
uplink_share: float = 0.4
uplink_pilot_factor: float = 1
downlink_pilot_factor: float = 1

# %% tags=["hide-input"]
import numpy as np
import pandas as pd

from mimo_ee.model.bounds import data_bandwidths
from mimo_ee.report import plots
from mimo_ee.report.page import Page, say

page = Page(globals())

# %%
system = page.system(antennas=2048)
if not 1 <= users <= system.max_users:
    raise ValueError(f"users must be from 1 to {system.max_users}, for their pilots to fit")
up, down = np.array(data_bandwidths(system, users)) / system.bandwidth_hz * coherence_symbols
names = ["Uplink pilots", "Uplink data", "Downlink pilots", "Downlink data"]
lengths = [uplink_pilot_factor * users, up, downlink_pilot_factor * users, down]
frame = pd.DataFrame({"part": names, "start": np.cumsum([0, *lengths[:-1]]), "symbols": lengths})
say(f"Pilots take **{1 - (up + down) / coherence_symbols:.1%}** of the frame.")

# %% tags=["hide-input"]
figure, axes = plots.panels(height=2.9)
for row, hatch in zip(frame.itertuples(), ["///", "", "xxx", "."], strict=True):
    axes.barh(0, row.symbols, left=row.start, hatch=hatch, label=f"{row.part}: {row.symbols:g}")
axes.set(xlabel="Symbol", xlim=(0, coherence_symbols), yticks=[])
figure.legend(loc="outside lower center", ncols=2, fontsize="small")
caption = f"The uplink has {uplink_share:.0%} of {coherence_symbols:g} symbols."
page.show(figure, "fig01", frame, "Fig. 1: the time-division frame", caption, "No averaging")

# %% [markdown]
# The data parts are the factors $a$ and $b$ of [(18) and (19)](sec3a_rate_bounds.ipynb).
