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
# <span id="findings-in-full"></span>This page gives the criterion and the checks behind each of our
# 21 verdicts. **For the findings themselves, read [the report](report.ipynb).** You can also
# [judge the claims yourself](#run-verdicts), under any [reading](readings.ipynb) of what the paper
# leaves open.
#
# EE is energy efficiency, SNR the signal-to-noise ratio, CSI channel state information, and ZF zero
# forcing. "RF 15" means 15 radio-frequency chains, so at most 15 active antennas, and RF 60 is no
# limit. A realization is one random drop of the users. "Fig. 2's setting" is 60 antennas, 50 users,
# RF 15, 20 dB and imperfect CSI. Algorithms 1 and 2 are the paper's searches, β is a user's
# large-scale gain, and ρ sets the transmit power in Figs 12 and 13.

# %% tags=["parameters"]
realizations: int = None  # per point; a re-run takes 200
slow_realizations: int = 500  # the most for a slow experiment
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

# %% tags=["experiment"]
from mimo_ee.pages import Page, constant_kinds
from mimo_ee.search.settings import Learning
from mimo_ee.verdicts.evidence import Evidence
from mimo_ee.verdicts.scorecard import all_checks, by_tolerance, scorecard

APART = ["baseline_amplifier", "same_power", "slow_realizations"]


def experiment(realizations, seed, **reading):
    """`Evidence` runs each sweep when a claim first asks for it."""
    others = {name: reading.pop(name) for name in APART}
    evidence = Evidence(realizations, seed, reading, **others)
    return {
        "claims": scorecard(evidence),
        "claim_checks": all_checks(evidence),
        "claim_tolerances": by_tolerance(evidence),
    }


takes = [*constant_kinds(), *constant_kinds(Learning), "realizations"]
page = Page(globals(), "verdicts", [*takes, *APART, "method"])
results = page.run(experiment, units={"tolerance": "%"})

# %% [markdown]
# (scorecard-in-full)=
# ## The tally

# %% tags=["remove-input"]
import math

import pandas as pd

from mimo_ee.report import plots, published
from mimo_ee.report.prose import link_equations, rounded, say
from mimo_ee.verdicts import display
from mimo_ee.verdicts.checks import INCONCLUSIVE, NOT_REPRODUCED, PARTLY, REPRODUCED
from mimo_ee.verdicts.claims import TIMED
from mimo_ee.verdicts.findings import tally

if results.stored:
    say(f"{tally(results['claims'])} [The front page](#scorecard) has them in one table.")
else:
    say(
        f"**This is your run.** {tally(results['claims'])} A stored verdict is given where it "
        "differs. Beware of a verdict from a handful of realizations: if they happen to agree, the "
        "interval is too narrow."
    )
    display.show_scorecard(results["claims"])
say(f"*{results.note()}. A claim that uses fewer realizations says so below.*")

