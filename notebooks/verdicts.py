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
# # Every claim, and how it was judged
#
# The paper's figures and code were not available to us, but its text makes 21 claims that can be
# tested. **Which of them hold, by what standard, and could our tests have said otherwise?**
#
# Throughout, EE is energy efficiency in bits per joule, SNR the signal-to-noise ratio, and CSI the
# base station's channel state information, perfect or estimated. "RF 15" allows at most 15 active
# antennas, each with its radio-frequency chain, and RF 60 is no limit. A *drop*, or realization, is
# one random placing of the users. "Fig. 2's setting" is 60 antennas, 50 users, RF 15, 20 dB and
# imperfect CSI. Algorithms 1 and 2 are the paper's searches, β is a user's mean channel gain, and ρ
# sets the transmit power in Figs 12 and 13.
#
# You can [judge the claims yourself](#run-verdicts), under any [reading](readings.ipynb) of what
# the paper leaves open.

# %% tags=["parameters"]
realizations: int = None  # drops per point; a re-run takes 200
slow_realizations: int = 500  # the most drops for a slow experiment
seed: int = 0
output_dir: str = "results"  # gets the tables as CSV
pilots: str = "scheduled"  # who sends pilots; or "all"
same_power: str = "per_user"  # or "baseline_total"; "cell_total" is more
returns: str = "best"  # the sample that a search returns; or "last"
reference_distance_m: float = 100  # d0, in Figs 2-11
amplifier: str = "time_shared"  # in Figs 12-13; or "printed"
baseline_amplifier: str = "time_shared"  # the same for the baseline
population: int = 128  # N1, Algorithm 2's samples per iteration
learning_rate: float = 0.15  # alpha, its step
update: str = "relative"  # or "literal", as equation 51 prints it
method: str = "algorithm2"  # "exact" is quicker in Figs 6-13

# %% tags=["remove-cell"]
import math
from itertools import groupby

import pandas as pd

from mimo_ee.report import captions, plots, published
from mimo_ee.report.findings import tally
from mimo_ee.report.notebook import Notebook, say, show_table
from mimo_ee.report.prose import link_equations, span
from mimo_ee.report.results import Results
from mimo_ee.report.verdicts import (
    INCONCLUSIVE,
    NOT_REPRODUCED,
    PARTLY,
    REPRODUCED,
    rounded,
    supported,
)

notebook = Notebook(
    globals(),
    constants=True,
    learning=True,
    realizations=int | None,
    slow_realizations=int,
    same_power=str,
    baseline_amplifier=str,
    method=str,
)


def draw_tolerances(table):
    """One row per claim, and one marker per tolerance."""
    figure, axes = plots.panels(height=3.4)
    numbers = sorted(set(table.claim))
    looks = {
        REPRODUCED: {"marker": "s", "color": plots.COLOURS[2]},
        PARTLY: {"marker": "o", "color": plots.COLOURS[1], "fillstyle": "left"},
        NOT_REPRODUCED: {"marker": "x", "color": plots.COLOURS[3]},
        INCONCLUSIVE: {"marker": ".", "color": "0.45"},
    }
    for name, look in looks.items():
        rows = table[table.verdict == name]
        places = rows.claim.map(numbers.index)
        label = name.removesuffix(" at this sample size").capitalize()
        axes.plot(rows.tolerance, places, linestyle="", markersize=7, label=label, **look)
    axes.axvline(1, color="k", linewidth=1, zorder=1)
    axes.set_yticks(range(len(numbers)), [f"Claim {number}" for number in numbers])
    axes.set(xlabel="Tolerance (% of the plot's height)", ylim=(len(numbers) - 0.5, -0.5))
    figure.legend(loc="outside lower center", ncols=4, fontsize="small", handletextpad=0.1)
    return figure


def tolerances_in_words(table, number):
    """The runs of tolerances at which a claim is reproduced as plotted."""
    rows, ranges = table[table.claim == number], []
    for holds, run in groupby(rows.itertuples(), lambda row: row.verdict == REPRODUCED):
        if holds:
            values = [f"{row.tolerance:g}%" for row in run]
            ranges.append(" to ".join(dict.fromkeys([values[0], values[-1]])))
    return ", ".join(ranges) or "none"


