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
# (findings-in-full)=
# # A replication of “Statistical Learning Based Joint Antenna Selection and User Scheduling for Single-Cell Massive MIMO Systems”
#
# *The paper is by Mangqing Guo and M. Cenk Gursoy. This replication is independent of them, and
# they have not been contacted. It is part of mimo-ee, a book with its code. Numbered figures,
# sections and equations are the paper's.*

# %% tags=["parameters", "remove-cell"]
seed: int = 0  # the stored study's, which is all that this page shows
output_dir: str = "results"

# %% tags=["remove-cell"]
# ruff: noqa: E501, RUF100 (the title must be one line)
import pandas as pd

from mimo_ee import plot
from mimo_ee.pages import Page
from mimo_ee.report import plots, published, sketch
from mimo_ee.report.prose import link_equations, say, show_table, span, supported
from mimo_ee.verdicts import display
from mimo_ee.verdicts.checks import INCONCLUSIVE, NOT_REPRODUCED, PARTLY
from mimo_ee.verdicts.claims import TIMED
from mimo_ee.verdicts.findings import OURS, PRINTED, counts, peak_gains

Page(globals(), "report", takes=[])
study = published.sample("claims")
if seed != study.seed:
    raise ValueError(f"seed must be {study.seed}: the report shows the stored study alone")

PILOTS = {OURS: "Scheduled users send pilots", PRINTED: "All users send pilots"}
claims, checks = published.table("claims").set_index("claim"), published.table("claim_checks")
gaps, gain = published.table("readings_last"), peak_gains()
losses = published.table("readings_csi_loss").query("rf_chains == 15")
loss = losses.set_index(["reading", "snr_db"])["mean"]


def tell(*paragraphs):
    say(link_equations("\n\n".join(paragraphs)))


def measured(number, words=""):
    """The values of a claim's first checks, or of those that have some words in their label."""
    rows = checks[(checks.claim == number) & (checks.decides == "verdict")]
    return rows.value[rows.check.str.contains(words, regex=False)]


def searched(name):
    """Algorithm 2's rows of a stored figure."""
    return published.table(name).query("method == 'algorithm2'")


def two_panels():
    figure, (left, right) = plots.panels(ncols=2)
    figure.set_size_inches(9.5, 3.3)
    figure.get_layout_engine().set(wspace=0.06)
    return figure, left, right


def draw(axes, table, x, by, y="ee", label=plots.EE):
    plot(table, x, by, axes, y=y).set(ylabel=label)


# %% [markdown]
# ## Abstract

# %% tags=["remove-input"]
tell(
    "The paper maximizes the energy efficiency (EE) of a massive MIMO cell. A learning-based "
    "search, its Algorithm 2, chooses which antennas to switch on and which users to schedule, "
    "under a limit on radio-frequency (RF) chains. We had its text, but not its figures, data or "
    "code. We reimplemented it, rebuilt its 13 figures, and tested "
    f"{len(claims)} claims: **{counts(claims)}**.",
    "Its two main results hold in our reading. With zero forcing (ZF) and our tuning, "
    f"Algorithm 2's mean EE is within {gaps.best.max():.2f}% of the proven optimum. It also beats "
    "the equal-rate design of "
    "Björnson et al. (2015), where the paper claims over 40%. With each design at its best power, "
    f"the gain is {gain[OURS]:.0f}% if only the scheduled users send pilots, as we read the paper, "
    f"and {gain[PRINTED]:.0f}% if all do, as its equations are printed. Most of it comes from "
    "favouring strong users.",
    "Three claims do not hold. With perfect channel state information (CSI), the problem is not "
    "NP-hard: a sort solves it. The simpler Algorithm 1 does not beat our simulated annealing. "
    "And imperfect CSI does not need fewer RF chains, unless all users send pilots. Most of the "
    "partial verdicts depend on the range of the signal-to-noise ratio (SNR), which the paper does "
    "not define. For example, in our reading imperfect CSI costs under the paper's 10% only at "
    "high SNR.",
)