# %% [markdown]
# A failed claim is a finding about *our reading* of the paper, and the authors may have run
# something else. [Readings and errata](readings.ipynb) shows which verdicts survive other readings.
#
# ## From a sentence to a verdict
#
# Take "imperfect CSI loses less than 10%". We turn it into a list of *checks*, here one for each
# SNR and RF limit. A check is a measurement with limits. The measurement is a mean over
# realizations, so it has a 95% confidence interval. The check *holds* if the whole interval is
# within the limits, *fails* if none of it is, and is *open* otherwise.
#
# | Verdict | When |
# | --- | --- |
# | ✓ Reproduced | every check holds |
# | ✗ Not reproduced | every check fails |
# | ◐ Partly | one holds and another fails |
# | ? Inconclusive | open checks could still change the verdict |
#
# Intervals are Student's $t$ for a mean, the delta method for a ratio of means on the same
# realizations, and Clopper–Pearson in claim 20. They are not corrected for multiple comparisons.
#
# The wording and the limits are ours: the paper says "almost" and "overlap", not "within 1%".
# **When a limit was chosen matters**, since a limit chosen after the result can be made to fit it.
# So each claim's first criterion gives its verdict, and later tests stand beside it.
#
# | Criteria | When they were fixed |
# | --- | --- |
# | Claims 1–17 | Before the verdicts were computed, though after a small trial of the model |
# | Claims 18–21 | Before their checks were run, though related trial figures existed for all four |
# | The fewer realizations of claims 19–21 | After a first small run, to save time |
# | Guards, marked † | After the results; they count, but can only make a verdict worse |
# | "On our axes", for claims 8, 12–14 and 18 | After the results; it does not count |
# | Follow-ups to claims 8, 9 and 15–18 | After the results; they do not count |
# | That a miss in claim 19 is inconclusive | After the results, from the logic of the test |
#
# (on-our-axes)=
# ## On our axes
#
# Suppose that two curves pass through 1.0 and 1.4 Mbit/J, on an axis that reaches 95. One is 29%
# below the other, yet the gap is 0.4% of the plot's height, and an author who looks at that plot
# may fairly write "almost no difference". Claims 8, 12–14 and 18 are sentences of that kind. Their
# verdict measures a gap in percent of that point's own EE, as a designer would. Their second
# verdict, *on our axes*, measures it in percent of the highest EE in our figure, and allows 1%,
# about the width of a printed line. Claim 8's first criterion asks for both measures.
#
# **Take that second verdict with caution.** We never saw the authors' plots. The axes are ours, and
# if our SNR axis ended at 40 dB and not at 50, [claim 8](#claim-8) would not hold on it. The 1% is
# ours too, so here is that verdict at other tolerances.

# %% tags=["remove-input"]
LOOKS = {
    REPRODUCED: {"marker": "s", "color": plots.colours()[2]},
    PARTLY: {"marker": "o", "color": plots.colours()[1], "fillstyle": "left"},
    NOT_REPRODUCED: {"marker": "x", "color": plots.colours()[3]},
    INCONCLUSIVE: {"marker": ".", "color": "0.45"},
}
figure, axes = plots.panels(height=3.4)
tolerances = results["claim_tolerances"]
numbers = sorted(set(tolerances.claim))
for name, look in LOOKS.items():
    rows = tolerances[tolerances.verdict == name]
    label = name.removesuffix(" at this sample size").capitalize()
    axes.plot(rows.tolerance, rows.claim.map(numbers.index), ls="", ms=7, label=label, **look)
axes.axvline(1, color="k", linewidth=1, zorder=1)
axes.set_yticks(range(len(numbers)), [f"Claim {number}" for number in numbers])
axes.set(xlabel="Tolerance (% of the plot's height)", ylim=(len(numbers) - 0.5, -0.5))
figure.legend(loc="outside lower center", ncols=4, fontsize="small", handletextpad=0.1)
caption = (
    "The line is our 1%. A verdict depends on that choice if its marker changes near the line."
)
results.show(figure, "claim_tolerances", "The verdicts on our axes, at each tolerance", caption)

