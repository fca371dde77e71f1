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
# This book is a replication of {cite:t}`guo2020`, *Statistical Learning Based Joint Antenna
# Selection and User Scheduling for Single-Cell Massive MIMO Systems*. [The report](report.ipynb)
# says in ten minutes what held.
#
# (live-cell)=
# More antennas send more bits, and each one burns a watt. **How many should a base station switch
# on, and whom should it serve, to get the most bits per joule?** Try it.

# %% tags=["parameters", "remove-cell"]
realizations: int = None  # per point; a re-run takes 200
seed: int = 0
output_dir: str = "results"  # gets overview.png and claims.csv

# %% tags=["remove-cell"]
from mimo_ee import plot
from mimo_ee.pages import Page, constant_kinds
from mimo_ee.report import captions, plots
from mimo_ee.report.live import show_live
from mimo_ee.report.optimum import open_proofs
from mimo_ee.report.prose import say
from mimo_ee.search.settings import Learning
from mimo_ee.verdicts import display
from mimo_ee.verdicts.findings import findings, tally
from mimo_ee.verdicts.scorecard import overview

page = Page(globals(), "index", ["realizations", *constant_kinds(), *constant_kinds(Learning)])
results = page.run(overview, {"mean": "bit/J"}, borrows={"overview": "fig06", "claims": "claims"})

# %% tags=["remove-input"]
show_live("cell")

# %% [markdown]
# A base station with many antennas can serve many users at once, by aiming a beam at each. This is
# *massive MIMO* (multiple input, multiple output), and the aiming is called *beamforming*. But each
# antenna in use needs a radio-frequency (RF) chain, which draws power, and a faraway user returns
# few bits for the effort. Bits per joule is the *energy efficiency* (EE).
#
# The figure runs the paper's formulas for *zero forcing* (ZF), whose beams cancel the interference
# between users. It assumes perfect *channel state information* (CSI): the base station knows how
# the path to each user changes a signal. With imperfect CSI it must estimate that from *pilots*,
# known symbols that the users send. The signal-to-noise ratio (SNR) is that of a user 100 m away,
# before shadowing.
#
# The paper searches for the best antennas and users with a learning algorithm, its *Algorithm 2*.
# This book teaches the paper from the start, rebuilds its 13 figures, and checks its claims against
# a proven optimum. You need linear algebra, probability and Shannon's formula, but not the paper.
#
# ## What we found

# %% tags=["remove-input"]
if not results.stored:
    say("*These are about the paper's setting. Your run is in the scorecard below.*")
say(findings())

# %% [markdown]
# ## Where to go
#
# - **In one hour,** read the sections on [the cell](#see-rf-chains), [its gains](#see-gains),
#   [its beams](#live-beams) and [its watts](#see-watts), each as far as the next heading. Take the
#   rate [(10)](#eq-10) on trust: a user gets log₂(1 + SNR × its gain × (antennas − users)) bits per
#   symbol. Then go on to [the problem](sec4b_problem.ipynb) and
#   [the sort that solves it](#sort-and-scan).
# - **In three hours,** read the chapters on [the cell](sec2_system_model.ipynb),
#   [rates](sec3a_rate_bounds.ipynb), [power](sec4a_power_model.ipynb) and
#   [the problem](sec4b_problem.ipynb), with their folds closed. Then see
#   [the sort](#sort-and-scan), [the paper's search](#see-iteration),
#   [what an estimate is](#see-mmse) and [the report](report.ipynb). Both times are
#   estimates from word counts.
# - **Students:** [Get started](../book/get_started.md) shows how to run the chapters, whose
#   exercises check your code as you build the whole system.
# - **Teachers:** take the [class plan](../book/class_plan.md), for one class or three, and
#   [homework](../book/homework.md) with a different answer for each student.
# - **Researchers:** read [the report](report.ipynb), then run [your own study](your_study.ipynb),
#   with your method or your users. You can also [re-run a figure](../book/rerunning.md) with your
#   own parameters, solve [your own channels](../book/files.md), or ask
#   [which knob matters most](ext_knobs.ipynb).
#
# (scorecard)=
# ## Scorecard
#
# The authors' curves and code were not available to us. We judge what their text says, under
# [our readings](readings.ipynb) of what it leaves open, and in our own words. So a claim that fails
# is a finding about our reading of the paper. Algorithm 1 learns from one random selection per
# iteration, and Algorithm 2 from a population of them. In the last three claims, ρ sets the
# transmit power, β is a user's large-scale gain, and g is its channel. Many claims are about curves
# like these.

# %% tags=["remove-input"]
table, behind = results["overview"], results.behind("overview", "snr_db")
figure, axes = plots.panels()
shown = "method == 'exact' and rf_chains in (15, 25, 60)"
plot(table.query(shown), "snr_db", "rf_chains", axes).set(ylim=(0, None))
plots.grey(axes, behind if behind is None else behind.query(shown), "snr_db")
plots.legend(axes)
caption = "The optimal EE with 15 or 25 RF chains for the 60 antennas, and with no limit. "
if results.stored:
    caption += (
        "Even 15 chains give most of the EE. At low SNR the curves look alike, though in percent "
        "they are far apart."
    )
else:
    caption += open_proofs(table)
results.show(figure, "overview", "What RF chains are worth", caption.strip())

# %% tags=["remove-input"]
say(tally(results["claims"]))
display.show_scorecard(results["claims"])
csv = captions.link(results.output_dir, "claims.csv", "CSV")
count = f"up to {plots.label('realizations', results.parameters['realizations'])}"
say(f"*{results.note(count)}. {display.LEAST_KIND} {display.OUR_AXES}* {csv}")