# %% [markdown]
# (findings-in-full)=
# ## The findings in full
#
# These come from the stored study, at the paper's setting. This page's own settings act from
# [the scorecard](#scorecard-in-full) on.
#
# ### The algorithm works, on a problem that is easier than the paper says

# %% tags=["remove-input"]
gaps = published.table("readings_last")
trap = published.table("four_pairs_trap").query("snr_db == 50").set_index("csi")["mean"]
say(
    "- With zero-forcing (ZF) on both links, equal powers and [our tuning](#reading-learning), "
    f"Algorithm 2's mean EE is about **{gaps.best.max():.2f}%** below the proven optimum. "
    f"That is the worst of {len(gaps)} points with 60 antennas and 50 users, from RF 5 to no "
    "limit and from −10 to 50 dB.\n"
    f"- It is a mean. The worst single run at those points ends {gaps.best_worst_run.max():.0f}% "
    "short. If the algorithm returns its last sample in place of its best, the worst mean is "
    f"{gaps['last'].max():.2f}% short.\n"
    "- With ZF and perfect CSI, [a sort and a scan](structure.ipynb) find the optimum. Imperfect "
    "CSI needs a search, which still proves its answer. So does an uplink with maximum-ratio "
    "beams, which ignore interference.\n"
    "- With maximum-ratio beamforming on both links, which the paper does not plot, the algorithm "
    f"[gets trapped at high SNR](four_pairs.ipynb). At 50 dB and RF 15 it is "
    f"{trap['imperfect']:.0f}% short with imperfect CSI, and {trap['perfect']:.0f}% with perfect."
)

# %% [markdown]
# ### The gain over the earlier design comes from favouring strong users
#
# {cite:t}`bjornson2015` tuned a cell for energy efficiency, with the same rate for every user.
# Their design is the paper's baseline, and each gain below is in EE over it.

# %% tags=["remove-input"]
service = published.table("fairness").query("design == 'paper'").set_index("policy")
optima = published.table("fairness_optimum").query("shadowing_db == 8")
shadowed = optima.set_index(["design", "policy"])
in_turn, best_turns = shadowed.loc["round_robin", "turns"], shadowed.loc["paper", "turns"]
gains = published.table("readings_power")
gain_ranges = gains.groupby("same_power")["mean"].agg(span, "{:.0f}%")
say(
    "- In the cell of Fig. 12, with perfect CSI and no shadowing, the best selection gains "
    f"**{service.gain['none']:.0f}%**, with each design at its best power. It serves "
    f"{service.served['none']:.0%} of the users, but it need not leave the rest out: a schedule "
    f"that serves everyone, and strong users more, gains **{service.gain['nu=0.25']:.0f}%**. "
    f"Its user at the 5th percentile gets {service.rate_p5['nu=0.25'] / 1e6:.0f} Mbit/s, where "
    f"equal bits give everyone {service.rate_p5['bits'] / 1e6:.0f}.\n"
    f"- [At equal service](ext_fairness.ipynb) the gain is {service.gain['turns']:.0f}% if all "
    f"get the same airtime, and **{service.gain['bits']:.0f}%** if all get the same number "
    "of bits. These are our schedules at the paper's equal powers, and not its method. Against a "
    "baseline that may schedule as freely as we do, they gain "
    f"{service.gain_over_free['turns']:.0f}% and {service.gain_over_free['bits']:.0f}%.\n"
    f"- With 8 dB of shadowing, the gain is {shadowed.gain['paper', 'none']:.0f}% with no demand "
    f"on service, and {in_turn.gain:.0f}% if the users simply take turns ({in_turn.drops:,.0f} "
    f"drops). The best schedules, solved on {best_turns.drops:.0f} of those drops, gain "
    f"{best_turns.gain:.0f}% at equal airtime and {shadowed.gain['paper', 'bits']:.0f}% at equal "
    f"bits. Power ∝ 1/β gains {shadowed.gain['free', 'bits']:.0f}% at equal bits.\n"
    "- Equal airtime can leave a user almost no bits. With that shadowing, its optimum gives the "
    f"user at the 5th percentile about {supported(best_turns.rate_p5 / 1e3)} kbit/s, at the lowest "
    "power that we scan, where taking "
    f"turns gives {supported(in_turn.rate_p5 / 1e6)} Mbit/s.\n"
    f"- The paper's “more than 40%” depends on the transmit power. Over {gains.rho.nunique()} "
    f"levels, ρ = {gains.rho.min():g} to {gains.rho.max():g}, the gain is "
    f"{gain_ranges['per_user']} at the same power per served user, and "
    f"{gain_ranges['baseline_total']} at [the same total power](#reading-power)."
)