# %% [markdown]
# A looser tolerance is not always kinder: claims 13, 14 and 18 compare two numbers of RF chains,
# and the tolerance moves both.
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
# | 2 | The sort-and-scan overlooks the strongest user |
# | 3 | Annealing stops after one step |
# | 4, 5 | The population is one sample |
# | 6 | Algorithm 2 does not learn |
# | 7 | Algorithm 2 stops at once |
# | 8, 12, 13, 18 | Antennas draw almost no power |
# | 9, 10 | The noise power is so high that the amplifiers' power matters |
# | 11 | The channels are so strong that estimates are nearly perfect |
# | 14 | The curves never saturate (made-up results) |
# | 15, 16 | Every user is at the cell edge |
# | 17 | ‖g‖² is measured on two antennas |
# | 19 | Algorithm 1 does not learn, in a small cell where it otherwise succeeds |
# | 20 | The sampler ignores the constraints |
#
# Claim 21 is a timing, so only its stopwatch is tested. Four criteria would pass too easily as
# first worded, and have a guard.
#
# **Claim 1** compares formulas with a simulation, which must not use those formulas. Ours draws the
# true channel, sends pilots, builds the combiners and precoders from the estimate, and measures the
# rate. But a formula that is too *low* is still a lower bound. So we also measure the
# signal-to-interference-plus-noise ratio (SINR) that each formula
# [should equal](#measuring-a-bound), and require it within 2% on either side.
#
# **Claim 6** rests on the paper's Fig. 3, with 8 antennas and 6 users. That cell has under 10,000
# selections, and Algorithm 2 draws more samples than that. It finds the best one even with its
# learning switched off. So it must also meet the criterion at Fig. 2's setting, against the proven
# optimum.
#
# **Claim 7** counts evaluations. We cap the iterations, so that count stays far below exhaustive
# search's even if the algorithm learns nothing. A saving is worth something only with a good
# answer, so Algorithm 2 must also end within 1% of the optimum at every point.
#
# **Claim 14** would pass if neither curve saturated, since both thresholds would be the end of
# the grid. Such a check counts as open.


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


CRITERIA = {"": "Criterion", "_as_plotted": "On our axes", "_follow_up": "Follow-up"}


def judged(claim):
    """A claim's verdict and those beside it, each with its criterion and its checks."""
    stored = published.table("claims").set_index("claim").loc[claim.name]
    for ending, name in CRITERIA.items():
        criterion, now = claim.get(f"criterion{ending}"), claim.get(f"verdict{ending}")
        if pd.isna(criterion) or (ending and criterion == claim.criterion):
            continue
        yield f"*{name}.* {link_equations(criterion)}"
        mark = display.marked(now) if ending else display.coloured(now)
        found = f"{mark}. {claim['deciding' + ending]}."
        if now != (then := stored.get(f"verdict{ending}", now)):
            found += f" *Stored: {display.marked(then)}. {stored['deciding' + ending]}.*"
        yield found if results.stored else f"*This run:* {found}"
        yield folded_checks(results["claim_checks"], claim.name, f"verdict{ending}")


def show_claim(number, slow=""):
    claim, run = results["claims"].set_index("claim").loc[number], results.parameters
    opening = f"**{link_equations(claim.statement)}**"
    if number != TIMED:  # Its only evidence is its checks.
        opening += f" [See the evidence](#evidence-{number})."
    if slow and run["slow_realizations"] < run["realizations"]:
        opening += f" For {slow} we use only {run['slow_realizations']:,} realizations."
    paragraphs = [opening, *judged(claim)]
    if results.stored and (other := display.if_all_send_pilots().get(number)):
        paragraphs.append(
            "*If [all users send pilots](#reading-pilots), as the paper's equations are printed:* "
            f"{display.marked(other)}."
        )
    say("\n\n".join(paragraphs))


# %% [markdown]
# ## Claim by claim
#
# In the checks, ✓ holds, ✗ fails and ? is open. The notes under the checks are about the paper's
# setting and our readings.
#
# (claim-1)=
# ### Claim 1: the rate bounds

# %% tags=["remove-input"]
show_claim(1)

# %% [markdown]
# MRC and MRT are [maximum-ratio combining and transmission](sec3a_rate_bounds.ipynb). The downlink
# bounds assume that a user knows its effective channel in every coherence block. If it knows only
# the mean, the rate that can be guaranteed is [far lower at high SNR](#downlink-knowledge).

# %% [markdown]
# (claim-2)=
# ### Claim 2: NP-hardness

# %% tags=["remove-input"]
show_claim(2)

# %% [markdown]
# The paper's objective averages over the fading, so only the number of antennas matters. Selecting
# antennas for the instantaneous channel is another problem, and this verdict is not about it.

# %% [markdown]
# (claim-3)=
# ### Claim 3: against annealing

# %% tags=["remove-input"]
show_claim(3, slow="both methods")