# %% [markdown]
# ## Method
#
# **Model.** One base station with $M = 60$ antennas serves up to $K = 50$ single-antenna users, in
# time-division duplex. The cell has a radius of 1000 m, a path-loss exponent of 3.8, 8 dB of
# shadowing and independent Rayleigh fading. Both links use ZF, with perfect CSI or with minimum
# mean-square error estimates. The EE [(41)](#eq-41) is a closed-form lower bound on the sum rate,
# divided by the consumed power in the model of Björnson et al. (2015). It depends on the users
# through their large-scale gains $\beta_k$, and on the antennas only through their number. Our SNR
# is that of a user at 100 m, before shadowing, and the cell edge is 38 dB weaker. Unless we say
# otherwise, only the scheduled users send pilots.
#
# **Solvers.** Algorithm 1 learns a Bernoulli distribution over selections by stochastic gradient
# descent, from one sample per iteration. Algorithm 2 learns from the best of a population, and uses
# subset simulation, a rare-event sampler, when no sample is feasible. As a reference we wrote
# [an exact solver](structure.ipynb), by branch and bound, and tested it against exhaustive search.

# %% tags=["remove-input"]
tell(
    f"**Verdicts.** A number is a mean over {study.realizations:,} realizations, or random drops "
    "of the users, unless it names another count. We turned each claim into "
    "[checks with numerical limits](verdicts.ipynb), such as 1% for “overlaps”, and compared each "
    "with a 95% confidence interval. A claim is *reproduced* if every check holds, *not "
    "reproduced* if every check fails, and *partly* reproduced if some do each. The limits are "
    "ours, and were set after small trials. Each claim's first criterion gives its verdict, and "
    "tests that we chose later stand beside it. The command `make study` recomputes every number."
)

# %% [markdown]
# ## Results
#
# ### The bounds and the problem (Sections II–IV)

# %% tags=["remove-input"]
tell(
    "Simulated ergodic rates exceed all eight closed-form bounds, the closest by "
    f"{measured(1, 'least margin').min():.1f}%. The paper calls its problem (40) NP-hard, and "
    "states it for ZF with perfect CSI. In that case the best users are always the strongest, so "
    "[a sort and a scan](#sort-and-scan) over the numbers of users and antennas solve it in "
    "polynomial time. With imperfect CSI the sort is no longer exact, and we do not know the "
    "problem's complexity."
)

# %% [markdown]
# ### Convergence and cost (Figs 2–5)

# %% tags=["remove-input"]
trap = published.table("four_pairs_trap").query("snr_db == 50 and csi == 'imperfect'")
tell(
    "At Fig. 2's setting (15 RF chains, 20 dB, imperfect CSI), Algorithm 2 comes within 0.1% of "
    f"its best EE in {measured(5, 'settle').item():.0f} iterations. Its stopping rule ends it at "
    f"{measured(5, 'stop').item():.0f}. The paper has about 70 and 277 for one run. This agreement "
    "is weak evidence, since we could see those counts when we chose the step size. Algorithm 2 "
    "matches exhaustive search on Fig. 3's 8 antennas and 6 users, and in Fig. 5 it needs at least "
    f"{measured(7, 'least saving').min():.0f} orders of magnitude fewer evaluations. In the full "
    f"cell its mean gap to the optimum is at most {gaps.best.max():.2f}%, over {len(gaps)} points "
    f"from −10 to 50 dB and from 5 to 60 RF chains. The worst single run ends "
    f"{gaps.best_worst_run.max():.0f}% short.",
    "Both of the paper's remedies work: the population damps Algorithm 1's fluctuation, and subset "
    "simulation finds feasible samples where direct sampling finds none. But "
    f"Algorithm 1 ends {-measured(3, '5,000').item():.0f}% below simulated annealing after 5,000 "
    f"evaluations ({published.parameters('claims')['slow_realizations']:,} realizations). The "
    "tuning of both is ours. With maximum-ratio processing on both links, which the paper derives "
    "but does not plot, Algorithm 2 [gets trapped](four_pairs.ipynb): at 50 dB with 15 RF chains "
    f"and imperfect CSI it ends {trap['mean'].item():.0f}% short "
    f"({published.sample('four_pairs_trap').realizations:,} realizations).",
)