# %% [markdown]
# ### Estimating costs most when the signal is weak

# %% tags=["remove-input"]
losses = published.table("readings_csi_loss").query("reading != 'Last sample'")
losses = losses.pivot_table("mean", ["snr_db", "reading"], "rf_chains")
low, high, every = losses.loc[-10, "Ours"], losses.loc[50, "Ours"], losses.loc[-10].max(axis=1)
all_low, all_high = (losses.loc[snr, "All send pilots"] for snr in (-10, 50))
added = published.table("knobs_terms").set_index("design").gain_over_select
crossed = published.table("readings_crossed").set_index(["reading", "claim"]).verdict
say(
    "- If only the scheduled users send pilots, as we read the paper, imperfect CSI costs "
    f"**{low[15]:.0f}%** of the EE at −10 dB and {high[15]:.0f}% at 50 dB, with ZF and RF 15. With "
    f"no RF limit it costs {low[60]:.0f}% and {high[60]:.0f}%. The paper says under 10%.\n"
    "- If [all users send them](#reading-pilots), as its equations are printed, it costs "
    f"**{all_low[15]:.0f}%** and {all_high[15]:.0f}% with RF 15, and {all_low[60]:.0f}% and "
    f"{all_high[60]:.0f}% with no limit. [Claim 18](#claim-18), that estimated channels need fewer "
    f"chains, is then {crossed['All send pilots', 18]}.\n"
    "- The paper also leaves a reference distance open. Over "
    f"[{len(every)} readings](#reading-distance), the loss at −10 dB (the worse of RF 15 and no "
    f"limit) runs from {span(every, '{:.0f}%')}. "
    "So the paper's claim may well be true of what it ran.\n"
    "- The paper uses the shortest pilots that it allows. [Longer ones](ext_knobs.ipynb) win much "
    "of the loss back. With RF 15 at −10 dB, and pilots from the scheduled users, they add "
    f"{added['select+pilots']:.0f}% to the EE. Power control adds "
    f"{added['select+power, equal']:.0f}% [on equal terms](#knobs-terms): it radiates the same "
    "total as the long pilots do, and schedules nobody with no power. At the paper's total, which "
    f"is larger, it adds {added['select+shares']:.0f}%."
)

# %% [markdown]
# ### With neighbours, the EE stops rising

# %% tags=["remove-input"]
cells = published.table("neighbours").query("snr_db == 50").set_index(["rf_chains", "reuse"])
kept, limit_costs = cells["mean"][60] / cells["mean"][60, 0], cells.lost[15]
say(
    "- The paper speaks of one cell, and so do all the verdicts. In "
    "[our model of 16 cells](ext_neighbours.ipynb), with estimated channels, the EE levels off as "
    f"the SNR rises. At 50 dB and with no RF limit it is **{kept[1]:.0%}** of a lone cell's if all "
    f"cells use the same pilots, and **{kept[4]:.0%}** with four sets of pilots.\n"
    f"- An RF limit then matters far less. At 50 dB, RF 15 costs a lone cell {limit_costs[0]:.0f}% "
    f"of its EE, and these two networks {limit_costs[1]:.0f}% and {limit_costs[4]:.0f}%."
)

# %% [markdown]
# (scorecard-in-full)=
# ## The scorecard

# %% tags=["experiment"]
from mimo_ee.report.evidence import Evidence
from mimo_ee.report.scorecard import all_checks, by_tolerance, scorecard


def experiment(realizations, seed, **reading):
    """`Evidence` runs each sweep when a claim first asks for it."""
    apart = ("baseline_amplifier", "same_power", "slow_realizations")
    others = {name: reading.pop(name) for name in apart}
    evidence = Evidence(realizations, seed, reading, **others)
    return {
        "claims": scorecard(evidence),
        "claim_checks": all_checks(evidence),
        "claim_tolerances": by_tolerance(evidence),
    }


# %% tags=["remove-input"]
results = Results(notebook, experiment, ["claims", "claim_checks", "claim_tolerances"])
opening = tally(results["claims"])
if results.own:
    opening = (
        f"**This is your run.** {opening} A stored verdict is given where it differs. Beware of "
        "a verdict from a handful of drops: if they happen to agree, the interval is too narrow."
    )
