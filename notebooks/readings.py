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
# # Readings and errata
#
# We worked from the paper's text alone. Its figures, data and code were not available to us, so
# nothing here compares curve with curve. Where the text is silent we had to choose, and a different
# choice may be what the authors ran. **Which of our verdicts and headline numbers depend on such a
# choice?**
#
# EE is energy efficiency, SNR the signal-to-noise ratio, CSI channel state information, and ZF zero
# forcing. "RF 15" means 15 radio-frequency chains, so at most 15 active antennas. $M$ and $K$ count
# all the antennas and users, and $M_1$ and $K_1$ the selected ones. A realization is one random
# drop of the users. You can also [judge a reading of your own](#run-readings).

# %% tags=["parameters"]
realizations: int = None  # per point; a re-run takes 20
slow_realizations: int = 500  # the most for a rival reading
seed: int = 0
output_dir: str = "results"  # gets each figure's PNG, PDF and CSV

# %% tags=["remove-cell"]
from mimo_ee import plot
from mimo_ee.report import plots, published
from mimo_ee.report.prose import link_equations, say, show_table, supported
from mimo_ee.verdicts.checks import INCONCLUSIVE, NOT_REPRODUCED, PARTLY, REPRODUCED
from mimo_ee.verdicts.display import marked
from mimo_ee.verdicts.readings.survival import by_criterion

POWERS = {
    "per_user": "Same power per served user (ours)",
    "baseline_total": "Same total power",
    "cell_total": "Power for all 150 users: a larger total",
}
SHADES = {REPRODUCED: "#8fd6b8", PARTLY: "#f8dfa8", NOT_REPRODUCED: "#f0a582", INCONCLUSIVE: "0.88"}
HEADINGS = {
    "all": "Holds under all that we tried",
    "some": "Holds under some",
    "none": "Holds in full under none",
    "undecided": "Inconclusive under all",
}


def draw_survival(cards):
    """A row of squares per claim, under the heading that it earns."""
    figure, axes = plots.panels(height=7.6)
    verdicts, summary, y = by_criterion(cards).set_index("row").verdict, survival(cards), 0
    beside = {"ha": "left", "va": "center", "transform": axes.get_yaxis_transform()}
    for share in (share for share in HEADINGS if share in set(summary.holds_under)):
        axes.text(0, y, HEADINGS[share], weight="bold", **beside)
        for claim in summary[summary.holds_under == share].itertuples():
            y += 1
            axes.text(0, y, f"{claim.row}. {claim.short}", fontsize=10, **beside)
            ours, *others = verdicts.loc[[claim.row]]
            for x, verdict in enumerate([ours, *sorted(others, key=list(SHADES).index)]):
                edge = "none" if x else "k"
                axes.bar(x, 0.84, 0.88, bottom=y - 0.42, color=SHADES[verdict], edgecolor=edge)
                mark = marked(verdict)[0]
                axes.text(x, y, mark, ha="center", va="center_baseline", fontsize=10)
        y += 1.5
    most = summary.readings.max()
    axes.set(xlim=(-1.55 * most, most - 0.4), ylim=(y - 0.8, -0.7))
    axes.axis("off")
    return figure


SURVIVAL_KEY = (
    "Each square is one combination of readings. Ours is framed, and the rest are sorted by "
    "verdict: ✓ reproduced, ◐ partly, ✗ not reproduced. A ? is inconclusive, and is not "
    "counted. A * marks a claim judged on our axes."
)


def quoted(row, limit=None):
    """A row's mean in percent, to the digits that its interval supports."""
    return f"{supported(*row[['mean', 'low', 'high']], limits=[limit] if limit else [])}%"


def larger_losses(table):
    """For each reading and SNR, the row of whichever RF limit loses more."""
    rows = table[table.reading != "Last sample"].reset_index(drop=True)
    return rows.loc[rows.groupby(["reading", "snr_db"], sort=False)["mean"].idxmax()]


