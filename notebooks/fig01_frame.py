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
# # Fig. 1: the frame
#
# A channel holds still only briefly, and must be measured afresh each time with known *pilot*
# symbols. **How much of the time goes on measuring, and how much is left for data?**

# %% tags=["parameters"]
seed: int = 0  # recorded; nothing here is random
output_dir: str = "results"  # gets the figure's PNG, PDF and CSV
users: int = 50  # scheduled
coherence_symbols: float = 1800  # U
uplink_share: float = 0.4
uplink_pilot_factor: float = 1  # pilot symbols per user
downlink_pilot_factor: float = 1

# %% tags=["remove-cell"]
from mimo_ee.report import plots
from mimo_ee.report.notebook import Notebook, say

notebook = Notebook(
    globals(),
    constants=["coherence_symbols", "uplink_share", "uplink_pilot_factor", "downlink_pilot_factor"],
    users=int,
)

# %% [markdown]
# ## What the paper reports
#
# Its first figure sketches *time-division duplex*: both links use the same band, and take turns. A
# frame is the $U$ symbols over which the channel stays the same. The uplink gets the share
# $\varsigma^\text{ul}$ of it, and the downlink the rest. Each link opens with pilots:
# $\tau^\text{ul}$ or $\tau^\text{dl}$ symbols for each of the $K$ users.
#
# ## Our figure
#
# Ours is to scale. `data_bandwidths` gives the bandwidth that the pilots leave to each link: the
# factors $a$ and $b$ of [(18)](#eq-18) and [(19)](#eq-19).

# %%
import pandas as pd

from mimo_ee import System
from mimo_ee.model.bounds import data_bandwidths

system = System(
    antennas=2048,  # So many that only the frame limits the users.
    coherence_symbols=coherence_symbols,
    uplink_share=uplink_share,
    uplink_pilot_factor=uplink_pilot_factor,
    downlink_pilot_factor=downlink_pilot_factor,
)
most = system.max_users
if not 1 <= users <= most:
    raise ValueError(f"users must be from 1 to {most}, for pilots to fit")

a, b = data_bandwidths(system, users)
symbols_per_hz = system.coherence_symbols / system.bandwidth_hz
lengths = {
    "Uplink pilots": system.uplink_pilot_factor * users,
    "Uplink data": a * symbols_per_hz,
    "Downlink pilots": system.downlink_pilot_factor * users,
    "Downlink data": b * symbols_per_hz,
}
frame = pd.DataFrame(lengths.items(), columns=["part", "symbols"])
frame.insert(1, "start", frame.symbols.cumsum() - frame.symbols)
frame.round(1)

# %% tags=["remove-input"]
figure, axes = plots.panels(height=2.9)
for row in frame.itertuples():
    colour, words = plots.COLOURS[row.Index // 2], f"{row.part}: {row.symbols:g}"
    if "pilots" in row.part:
        axes.barh(0, row.symbols, left=row.start, color=colour, hatch="///")
        axes.text(row.start, 0.5, f" {words}", va="bottom")
    else:
        axes.barh(0, row.symbols, left=row.start, color=colour, alpha=0.3)
        axes.text(row.start + row.symbols / 2, 0, words, ha="center", va="center")
axes.set(xlabel="Symbol", xlim=(0, coherence_symbols), ylim=(-0.5, 0.85), yticks=[])
axes.grid(False)
caption = (
    "Time runs from left to right. Compare the two hatched blocks of pilots with the data that "
    f"follow them: pilots take {1 - (a + b) / system.bandwidth_hz:.1%} of the frame."
)
used = [vars(system) | {"users": round(frame.symbols[0] / system.uplink_pilot_factor)}]
title = "Fig. 1: the time-division frame"
notebook.show(figure, "fig01", frame, title, caption, "No averaging", used=used)

# %% [markdown]
# ## Why it has this shape
#
# **The uplink goes first** because the channel is the same in both directions. The base station
# estimates it from the users' pilots, by [(1)](#eq-1), and uses that estimate both to listen and
# to aim its reply.
#
# **The pilots grow with the users, and not with the antennas.** To tell $K$ users apart, their
# pilot sequences must be orthogonal, and $K$ orthogonal sequences need at least $K$ symbols. Every
# antenna hears the same pilots at once, so more antennas cost no time. That is what makes a very
# large array practical.
#
# **The downlink needs pilots too**, but only so that each user can learn the one number that
# matters to it: the gain of its own beam.
#
# Together the pilots take the share $(\tau^\text{ul} + \tau^\text{dl})K/U$ of the frame. Each
# served user therefore taxes all the others, which is one reason not to serve everyone.

# %% tags=["remove-input"]
tax = (system.uplink_pilot_factor + system.downlink_pilot_factor) / system.coherence_symbols
say(
    f"With these settings each user costs **{tax:.2%}** of the frame. Faster movement, or a higher "
    "carrier frequency, means a shorter frame and a higher tax."
)

# %% [markdown]
# The paper makes no claim about this figure, so there is no verdict.
#
# ## From the command line

# %% tags=["remove-input"]
notebook.rerun("fig01_frame", "-p coherence_symbols 200 -p users 30")
