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
realizations: int = None  # drops per point; a re-run takes 200
seed: int = 0
output_dir: str = "results"  # gets overview.png and claims.csv

# %% tags=["remove-cell"]
from mimo_ee.report import captions, plots, published
from mimo_ee.report.evidence import RF_LIMITS, SNR_DB, Evidence
from mimo_ee.report.findings import findings, tally
from mimo_ee.report.live import show_live
from mimo_ee.report.notebook import Notebook, say
from mimo_ee.report.optimum import open_proofs
from mimo_ee.report.results import Results
from mimo_ee.report.scorecard import scorecard
from mimo_ee.report.tables import with_proofs
from mimo_ee.study.sweeps import collect

notebook = Notebook(globals(), constants=True, learning=True, realizations=int | None)


def experiment(realizations, seed, **setting):
    axes = {"rf_chains": RF_LIMITS, "snr_db": SNR_DB, "method": ["algorithm2", "exact"]}
    return {
        "overview": with_proofs(collect(realizations, seed, **setting, **axes).table()),
        "claims": scorecard(Evidence(realizations, seed, setting)),
    }


results = Results(notebook, experiment, {"overview": "fig06", "claims": "claims"})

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
if results.own:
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
#   [what an estimate is](#see-mmse) and [our findings](#findings-in-full). Both times are
#   estimates from word counts.
# - **Students:** [Get started](../book/get_started.md) shows how to run the chapters, whose
#   exercises check your code as you build the whole system.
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
# is a finding about our reading of the paper. The paper has two searches: Algorithm 1 learns from
# one random selection at a time, and Algorithm 2, its final one, from many. "RF 15" means 15
# chains. Many claims are about curves like these.

# %% tags=["remove-input"]
table, behind = results["overview"], results.behind("overview")
figure, axes = plots.panels()
for index, limit in enumerate((60, 25, 15)):
    wanted, name = f"method == 'exact' and rf_chains == {limit}", f"{limit} chains"
    curve = table.query(wanted).sort_values("snr_db")
    ee, look = curve["mean"] / 1e6, {"linestyle": ("-", "--", ":")[index], "linewidth": 2.5}
    axes.plot(curve.snr_db, ee, color=plots.COLOURS[index], label=name, **look)
    if behind is None:
        axes.text(51, ee.iloc[-1], name, color=plots.COLOURS[index], va="center", weight="bold")
        axes.set_xlim(-10, 64)
    else:  # A reader's curves may end together, so a legend names them.
        stored = behind.query(wanted).sort_values("snr_db")
        grey = {"color": plots.GREY, "alpha": 0.6, "zorder": 1, "gid": "stored"}
        axes.plot(stored.snr_db, stored["mean"] / 1e6, **grey, **look)
        plots.legend(axes)
axes.set(xlabel="Signal-to-noise ratio, SNR (dB)", ylabel=plots.EE, ylim=(0, None))
axes.set_xticks(curve.snr_db)
sentences = [
    "The best EE with 60, 25 or 15 chains for the 60 antennas, averaged over random placements "
    "(realizations) of the users.",
    open_proofs(table) if results.own else "Even 15 chains give most of the EE.",
    "On the left the curves look alike, though in percent they are far apart." * (not results.own),
    "Perfect channel state information (CSI) means known channels, and ZF/ZF is zero forcing in "
    "both directions.",
]
title, caption = "What RF chains are worth", " ".join(filter(None, sentences))
count = plots.label("realizations", results.parameters["realizations"])
fixed = table.iloc[0][["antennas", "users", "csi", "uplink", "downlink"]]
results.show(figure, "overview", title, caption, count, **fixed)

# %% tags=["remove-input"]
say(tally(results["claims"]))
published.show_scorecard(results["claims"])
say(f"*{results.note()}. {published.LEAST_KIND}* {captions.link(output_dir, 'claims.csv', 'CSV')}")