def draw_losses(record):
    """Colour is the distance, and dashes mean that all users send pilots."""
    figure, axes = plots.panels(height=4.6)
    if (behind := record.behind("readings_csi_loss")) is not None:
        stored = larger_losses(behind).drop(columns="rf_chains")
        plots.grey(axes, stored, "snr_db", ["reading"], "mean")
    for name, rows in larger_losses(record["readings_csi_loss"]).groupby("reading", sort=False):
        look = plots.style(("300" in name) + 2 * ("1000" in name)) | {"markersize": 5}
        axes.plot(rows.snr_db, rows["mean"], "--" if "pilots" in name else "-", label=name, **look)
        plots.intervals(axes, rows.snr_db, rows.low, rows.high, look)
    axes.axhline(10, color="k", linewidth=1, label="The paper's 10%")
    axes.set(xlabel="SNR (dB)", ylabel="EE lost to imperfect CSI (%)", ylim=(0, None))
    plots.legend(axes)
    return figure


def draw_gains(record):
    figure, axes = plots.panels(height=4.6)
    gains, behind = record["readings_power"], record.behind("readings_power")
    printed = record["readings_baseline"].query("reading == 'All send pilots'")
    named = gains.drop(columns="method").assign(reading=gains.same_power.map(POWERS))
    printed = printed.assign(reading="Per served user, and all send pilots")
    plot(pd.concat([named, printed]), "rho", "reading", axes, y="mean")
    if behind is not None:
        plots.grey(axes, behind.drop(columns="method"), "rho", ["same_power"], "mean")
    axes.axhline(40, color="k", linewidth=1, label="The paper's 40%")
    axes.set(xscale="log", ylabel="Gain over Björnson et al. (%)")
    axes.xaxis.set_major_formatter("{x:g}")
    plots.legend(axes)
    return figure


def show_dependence(cards):
    """For each claim that holds under some readings, the shorter of its two lists."""
    judged, rows = by_criterion(cards).query("verdict != @INCONCLUSIVE"), []
    for claim in survival(cards).query("holds_under == 'some'").itertuples():
        under = judged[judged.row == claim.row]
        held = under.verdict == REPRODUCED
        few = held.sum() <= (~held).sum()
        words = "<br>".join(under.reading[held == few]).replace("0 m", "0\u00a0m")
        name = claim.row.replace("*", ", on our axes")
        rows.append(
            {
                "Claim": f"[{name}](#claim-{claim.claim})",
                "Outcome": "Holds under" if few else "Falls short under",
                "Readings": link_equations(words),
            }
        )
    if rows:
        show_table(pd.DataFrame(rows))
    else:
        say("*In this run there is no such claim.*")


# %% [markdown]
# ## What we had to choose
#
# Six choices have a rival that the text allows. Each rival is a parameter of
# [the verdicts page](verdicts.ipynb), and is judged below.
#
# | Left open | Ours | Rival | Parameter |
# | --- | --- | --- | --- |
# | [Who sends pilots](#reading-pilots) | The scheduled users | All users | `pilots` |
# | [Reference distance $d_0$](#reading-distance) | 100 m | 300 m, 1000 m | `reference_distance_m` |
# | ["The same power"](#reading-power) | Per served user | In total | `same_power` |
# | [The amplifiers](#reading-amplifiers) | Time-shared | Always on, [(36)](#eq-36) | `amplifier` |
# | [What a search returns](#reading-last) | Its best sample | Its last | `returns` |
# | [Step size α, population N₁](#reading-learning) | 0.15, 128 | Smaller | `learning_rate`, … |
#
# For the choices below we judged no rival. The SNR's definition matters to [claim 10](#claim-10):
# if the SNR were high enough for the amplifiers to draw watts, [the EE would
# fall](ext_watts.ipynb).
#
# | The paper | Our reading | Why |
# | --- | --- | --- |
# | No definition of SNR | Transmit over noise power, pilots too | It calls amplifiers negligible |
# | Users placed "randomly" | Uniformly over the area | It also calls them uniform |
# | No $L_U$, a user's computational efficiency | 5 Gflops/W | The value in its source |
# | $M$ and $K$ in the power of [(41)](#eq-41) | $M_1$ and $K_1$ | [See below](#reading-idle) |
# | $M \ge K$ suffices without ZF | $K_1 < M_1$ always | As [(42)](#eq-42) demands |
# | No initial θ | Each bit on with probability ½ | No prior preference |
# | No tolerance for stopping | Relative, $10^{-6}$ | One value suits every SNR |
# | $B_c$ = 180 kHz is in no equation | Unused | $U$ already counts the coherence block |
# | No axis values | See each figure | They cover the values it names |
# | Power ∝ 1/‖g‖² | The whole array's norm, once per realization | It is known before selecting |
#
# ## Claims against readings
#
# Two readings can do together what neither does alone. So we judge each claim again, by the same
# criteria, under every combination of the choices in its row:
#
# | Claims | The choices that we combine |
# | --- | --- |
# | 3–6, on the search | Its step size, its population, and what it returns |
# | 8–14 and 18, on the curves | Who sends pilots, and $d_0$ |
# | 15–17, on Björnson et al. | Who sends pilots, the same power, and the amplifiers |
#
# Claims 7–19 are also judged with one change, returning the last sample. Claims 1, 2, 20 and 21 are
# about formulas, hardness, the sampler and time, and are left out.