# %% [markdown]
# ### EE against SNR (Figs 6 and 7)

# %% tags=["remove-input"]
tell(
    "The EE keeps rising with SNR, and tighter RF limits lower its slope, as the paper says. The "
    "paper also says that a limit hardly matters at low SNR. That is how our curves look "
    "(Figure A), but only because the EE is small there. At −10 dB, a limit of 15 RF chains costs "
    f"{span(measured(8, 'cost in EE').iloc[::2], '{:.0f}%')} of the EE, depending on the CSI. "
    "Likewise, the limits that the paper calls enough, 45 chains with perfect CSI and 35 with "
    "imperfect CSI, cost over 1% of the EE only at low SNR.",
    "For claims about how a plot looks, we therefore added a second verdict *on our axes*, which "
    "allows a gap of 1% of the plot's height. We chose it after seeing the results. The authors' "
    "axes are unknown, and other axes can reverse it.",
)
figure, left, right = two_panels()
by_snr = searched("fig06").query("rf_chains != 25")
draw(left, by_snr, "snr_db", "rf_chains")
draw(right, by_snr, "snr_db", "rf_chains", "lost", "EE lost to the RF limit (%)")
right.get_legend().remove()
sketch.show(
    figure,
    "Figure A. EE against SNR, with perfect CSI",
    "The left panel is our version of Fig. 6. The curves merge at low SNR, although that is where an RF "
    "limit costs most in percent (right).",
)

# %% [markdown]
# ### The cost of imperfect CSI (Fig. 8)

# %% tags=["remove-input"]
FAR = f"{PRINTED} + d₀ = 1000 m"
far = published.table("readings_csi_loss").query("reading == @FAR")
tell(
    "The paper says that imperfect CSI costs under 10%. With 15 RF chains we find "
    f"{loss[OURS, -10]:.0f}% at −10 dB, falling to {loss[OURS, 50]:.1f}% at 50 dB (Figure B). At "
    "low SNR few users are scheduled, so their pilots are short and the estimates poor. If all 50 "
    f"users send pilots, the loss runs from {loss[PRINTED, -10]:.0f}% to {loss[PRINTED, 50]:.1f}%. "
    "If the path loss also has its reference distance $d_0$ at the cell edge, the loss never "
    f"exceeds {far['mean'].max():.1f}%, even with no RF limit. So the claim may well be true of "
    "what the authors ran."
)
figure, left, right = two_panels()
draw(left, searched("fig08").query("rf_chains == 15"), "snr_db", "csi")
names = PILOTS | {FAR: "All send pilots, d₀ = 1000 m"}
read = losses[losses.reading.isin(names)].replace({"reading": names})
draw(right, read, "snr_db", "reading", "mean", "EE lost to imperfect CSI (%)")
right.axhline(10, color="k", linewidth=1, label="The paper's 10%")
right.legend()
sketch.show(
    figure,
    "Figure B. Perfect and imperfect CSI, with 15 RF chains",
    "The left panel is our version of Fig. 8. The right one gives the loss under three readings of "
    f"the paper. The lower two rest on {losses.drops.min():,} realizations.",
)

# %% [markdown]
# ### EE against the number of RF chains (Figs 9–11)

# %% tags=["remove-input"]
by_rf = searched("fig11")
needed = by_rf[by_rf.lost <= 1].groupby(["snr_db", "csi"]).rf_chains.min()
tell(
    "The EE saturates as RF chains are added (Figure C). The paper says that it does so later at "
    "higher SNR, which is how our plot looks. In percent the order is reversed. To come within 1% "
    f"of no limit at 0 dB, perfect CSI needs {needed[0, 'perfect']:g} chains and imperfect CSI "
    f"{needed[0, 'imperfect']:g}. At 30 dB they need {needed[30, 'perfect']:g} and "
    f"{needed[30, 'imperfect']:g}. So the two thresholds are equal, as the paper says, but not at "
    "low SNR. Imperfect CSI needs as many chains or more, where the paper reads from Figs 6 and 7 "
    "that it needs fewer."
)
figure, left, right = two_panels()
ends = by_rf.query("snr_db in (0, 30)")
draw(left, ends, "rf_chains", ["snr_db", "csi"])
tail = ends.query("rf_chains >= 25")
draw(right, tail, "rf_chains", ["snr_db", "csi"], "lost", "EE lost to the RF limit (%)")
right.axhline(1, color="k", linewidth=1)
left.get_legend().remove()
sketch.show(
    figure,
    "Figure C. EE against the number of RF chains",
    "The left panel is our version of Fig. 11. The curves for 0 dB look flat sooner, but are the "
    "last to come within 1% of no limit (right, black line).",
)

