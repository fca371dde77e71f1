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
# # Energy-efficient massive MIMO
#
# (live-cell)=
# More antennas send more bits, and each one burns a watt. **How many should a base station switch
# on, and whom should it serve, to get the most bits per joule?** Try it.

# %% tags=["parameters", "remove-cell"]
realizations: int = 200  # user drops per point
seed: int = 0
output_dir: str = "results"  # gets overview.png and claims.csv for this run

# %% tags=["remove-cell"]
from mimo_ee.report import plots, published
from mimo_ee.report.findings import findings, tally
from mimo_ee.report.live import show_live
from mimo_ee.report.notebook import Notebook, say

notebook = Notebook(globals(), constants=True, realizations=int)

# %% tags=["remove-input"]
show_live("cell")

# %% [markdown]
# A base station with many antennas can serve many users at once, by aiming a beam at each. This is
# *massive MIMO* (multiple input, multiple output), and the aiming is called *beamforming*. But each
# antenna in use needs a radio-frequency (RF) chain, which draws power, and a faraway user returns
# few bits for the effort. Bits per joule is the *energy efficiency* (EE).
#
# The figure runs the paper's formulas, with beams that cancel interference (*zero forcing*, ZF).
# The base station knows each user's *channel*: how the path to it changes a signal. SNR is the
# signal-to-noise ratio, and the number of RF chains is the most antennas that may be on.
#
# {cite:t}`guo2020` search for the best antennas and users with a learning algorithm. This book
# teaches their paper from the start, rebuilds its 13 figures, and checks its claims against a
# proven optimum. You need linear algebra, probability and Shannon's formula, but not the paper.
#
# ## What we found

# %% tags=["remove-input"]
say(findings())

# %% [markdown]
# ## Where to go
#
# - **Students:** [begin with the cell](sec2_system_model.ipynb), and read on.
#   [Get started](../book/get_started.md) shows how to run the chapters, whose exercises check your
#   code as you build the whole system.
# - **Teachers:** take the [class plan](../book/class_plan.md), for one class or three, and
#   [homework](../book/homework.md) with a different answer for each student.
# - **Researchers:** see [the verdicts in full](verdicts.ipynb), ask
#   [which knob matters most](ext_knobs.ipynb), [re-run a figure](../book/rerunning.md) with your
#   own parameters, or solve [your own channels](../book/files.md).
#
# ## Scorecard
#
# The authors' curves and code were not available to us. We judge what their text says, under
# [our readings](readings.ipynb) of what it leaves open, and in our own words. So a claim that fails
# is a finding about our reading of the paper. Many claims are about curves like these.

# %% tags=["remove-input"]
figure, axes = plots.panels()
stored = published.table("fig06").query("method == 'exact'")
for index, limit in enumerate((60, 25, 15)):
    curve = stored[stored.rf_chains == limit].sort_values("snr_db")
    ee, colour = curve["mean"] / 1e6, plots.COLOURS[index]
    axes.plot(curve.snr_db, ee, ("-", "--", ":")[index], color=colour, linewidth=2.5)
    axes.text(51, ee.iloc[-1], f"{limit} chains", color=colour, va="center", weight="bold")
axes.set(xlabel="Signal-to-noise ratio, SNR (dB)", ylabel=plots.EE, xlim=(-10, 64), ylim=(0, None))
axes.set_xticks(curve.snr_db)
title = "What RF chains are worth"
caption = (
    "The best EE with 60, 25 or 15 chains for the 60 antennas, averaged over random placements "
    "(realizations) of the users. Even 15 chains give most of the EE. Perfect channel state "
    "information (CSI) means known channels, and ZF/ZF is zero forcing in both directions."
)
notebook.show_stored(figure, "fig06", title, caption, csi="perfect")

# %% tags=["remove-input"]
say(tally())
published.show_verdicts()

# %% tags=["remove-cell"]
from mimo_ee.report.evidence import RF_LIMITS, SNR_DB, Evidence
from mimo_ee.report.parameters import constants
from mimo_ee.report.scorecard import scorecard
from mimo_ee.study.sweeps import collect

setting = dict(realizations=realizations, seed=seed, **constants(globals()))
runs = collect(**setting, rf_chains=RF_LIMITS, snr_db=SNR_DB, method=["algorithm2", "exact"])
figure, axes = plots.panels()
plots.curves(axes, runs.curves(), "snr_db", by="rf_chains", behind=published.table("fig06"))
caption = "Your run, against the stored study in grey."
fixed = {name: runs.labels[0][name] for name in ("antennas", "users", "csi", "uplink", "downlink")}
notebook.show(figure, "overview", runs.curves(), title, caption, used=[setting], **fixed)
notebook.save("claims", scorecard(Evidence(realizations, seed, constants(globals()))), [setting])