say(opening)
published.show_scorecard(results["claims"])
note = f"{results.note()}. {published.LEAST_KIND}"
if results.own and slow_realizations < results.parameters["realizations"]:
    note += f" Claims 3, 4, 16 and 17 stop at `slow_realizations` = {slow_realizations}."
say(f"*{note}* {captions.link(output_dir, 'claims.csv', 'CSV')}")

# %% [markdown]
# A failed claim is a finding about *our reading* of the paper, and the authors may have run
# something else. [Readings and errata](readings.ipynb) shows which verdicts survive other readings.
#
# ## From a sentence to a verdict
#
# Take "imperfect CSI loses less than 10%". We turn it into a list of *checks*, here one for each
# SNR and RF limit. A check is a measurement with limits. The measurement is a mean over random
# drops, so it comes with a 95% confidence interval. The check *holds* if the whole interval is
# within the limits, *fails* if none of it is, and is *open* otherwise. Here are three made-up
# losses, each with the ends of its interval:

# %%
from mimo_ee.report.verdicts import Check, verdict
from mimo_ee.study.statistics import Estimate

examples = [
    Check("low SNR", Estimate(20, 19, 21), "%", at_most=10),
    Check("middling SNR", Estimate(9.5, 8.5, 10.5), "%", at_most=10),
    Check("high SNR", Estimate(5, 4, 6), "%", at_most=10),
]
[example.status for example in examples], verdict(examples)

# %% [markdown]
# | Verdict | When |
# | --- | --- |
# | ✓ Reproduced | every check holds |
# | ✗ Not reproduced | every check fails |
# | ◐ Partly | one holds and another fails |
# | ? Inconclusive at this sample size | open checks could still change the verdict |
#
# Intervals are Student's $t$ for a mean, the delta method (a first-order expansion) for a ratio of
# means on the same drops, and Clopper and Pearson's in claim 20. They are not widened for the
# number of checks.
#
# The wording and the limits are ours: the paper says "almost" and "overlap", not "within 1%".
# **When a limit was chosen matters**, since a limit chosen after the result can be made to fit it.
#
# | Criteria | When they were fixed |
# | --- | --- |
# | Claims 1–17 | Before the verdicts were computed, though after a small trial of the model |
# | Claims 18–21 | Before their checks were run, though related trial figures existed for all four |
# | The caps on drops in claims 19–21 | After a first small run, to save time |
# | "As plotted" for claims 8 and 12–14 | After the results |
# | Checks marked † | After the results; they can only make a verdict worse |
# | The largest ρ in claims 15–17 | Raised from 10 to 30 after the results; claim 15 held before |
#
# ## Two verdicts for a claim about a plot
#
# Suppose that two curves pass through 1.0 and 1.4 Mbit/J, on an axis that reaches 95. One is 29%
# below the other, which no engineer would call equal. Yet the gap is 0.4% of the plot's height,
# thinner than the ink, and an author who looks at that plot may fairly write "almost no
# difference". Claims 8, 12–14 and 18 are sentences of that kind, so each gets two verdicts:
#
# - the **verdict** measures a gap in percent of that point's own EE. It answers the designer who
#   wants to rely on the claim;
# - the **verdict as plotted** measures it in percent of the figure's highest point, and allows 1%,
#   about the width of a printed line. It asks whether the authors described their figure fairly.
#
# Claim 8's first criterion asks for both measures, so it is partly met when only the one on the
# plot holds. We added the verdict as plotted *after* seeing that the other was harsh. A reader may
# fairly doubt our 1%, so here is that verdict at other tolerances too.

# %% tags=["remove-input"]
tolerances = results["claim_tolerances"]
caption = "The line is our 1%. A verdict hangs on that choice if its marker changes near the line"
caption += "." if results.own else ", as those of claims 8 and 12 do."
title = "The verdicts as plotted, at each tolerance"
results.show(draw_tolerances(tolerances), "claim_tolerances", title, caption)
rows = [
    {
        "Claim": f"[{number}](#claim-{number})",
        "Tolerances at which it is reproduced": tolerances_in_words(tolerances, number),
    }
    for number in tolerances.claim.unique()
]
show_table(pd.DataFrame(rows))