# %% [markdown]
# ### Against Björnson et al. (Figs 12 and 13)

# %% tags=["remove-input"]
curves = published.table("readings_baseline")
first_gains = curves.query("rho <= 10").groupby("reading")["mean"].agg(span, "{:.0f}%")
service = published.table("fairness").query("design == 'paper'").set_index("policy")
tell(
    "This cell has 220 antennas, 150 users and a radius of 250 m. The mean transmit power per "
    "user is ρσ²E{1/β}, where σ² is the noise power and ρ a design parameter. "
    "The baseline picks its users at random and gives them equal rates. The paper claims a gain of "
    "over 40% with equal power and perfect CSI. For ρ from 0.05 to 10 we find "
    f"{first_gains[OURS]}, so the claim holds, though only just (Figure D). If all users send "
    f"pilots we find {first_gains[PRINTED]}. With each design at its best ρ, the gain is "
    f"**{gain[OURS]:.0f}%** with the scheduled users' pilots and **{gain[PRINTED]:.0f}%** with "
    "everyone's. Imperfect CSI and power ∝ β leave a gain too. The curves for power ∝ 1/β and "
    "∝ 1/‖g‖², where g is a user's channel vector, overlap as the paper says.",
    "The gain has a price that the paper does not discuss: at its best ρ, the method serves only "
    f"{service.served['none']:.0%} of the users. In [our extension](ext_fairness.ipynb), a "
    "schedule that serves everyone but favours the strong still gains "
    f"{service.gain['nu=0.25']:.0f}%. With equal airtime for all, the gain is "
    f"{service.gain['turns']:.0f}%, and with equal rates it is {service.gain['bits']:.0f}% "
    f"({service.drops['bits']:,.0f} realizations each).",
)
figure, left, right = two_panels()
read = curves[curves.reading.isin(PILOTS)].replace({"reading": PILOTS})
theirs = published.table("fig12").query("method == 'bjornson'").sort_values("rho")
for index, (name, rows) in enumerate(read.groupby("reading", sort=False)):
    left.plot(rows.rho, rows.ee / 1e6, label=name, **plots.style(index))
left.plot(theirs.rho, theirs["mean"] / 1e6, "k--", label="Björnson et al.")
left.set(ylabel=plots.EE, ylim=(0, None))
left.legend(loc="lower left")
draw(right, read, "rho", "reading", "mean", "Gain over Björnson et al. (%)")
right.legend(handles=[right.axhline(40, color="k", linewidth=1, label="The paper's 40%")])
for axes in left, right:
    axes.set(xscale="log", xlabel=plots.AXIS_LABELS["rho"])
    axes.xaxis.set_major_formatter("{x:g}")
sketch.show(
    figure,
    "Figure D. The best selection against Björnson et al., with equal power and perfect CSI",
    "The left panel is our version of Fig. 12. Selection wins at every ρ. Whether it wins by 40% "
    "depends on ρ, and on who sends pilots (right).",
)

# %% [markdown]
# ## Verdicts
#
# A verdict is about our reading of the paper. The remarks in italics stand beside it, and do not
# count towards it.

# %% tags=["remove-input"]
printed = display.if_all_send_pilots()