# %% tags=["experiment"]
import pandas as pd

from mimo_ee.pages import Page, constant_kinds
from mimo_ee.search.settings import Learning
from mimo_ee.verdicts.readings.rivals import Readings
from mimo_ee.verdicts.readings.survival import survival

yours = {}  # such as {"No shadowing": {"shadowing_db": 0}}

quick = {"method": "exact"}  # in place of Algorithm 2
rivals = {
    "All send pilots": quick | {"pilots": "all"},
    "d₀ = 300 m": quick | {"reference_distance_m": 300},
    "d₀ = 1000 m": quick | {"reference_distance_m": 1000},
    "Baseline's total power": quick | {"same_power": "baseline_total"},
    "Cell's total power": quick | {"same_power": "cell_total"},  # larger
    "(36) for both": quick | {"amplifier": "printed", "theirs": "printed"},
    "(36) for Algorithm 2 only": quick | {"amplifier": "printed"},
    "Last sample": {"returns": "last"},
    "α = 0.03": {"learning_rate": 0.03},
    "N₁ = 16": {"population": 16},
    "Literal, α = 0.01": {"update": "literal", "learning_rate": 0.01},
} | yours
LAST, ALL_SEND = ["Last sample"], ["All send pilots"]
DISTANCES = ["d₀ = 300 m", "d₀ = 1000 m"]
STEPS = ["α = 0.03", "Literal, α = 0.01"]
AMPLIFIERS = ["(36) for both", "(36) for Algorithm 2 only"]
CROSSED = {  # some claims, and the choices to combine for them
    (3, 4, 5, 6): (STEPS, ["N₁ = 16"], LAST),
    (*range(8, 15), 18): (ALL_SEND, DISTANCES),
    (15, 16, 17): (ALL_SEND, ["Baseline's total power"], AMPLIFIERS[:1]),
    range(7, 20): (LAST,),
    range(3, 20): (list(yours),),
}


def readings_at(realizations, seed, slow_realizations, **setting):
    return Readings(rivals, realizations, seed, slow_realizations, setting)


def judge_again(**setting):
    readings = readings_at(**setting)
    crossed = readings.crossed(CROSSED)
    alone = [
        crossed[crossed.reading.isin(["Ours", *rivals])],
        readings.judge([15, 16, 17], "Cell's total power"),
        readings.judge([15, 16], "(36) for Algorithm 2 only"),
    ]
    cards = pd.concat(alone)

    def beside_ours(names):
        part = cards[cards.reading.isin(names)]
        ours = (cards.reading == "Ours") & cards.claim.isin(part.claim)
        return pd.concat([cards[ours], part])

    crossed = crossed.rename(columns={"realizations": "drops"})
    return {
        "readings_crossed": crossed,
        "readings_survival": survival(crossed),
        "readings": cards,
        "readings_distance": beside_ours(DISTANCES),
        "readings_amplifier": beside_ours(AMPLIFIERS),
        "readings_learning": beside_ours([*STEPS, "N₁ = 16"]),
    }


takes = [*constant_kinds(), *constant_kinds(Learning), "realizations"]
takes.remove("returns")  # Both of its values are judged.
page = Page(globals(), "readings", [*takes, "slow_realizations"])
judged = page.run(judge_again, quick=20)