# %% [markdown]
# A looser tolerance is not always kinder: claims 13, 14 and 18 compare two numbers of chains, and
# the tolerance moves both.
#
# ## Could the checks fail?
#
# A check that passes whatever the truth is proves nothing. The tests therefore feed each criterion
# made-up results in which its claim is plainly true, and others in which it is plainly false. They
# also break the real model or solver, and require the verdict to turn:
#
# | Claim | What is broken, or changed |
# | --- | --- |
# | 1 | The error variance γ is zero, 20% low or 25% high; or one of the eight SINRs is 10% off |
# | 2 | The scan overlooks the strongest user |
# | 3 | Annealing stops after one step |
# | 4, 5 | The population is one sample |
# | 6 | Algorithm 2 does not learn |
# | 7 | Algorithm 2 stops at once |
# | 8, 12, 13, 18 | Antennas draw almost no power |
# | 9, 10 | The noise is so loud that the amplifiers' power matters |
# | 11 | The channels are so strong that estimates are nearly perfect |
# | 14 | The curves never level off (made-up results) |
# | 15, 16 | Every user stands at the cell's edge |
# | 17 | ‖g‖² is measured on two antennas |
# | 19 | Algorithm 1 does not learn, in a small cell where it otherwise succeeds |
# | 20 | The sampler ignores the constraints |
#
# Claim 21 is a timing, so only its stopwatch is tested. Four criteria would pass too easily as
# first worded, and have a guard.
#
# **Claim 1** compares formulas with a simulation, which must not use those formulas. Ours draws the
# true channel, sends pilots, builds the beams from the estimate and measures what arrives. But a
# formula that is too *low* is still a lower bound. So we also measure the signal to interference
# and noise ratio (SINR) that each formula [should equal](#measuring-a-bound), and require it
# within 2% on either side.
#
# **Claim 6** rests on the paper's Fig. 3, with 8 antennas and 6 users. That cell has under 10,000
# selections, and Algorithm 2 draws more samples than that. Switch its learning off, and it still
# stumbles on the best one. Only a large cell tells learning from luck:

# %%
from mimo_ee import Cell, System, solve

percent_short = {}
for size, crowd in ((8, 6), (60, 50)):
    station = System(antennas=size, rf_chains=15, csi="imperfect")
    drop = Cell(users=crowd).draw_gains(seed)
    blind = solve(station, drop, seed=seed, learning_rate=1e-9)
    gap = 1 - blind.ee / solve(station, drop, method="exact").ee
    percent_short[f"{crowd} users"] = round(100 * abs(gap), 1)
percent_short

# %% [markdown]
# So claim 6 must also hold at Fig. 2's setting, against the proven optimum.
#
# **Claim 7** counts evaluations. We cap the iterations, so that count stays far below exhaustive
# search's even if the algorithm learns nothing. A saving is worth something only with a good
# answer, so Algorithm 2 must also end within 1% of the optimum at every point.
#
# **Claim 14** would pass if neither curve levelled off, since both thresholds would be the end of
# the grid. Such a check counts as open.
#
# ## What to remember
#
# - A verdict is intervals against limits. The limits are ours, and some were chosen late.
# - "The curves overlap" can be true of a plot and false in percent. Say which you mean.
# - Before trusting a check, break the thing that it checks.
#
# (run-verdicts)=
# ## Run it yourself
#
# Change any of this page's settings, and the scorecard, the figure and the checks below become your
# own run. You may add any constant of the model, such as `shadowing_db = 3`, or any setting of
# Algorithm 2, such as `max_iterations = 500`. Whatever a criterion names stays fixed, as the
# iterations do in claims 3 and 19. Figs 12 and 13 also keep their own cell. To judge a few claims
# only, call `scorecard(evidence, [8, 11])` on an `Evidence` like the one in the experiment above.

# %% tags=["remove-input"]
notebook.rerun("verdicts", "-p pilots all -p same_power baseline_total -p returns last")


# %% tags=["remove-cell"]
def limits(row):
    low, high = rounded(row.at_least), rounded(row.at_most)
    if math.isinf(row.at_most):
        return "> 0" if 0 < row.at_least < 1e-6 else f"≥ {low}"
    if math.isinf(row.at_least):
        return f"≤ {high}"
    return "\u00a0to\u00a0".join(dict.fromkeys([low, high]))