def beside(number, claim):
    if claim.verdict == INCONCLUSIVE or number == TIMED:
        yield f"{claim.deciding}."
    if claim.verdict_as_plotted != claim.verdict:
        yield f"On our axes: {claim.verdict_as_plotted}."
    if claim.get("verdict_follow_up") in (PARTLY, NOT_REPRODUCED):
        yield f"Tested later: {claim.deciding_follow_up}."
    if number in printed:
        yield f"If all users send pilots: {printed[number]}."


def row(number, claim):
    says = f"{number}. {claim.short}."
    if remarks := " ".join(beside(number, claim)):
        says += f" *{remarks}*"
    verdict = f"[{display.coloured(claim.verdict)}](#claim-{number})"
    return {"The paper's claim": says, "Verdict": verdict}


show_table(pd.DataFrame(row(*claim) for claim in claims.iterrows()))

# %% [markdown]
# ## Where we depart from the paper
#
# The book's page [“Readings and errata”](readings.ipynb) judges the claims under rival choices.

# %% tags=["remove-input"]
total = published.table("readings_power").query("same_power == 'baseline_total' and rho <= 10")
as_printed = curves.set_index(["reading", "rho"])["mean"]["β₀ as printed", 10]
tell(
    "- **We count only the selected antennas and users.** The objective (41) is printed with all "
    "$M$ antennas in the power and all $K$ users in the pilot length. If idle antennas drew power, "
    "the EE could not saturate as the paper reports. The pilots are less certain, so we give both "
    "readings.\n"
    "- **We define the SNR** as $p/\\sigma^2$, with one power $p$ for pilots and both links, and "
    "take the reference distance $d_0$ as 100 m. The paper gives neither. The ranges of SNR and ρ "
    "are ours too.\n"
    "- **We tune Algorithm 2,** with a step size α = 0.15, a population of 128 and no "
    "entropy term (zero temperature). "
    "In the update (51) we divide the objective by its best value so far, so that one "
    "α suits every SNR. The search returns its best sample.\n"
    "- **We read “equal total power”** in Section VI-D as equal power per served user. If those "
    "users share the baseline's total power instead, "
    f"the gain for ρ up to 10 is {span(total['mean'], '{:.0f}%')}, and "
    "claims 15 and 16 hold only partly. Both sides pay for their amplifiers as that section says, "
    "and not as (36) does. The baseline follows its own equal-rate formulas, where the paper "
    "describes its power as ∝ 1/‖g‖².\n"
    "- **We correct two slips in the model.** The channel is $\\sqrt{\\beta_k}\\,\\mathbf h_k$, as "
    "every bound assumes. In Section VI-D, $\\beta_0$ is a loss of 35.3 dB at 1 m, as in Björnson "
    "et al. If it applied at 35 m, as printed, the EE would have no peak on our axis, and the gain "
    f"at ρ = 10 would be {supported(as_printed, as_printed - 1, as_printed + 1)}%."
)

# %% [markdown]
# ## Questions for the authors
#
# 1. Do all $K$ users send pilots, or only the scheduled ones? (Claims 11, 14, 15 and 18.)
# 2. How is the SNR defined, what is $d_0$, and what range do Figs 6–11 cover? (Claims 8–14 and 18.)
# 3. In Figs 12 and 13, what is the range of ρ, which $K$ sets the total power, and at what distance
#    does $\beta_0$ apply? (Claim 15.)
# 4. What were the step size, temperature, population and stopping tolerance, and was simulated
#    annealing run? (Claims 3, 5 and 19.)
# 5. Was NP-hardness meant for selection on the instantaneous channel, and not for the bound
#    [(41)](#eq-41)? (Claim 2.)
#
# ## References
#
# M. Guo and M. C. Gursoy, “Statistical Learning Based Joint Antenna Selection and User Scheduling
# for Single-Cell Massive MIMO Systems.” We worked from the manuscript's LaTeX source.
#
# E. Björnson, L. Sanguinetti, J. Hoydis and M. Debbah, “Optimal design of energy-efficient
# multi-user MIMO systems: Is Massive MIMO the answer?” *IEEE Transactions on Wireless
# Communications*, vol. 14, no. 6, pp. 3059–3075, 2015.