# %% tags=["remove-input"]
cards = judged["readings_crossed"]
title, caption = "Which claims survive a change of reading", SURVIVAL_KEY
if cards.drops.nunique() > 1:
    caption += " Most rival readings use fewer realizations than ours."
if judged.differences:
    caption += (
        " On this page “ours” now includes your settings, which a rival may overrule. Many rivals "
        "[use the exact solver](#reading-solvers), on which Algorithm 2's settings have no effect."
    )
judged.show(draw_survival(cards), "readings_crossed", title, caption, picture="readings")

# %% [markdown]
# Where a claim holds under only some readings, the table names them, or the exceptions if those are
# fewer. The sections below explain each reading. Their figures and tables follow this page's
# settings, and their explanations are about the paper's setting.

# %% tags=["remove-input"]
show_dependence(cards)

# %% [markdown]
# (reading-pilots)=
# ## Who sends pilots
#
# Orthogonal pilots need one symbol for each user that sends them. The paper prints the pilot length
# with $K$, all the users, in [(23)](#eq-23) and [(25)](#eq-25). We use $K_1$, since an idle user's
# channel is not needed. If all users send pilots, the pilots are longer, which has two effects.
#
# - They carry more energy, so the estimates improve. That matters most at low SNR, where few users
#   are scheduled, and it lowers [the cost of imperfect CSI](#reading-distance).
# - The pilot overhead in [(18)](#eq-18) and [(19)](#eq-19) grows. That matters most with the 150
#   users of Figs 12 and 13, and it lowers [the gain over Björnson et al.](#reading-power)
#
# (reading-distance)=
# ## The reference distance
#
# A user at distance $r$ has a large-scale gain proportional to $(d_0/r)^{3.8}$, and the paper
# does not give $d_0$. We take 100 m, the smallest distance in its cell. Changing it multiplies
# every gain by one factor, as more transmit power would. Moving it to the cell edge at 1000 m adds
# $38\log_{10} 10 = 38$ dB, and 300 m adds 18 dB. So $d_0$ only relabels the SNR axis, but that
# decides which part of the curves "low SNR" and "every SNR" refer to.
#
# Both choices change what imperfect CSI costs.

# %% tags=["experiment"]
from mimo_ee.verdicts.readings.headlines import csi_losses
from mimo_ee.verdicts.readings.rivals import combinations


def estimate(**setting):
    cases = [*combinations(ALL_SEND, DISTANCES), LAST]
    return {"readings_csi_loss": csi_losses(readings_at(**setting), cases)}


estimated = page.run(estimate, {"mean": "%"}, quick=20)

# %% tags=["remove-input"]
losses = estimated["readings_csi_loss"]
caption = (
    "Each point is the larger of the losses with RF 15 and with no limit. Claim 11 holds where a "
    "curve is below the black line."
)
if estimated.stored:
    caption += (
        " Longer pilots (dashed) shrink the loss, and a larger reference distance slides the curve "
        "to the left."
    )
title = "The cost of imperfect CSI under six readings"
estimated.show(draw_losses(estimated), "readings_csi_loss", title, caption)

weak = losses.query("snr_db == -10")
tight = weak.query("rf_chains == 15").set_index("reading")
by_size = larger_losses(weak).replace({"Ours": "our reading"}).sort_values("mean")
least, most = by_size.iloc[0], by_size.iloc[-1]
say(
    f"{estimated.source}, at −10 dB and with RF 15, the loss is **{quoted(tight.loc['Ours'])}** "
    f"under our reading and **{quoted(tight.loc['All send pilots'])}** if all users send pilots. "
    f"In the figure, the loss at that SNR runs from {quoted(least, 10)} ({least.reading}) to "
    f"{quoted(most, 10)} ({most.reading})."
)