def folded_checks(table, number, decides):
    """A claim's checks, in a table that unfolds."""
    marks = {"holds": "✓", "open": "?", "fails": "✗"}
    rows = table[(table.claim == number) & (table.decides == decides)]
    lines = ["| Check | Limits | Measured |", "| --- | --- | --- |"]
    for row in rows.itertuples():
        measured = f"{marks[row.status]}\u00a0{row.measured}".replace(", ", ",\u00a0")
        lines.append(f"| {row.check + ' †' * row.added} | {limits(row)} | {measured} |")
    summary = f"Checks that hold: {(rows.status == 'holds').sum()} of {len(rows)}"
    opening = f'<details style="margin-bottom: 1em"><summary>{summary}</summary>'
    return "\n".join([opening, "", *lines, "", "</details>"])


def judged(claim):
    """A claim's one or two verdicts, each with its criterion and its checks."""
    names, stored = {"": "Criterion"}, published.table("claims").set_index("claim").loc[claim.name]
    if claim.criterion_as_plotted != claim.criterion:
        names["_as_plotted"] = "As plotted"
    for ending, name in names.items():
        yield f"*{name}.* {link_equations(claim['criterion' + ending])}"
        now, then = claim["verdict" + ending], stored["verdict" + ending]
        found = f"{published.coloured(now)}. {claim['deciding' + ending]}."
        if now != then:
            found += f" *Stored: {published.coloured(then)}. {stored['deciding' + ending]}.*"
        yield "*This run:* " * results.own + found
        yield folded_checks(results["claim_checks"], claim.name, f"verdict{ending}")


def show_claim(number, slow=""):
    claim, run = results["claims"].set_index("claim").loc[number], results.parameters
    opening = f"**{link_equations(claim.statement)}** [See the evidence]({claim.evidence}.ipynb)."
    if slow and run["slow_realizations"] < run["realizations"]:
        opening += f" For {slow} we use only {run['slow_realizations']:,} of the drops."
    say("\n\n".join([opening, *judged(claim)]))


# %% [markdown]
# ## Claim by claim
#
# "It" is Algorithm 2 in claims 7 and 15, and the EE in claim 14. MRC and MRT are [maximum-ratio
# combining and transmission](sec3a_rate_bounds.ipynb). In the checks, ✓ holds, ✗ fails and ? is
# open. The notes under the checks are about the paper's setting and our readings.
#
# (claim-1)=
# ### Claim 1: the rate bounds

# %% tags=["remove-input"]
show_claim(1)

# %% [markdown]
# The ergodic rate is the mean over the fading. The downlink bounds assume that a user knows the
# gain of its own beam in every frame. If it knows only the mean of that gain, the rate that can be
# guaranteed is [far lower at high SNR](#downlink-knowledge). The checks marked † are the guard on
# the SINR.

# %% [markdown]
# (claim-2)=
# ### Claim 2: NP-hardness

# %% tags=["remove-input"]
show_claim(2)

# %% [markdown]
# A miss is a cell where trying every selection beats the scan. The paper's objective averages over
# the fading, so only the number of antennas matters. Choosing them for one frame's channel is
# another problem.

# %% [markdown]
# (claim-3)=
# ### Claim 3: against annealing

# %% tags=["remove-input"]
show_claim(3, slow="both methods")

# %% [markdown]
# The paper gives no settings for either method, so the annealer's tuning is ours, and Algorithm 1
# has the step that suits Algorithm 2.

# %% [markdown]
# (claim-4)=
# ### Claim 4: fluctuation

# %% tags=["remove-input"]
show_claim(4, slow="the iterations in which the EE falls")

# %% [markdown]
# (claim-5)=
# ### Claim 5: iterations

# %% tags=["remove-input"]
show_claim(5)

# %% [markdown]
# This is weak evidence. The paper gives neither the step nor the population, and ours were chosen
# in a trial where the iteration counts could be seen. [Other values](#reading-learning) move them.

# %% [markdown]
# (claim-6)=
# ### Claim 6: against exhaustive search

# %% tags=["remove-input"]
show_claim(6)

# %% [markdown]
# The check marked † requires the same 0.1% in a cell too large for luck.

# %% [markdown]
# (claim-7)=
# ### Claim 7: evaluations

# %% tags=["remove-input"]
show_claim(7)