# %% [markdown]
# The paper gives no settings for either method, so the cooling schedule is ours, and Algorithm 1
# has the step size that suits Algorithm 2.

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
# This is weak evidence. The paper gives neither the step size nor the population, and we chose ours
# in a trial that showed the iteration counts. [Other values](#reading-learning) move them.

# %% [markdown]
# (claim-6)=
# ### Claim 6: against exhaustive search

# %% tags=["remove-input"]
show_claim(6)

# %% [markdown]
# (claim-7)=
# ### Claim 7: evaluations

# %% tags=["remove-input"]
show_claim(7)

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
# A loss of "10%" is relative by nature, so this claim has one verdict. The loss depends on
# [who sends pilots](#reading-pilots), and on [the reference distance](#reading-distance), which the
# paper omits.

# %% [markdown]
# (claim-12)=
# ### Claim 12: enough RF chains

# %% tags=["remove-input"]
show_claim(12)

# %% [markdown]
# (claim-13)=
# ### Claim 13: saturation

# %% tags=["remove-input"]
show_claim(13)

# %% [markdown]
# (claim-14)=
# ### Claim 14: one threshold

# %% tags=["remove-input"]
show_claim(14)

# %% [markdown]
# In claims 13 and 14, a curve saturates at the smallest RF limit, in steps of 5, that comes within
# 1% of no limit. On our axes, 1% is a wide margin for the low curves, so they saturate sooner.

# %% [markdown]
# (claim-15)=
# ### Claim 15: the 40% gain

# %% tags=["remove-input"]
show_claim(15)

# %% [markdown]
# The paper's range of ρ is unknown, and the claim only just holds at the top of ours. [The range in
# which it holds](#reading-power) says more than the verdict does.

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
# Our Figs 6 and 7 have no curve between RF 45 and 60, which is why the follow-up is finer. The
# claim sits badly with claim 14, which says that both kinds of CSI need the same number. When the
# criterion was fixed, a trial had already measured what RF 35 costs under both.

# %% [markdown]
# (claim-19)=
# ### Claim 19: Algorithm 1 in the long run

# %% tags=["remove-input"]
show_claim(19)

# %% [markdown]
# Section V-A makes this claim, though the introduction says that the method does not converge to
# the optimum. α is the step size of the update [(51)](#eq-51). When the criterion was fixed, we
# knew that 5,000 iterations at α = 0.15 fall short.

# %% [markdown]
# (claim-20)=
# ### Claim 20: subset simulation

# %% tags=["remove-input"]
show_claim(20)

# %% [markdown]
# θ = 0 is the start of a search, where each bit is on with probability one half. When the criterion
# was fixed, we knew the probability of a feasible sample, and that subset simulation can find one.

# %% [markdown]
# (claim-21)=
# ### Claim 21: where the time goes

# %% tags=["remove-input"]
show_claim(21)

# %% [markdown]
# $\phi$ is [(41)](#eq-41). The paper relies on this claim when it
# [counts evaluations](#evidence-7), not seconds. A share of time belongs to a program and a
# machine, and we have neither of the authors'. We timed **our plain NumPy versions**, which follow
# the pseudocode and evaluate every feasible sample. Their subset simulation loops in Python, and we
# knew it to be slow when the criterion was fixed. The compiled Algorithm 2, which draws the
# figures, caches its evaluations and was not timed. These numbers change from run to run.
#
# (run-verdicts)=
# ## Run it yourself
#
# Change any of this page's settings, and the whole page becomes your own run. You may add any
# constant of the model, such as `shadowing_db = 3`, or any setting of Algorithm 2, such as
# `max_iterations = 500`. Whatever a criterion names stays fixed, as the iterations do in claims 3
# and 19. Figs 12 and 13 also keep their own cell. To judge a few claims only, call
# `scorecard(evidence, [8, 11])` on an `Evidence` like the one in this page's experiment.

# %% tags=["remove-input"]
page.rerun("-p pilots all -p same_power baseline_total -p returns last", results)