# %% [markdown]
# (reading-power)=
# ## The same power
#
# The paper's [baseline](fig12_bjornson.ipynb) is an earlier design by Björnson et al., which gives
# every user the same rate. Section VI-D gives both designs the same total transmit power, and
# writes that total as $K$ times a mean power $\bar p$, which is proportional to a parameter $\rho$.
# But the baseline serves about 100 users at a time, the paper's method about 30, and the cell has
# 150. Which is $K$?
#
# | `same_power` | The paper's method transmits | Compared with the baseline |
# | --- | --- | --- |
# | `"per_user"` (ours) | $\bar p$ per user that it serves | The same power per served user |
# | `"baseline_total"` | $\bar p$ per user that the baseline serves | The same total |
# | `"cell_total"` | $\bar p$ for each of the 150 users | A larger total |
#
# Ours follows from reading $K$ as the selected count, as everywhere else. The second is the
# plainest sense of "equal total". The third takes $K$ as everyone in the cell. The method then
# transmits more than the baseline does, so it is no comparison at equal power. We draw it here, and
# leave it out of the combinations above.
#
# A fixed total is shared by few users, so each gets several times more. At small $\rho$ power is
# cheap, and that helps. At larger $\rho$ the amplifiers dominate, and the method must burn power
# that it would rather save. At the very largest the baseline serves few users, so its total grows
# slowly, and the method wins by spreading that total over more.

# %% tags=["experiment"]
from dataclasses import replace

from mimo_ee.study.bjornson import CELL
from mimo_ee.verdicts.readings import headlines


def compare(**setting):
    ours = readings_at(**setting).evidence()
    all_send = replace(ours, reading=ours.reading | {"pilots": "all"})
    as_printed = replace(
        ours,
        realizations=min(ours.realizations, ours.slow_realizations),
        baseline_cell=replace(CELL, reference_distance_m=35),
    )
    cases = {"Ours": ours, "All send pilots": all_send}
    cases["β₀ as printed"] = as_printed
    gains = headlines.baseline_gains(ours)
    return {
        "readings_power": gains,
        "readings_range": headlines.ranges_above(gains, percent=40),
        "readings_baseline": headlines.gain_curves(cases),
    }


compared = page.run(compare, {"mean": "%", "over_best": "%"}, quick=20)

# %% tags=["remove-input"]
gains = compared["readings_power"]
caption = (
    "The best selection, with equal power allocation, in the cell of Fig. 12. Claim 15 holds "
    "where a curve is above the black line."
)
if compared.stored:
    caption += " The same total helps at both ends, and hurts in the middle."
title = "The gain over Björnson et al. under four readings"
compared.show(draw_gains(compared), "readings_power", title, caption, csi="perfect")


def gain_summary(name, rows):
    found = compared["readings_range"].query("same_power == @name")
    ranges = [f"{row.rho_from:.2g} to {row.rho_to:.2g}" for row in found.itertuples()]
    return {
        "Reading": POWERS[name],
        "Least gain": f"{supported(rows['mean'].min(), limits=[40])}%",
        "Greatest": f"{supported(rows['mean'].max(), limits=[40])}%",
        "At least 40% for ρ": ", ".join(ranges) or "nowhere",
    }


groups = gains.groupby("same_power", sort=False)
show_table(pd.DataFrame(gain_summary(*group) for group in groups))
curves = compared["readings_baseline"]
peak = curves.groupby("reading").over_best.max()
say(
    f"*Over {gains.rho.nunique()} values of ρ from {gains.rho.min():g} to {gains.rho.max():g}. "
    "The last column is interpolated between them.*\n\n"
    f"Who sends pilots matters as much. {compared.source}, with each design at its best ρ, the "
    f"gain is **{peak['Ours']:.0f}%** under our reading and **{peak['All send pilots']:.0f}%** if "
    "all 150 users send pilots. The baseline has no idle users, so it pays only for the pilots of "
    "those that it serves."
)

# %% [markdown]
# (reading-amplifiers)=
# ## The amplifiers
#
# Equation [(36)](#eq-36) charges both links' amplifiers for the whole frame. Section VI-D charges
# each only for its link's share, which is about half as much. That matters only in Figs 12 and 13,
# where transmit power is large, and there we use Section VI-D's accounting for both sides. Charging
# [(36)](#eq-36) to the paper's method alone is what the equations say as printed. But that is
# unfair to it, so we leave this reading out of the combinations too.

# %% tags=["remove-input"]
rows = judged["readings"].query("claim == 15").rename(columns={"value": "mean"})
least = rows.set_index("reading").apply(quoted, axis=1)
say(
    f"{judged.source}, the least gain over the power levels of claim 15 is {least['Ours']}. It is "
    f"{least['(36) for both']} if both sides pay for the whole frame, and "
    f"{least['(36) for Algorithm 2 only']} if only the paper's method does."
)