# %% [markdown]
# The checks marked † require the mean EE to be within 1% of the optimum as well.

# %% [markdown]
# (claim-8)=
# ### Claim 8: RF limits at low SNR

# %% tags=["remove-input"]
show_claim(8)

# %% [markdown]
# (claim-9)=
# ### Claim 9: slopes at high SNR

# %% tags=["remove-input"]
show_claim(9)

# %% [markdown]
# (claim-10)=
# ### Claim 10: no bell shape

# %% tags=["remove-input"]
show_claim(10)

# %% [markdown]
# This follows from our reading of SNR, under which the amplifiers draw next to nothing. It also
# needs the cell to be alone: [with neighbours, the EE levels off](ext_neighbours.ipynb). The
# verdict stays, because the paper speaks of one cell.

# %% [markdown]
# (claim-11)=
# ### Claim 11: the cost of imperfect CSI

# %% tags=["remove-input"]
show_claim(11)

# %% [markdown]
# A loss of "10%" is relative by nature, so this claim has one verdict. The size of the loss hangs
# on [who sends pilots](#reading-pilots), and on [a distance](#reading-distance) that the paper
# omits.

# %% [markdown]
# (claim-12)=
# ### Claim 12: enough chains

# %% tags=["remove-input"]
show_claim(12)

# %% [markdown]
# (claim-13)=
# ### Claim 13: levelling off

# %% tags=["remove-input"]
show_claim(13)

# %% [markdown]
# (claim-14)=
# ### Claim 14: one threshold

# %% tags=["remove-input"]
show_claim(14)

# %% [markdown]
# In claims 13 and 14, a curve levels off at the smallest RF limit, in steps of 5, that comes within
# 1% of no limit. As plotted, 1% is a wide margin for the low curves, so they level off sooner.

# %% [markdown]
# (claim-15)=
# ### Claim 15: the 40% gain

# %% tags=["remove-input"]
show_claim(15)

# %% [markdown]
# We take ρ from 0.05 to 30. The paper's own range is unknown. [The range in which the claim
# holds](#reading-power) says more than the verdict does.

# %% [markdown]
# (claim-16)=
# ### Claim 16: the other gains

# %% tags=["remove-input"]
show_claim(16, slow="power ∝ β")

# %% [markdown]
# (claim-17)=
# ### Claim 17: two inverse allocations

# %% tags=["remove-input"]
show_claim(17, slow="both allocations")

# %% [markdown]
# $\mathbf g$ is a user's channel vector. With many antennas, $\|\mathbf g\|^2$ is nearly $M\beta$.

# %% [markdown]
# (claim-18)=
# ### Claim 18: fewer chains with imperfect CSI

# %% tags=["remove-input"]
show_claim(18)

# %% [markdown]
# Those figures have no limit between RF 45 and 60. The claim sits badly with claim 14, which says
# that the two need the same number. When the criterion was fixed, a trial had already measured what
# RF 35 costs under both kinds of CSI.

# %% [markdown]
# (claim-19)=
# ### Claim 19: Algorithm 1 in the long run

# %% tags=["remove-input"]
show_claim(19)

# %% [markdown]
# Section V-A makes this claim, though the introduction says that the method does not converge to
# the optimum. α is the step of the update [(51)](#eq-51). A finite run can confirm the claim but
# never refute it. When the criterion was fixed, we knew that 5,000 steps at α = 0.15 fall short.

# %% [markdown]
# (claim-20)=
# ### Claim 20: subset simulation

# %% tags=["remove-input"]
show_claim(20)

# %% [markdown]
# θ = 0 is the start of a search, where each bit is on with probability one half. When the criterion
# was fixed, we knew the exact chance of a feasible draw, and that subset simulation can find one.

# %% [markdown]
# (claim-21)=
# ### Claim 21: where the time goes

# %% tags=["remove-input"]
show_claim(21)

# %% [markdown]
# $\phi$ is the objective [(41)](#eq-41). The paper relies on this claim when it counts evaluations,
# not seconds. A share of time belongs to a program and a machine, and we have neither of the
# authors'. We timed **our plain NumPy versions**, which follow the pseudocode and score every
# feasible sample. Their subset simulation loops in Python, and we knew it to be slow when the
# criterion was fixed. The compiled Algorithm 2, which draws the figures, remembers its scores and
# was not timed. These numbers change from run to run.