# %% [markdown]
# (reading-last)=
# ## What a search returns
#
# Algorithm 2 evaluates thousands of selections before it converges. The paper does not
# say which is its answer. We return the best that it ever saw, which costs nothing to remember.
# Its last sample shows what it has *learned*, and can be no better.

# %% tags=["experiment"]
from mimo_ee.verdicts.readings.searches import sample_gaps


def both_samples(**setting):
    evidence = readings_at(**setting).evidence()
    return {"readings_last": sample_gaps(evidence)}


columns = ["best", "last", "best_worst_run", "last_worst_run"]
sampled = page.run(both_samples, dict.fromkeys(columns, "%"), quick=20)

# %% tags=["remove-input"]
gaps = sampled["readings_last"]
show_table(
    pd.DataFrame(
        {
            "It returns": f"Its {kind} sample",
            "Largest mean gap": f"{supported(gaps[kind].max())}%",
            "Worst single run": f"{supported(gaps[f'{kind}_worst_run'].max())}%",
        }
        for kind in ("best", "last")
    )
)
say(
    f"*Gaps to the proven optimum, for ZF with 60 antennas and 50 users. Both rows cover "
    f"the same {len(gaps)} points: those of Figs 6–11, and RF 5 and 10 at every SNR. "
    f"{sampled.note()}.*"
)

# %% [markdown]
# (reading-learning)=
# ## The learning settings
#
# The update [(51)](#eq-51) needs a step size $\alpha$, a sigmoid slope $\beta$ (not a gain), a
# temperature $T$ and a population size $N_1$, and the paper gives none. We use 0.15, 1, 0 and 128,
# which end near the optimum at every SNR. We also normalize the objective by its best value so far,
# so that one $\alpha$ suits an EE of any size. The rivals are a smaller step size, a smaller
# population, and the *literal* update, which takes the objective unnormalized, in Mbit/J.

# %% tags=["remove-input"]
counts = judged["readings_learning"].query("claim == 5")
found = counts.deciding.str.removeprefix("With our tuning ").str.capitalize()
show_table(pd.DataFrame({"Settings": counts.reading, "Iterations (claim 5)": found}))

# %% [markdown]
# (reading-idle)=
# ## A reading that the paper refutes
#
# The objective [(41)](#eq-41) prints the antennas' power as $dM$, where $d$ is the power of one.
# Taken literally, all 60 antennas draw power whether they are selected or not. Then an antenna is
# free to use, every chain that is allowed gets used, and each one raises the EE. But the paper
# reports that the curve for RF 45 lies on the one for no limit.

# %% tags=["experiment"]
from mimo_ee import Cell, System
from mimo_ee.extensions.drops import draw_drops
from mimo_ee.pages import constants
from mimo_ee.verdicts.readings.idle import idle_curves


def all_draw_power(realizations, seed, **setting):
    drops = draw_drops(Cell(**constants(setting, Cell)), seed, realizations)
    system = System(**constants(setting, System))
    return {"readings_idle": idle_curves(system, drops)}


idle = page.run(all_draw_power, {"mean": "bit/J", "cost": "%"}, quick=20)

# %% tags=["remove-input"]
cost = idle["readings_idle"].cost.max()
ours = published.table("claim_checks").query("claim == 12 and decides == 'verdict_as_plotted'")
ours = ours[ours.check.str.contains("RF 45")].rename(columns={"value": "mean"})
say(
    "At the paper's setting, with M = 60 in the power and perfect CSI, RF 45 would lie up to "
    f"**{supported(published.table('readings_idle').cost.max())}% of our plot's height** below no "
    "limit, between −10 and 50 dB. With the selected count the widest gap is "
    f"{quoted(ours.loc[ours['mean'].idxmax()])}. So the authors must have charged the selected "
    "antennas only."
)
if not idle.stored:
    say(f"In this run the first of those gaps is {supported(cost)}%.")

# %% [markdown]
# ## Slips
#
# One correction changes a result. Section VI-D says that $\beta_0$ is the large-scale fading at the
# smallest distance, 35 m. In Björnson et al., whose cell this is, it is a loss of 35.3 dB at 1 m,
# and we follow them. As printed, every gain would be 58 dB higher, and transmit power nearly free.

# %% tags=["remove-input"]
as_printed = curves.query("reading == 'β₀ as printed'").set_index("rho")
ours = curves.query("reading == 'Ours'").set_index("rho")
say(
    f"{compared.source}, the EE of Fig. 12 would then be highest at ρ = "
    f"{as_printed.ee.idxmax():g}, on an axis that ends at {as_printed.index.max():g}, and not at "
    f"{ours.ee.idxmax():g}. The gain at ρ = 10 would be {quoted(as_printed.loc[10], 40)} "
    f"({plots.label('realizations', int(as_printed.drops.min()))}) in place of "
    f"{quoted(ours.loc[10], 40)}, and [claim 15](#claim-15) needs 40%."
)

# %% [markdown]
# The other corrections affect no conclusion.
#
# - A user's channel is $\sqrt{\beta_k}\,\mathbf h_k$, and not $\beta_k\mathbf h_k$: every bound
#   takes the gain $\beta_k$ as the variance that scales the fading $\mathbf h_k$.
# - The estimation error is independent of the estimate, but
#   [not of the channel](sec3b_estimation.ipynb).
# - In [(42)](#eq-42) the index runs to $K + M$, not $K$. In [(43)](#eq-43) the sum is over
#   $\varphi(\mathbf y)$, not $\varphi(\mathbf x)$.
# - In Section VI-D, the noise power $\sigma^2$ already covers the band, so the total power needs no
#   factor $B$.
# - The introduction's outline calls the numerical results Section VII. They are Section VI.
#
# ## What to remember
#
# - The cost of imperfect CSI depends on who sends pilots and on $d_0$. Quote it with its reading.
# - The gain over Björnson et al. depends on $\rho$, on what "the same power" means, and on who
#   sends pilots.
# - A verdict that survives every reading that we tried says something about the paper. One that
#   changes shows what the paper would have needed to state.
#
# (reading-solvers)=
# ## Which solver judged each reading
#
# Our reading, the last sample and the learning settings are judged with Algorithm 2. The others use
# the much quicker [exact solver](structure.ipynb), whose mean EE Algorithm 2
# [almost equals](#reading-last).
#
# That solver cannot handle unequal powers or a fixed total power. There we use a scan of ours: it
# serves the $K_1$ strongest users, and tries the counts $K_1$ and $M_1$ until the EE is past its
# peak. With perfect CSI the strongest users are the best ones for equal powers. They are also the
# best for power ∝ 1/β, which gives every served user one SINR, proportional to
# $1/\sum_k \beta_k^{-1}$. In the other cases the scan is a heuristic.
#
# The table shows how far the scan's mean EE lies above Algorithm 2's, over the points of Figs 12
# and 13. A verdict that is decided by less than these differences may be the solver's doing.

# %% tags=["experiment"]
from mimo_ee.verdicts.readings.searches import scan_leads


def scan(**setting):
    return {"readings_scan": scan_leads(readings_at(**setting).evidence())}


scanned = page.run(scan, {"least": "%", "most": "%"}, quick=20)

# %% tags=["remove-input"]
leads = scanned["readings_scan"]
ends = {"Lowest (%)": leads.least.map(supported), "Highest (%)": leads.most.map(supported)}
show_table(pd.DataFrame({"Allocation": leads.case} | ends))
count = plots.label("realizations", int(leads.drops.min()))
if not scanned.stored and leads.drops.min() < scanned.parameters["realizations"]:
    count += ", which is `slow_realizations`"
say(f"*{scanned.note(count)}.*")

# %% [markdown]
# (run-readings)=
# ## Run it yourself
#
# Change any of this page's settings, and its figures and tables become your own run. You may add
# any constant of the model, or any setting of Algorithm 2 but `returns`, whose two values the page
# compares.
#
# A reading is a few changed parameters. To try one of your own, add it to `yours` in the page's
# first experiment, and run the cells from there on. It is judged on claims 3–19, and gets a square
# in each row of the first figure.

# %% tags=["remove-input"]
page.rerun("-p realizations 200 -p shadowing_db 3", judged, compared, sampled, idle, scanned)
