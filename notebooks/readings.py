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
# choice may be what the authors ran. **Which of our verdicts and headline numbers hang on such a
# choice?**
#
# EE is energy efficiency, SNR the signal-to-noise ratio, and CSI channel state information. "RF 15"
# allows at most 15 active antennas. $M$ and $K$ count all the antennas and users, and $M_1$ and
# $K_1$ the selected ones. The findings come from the stored study; these settings drive
# [your own run](#run-readings).

# %% tags=["parameters"]
realizations: int = 20  # user drops a point
seed: int = 0
output_dir: str = "results"  # gets each figure's PNG, PDF and CSV

# %% tags=["remove-cell"]
import pandas as pd

from mimo_ee.report import plots, published
from mimo_ee.report.notebook import Notebook, say, show_table
from mimo_ee.report.prose import link_equations
from mimo_ee.report.verdicts import NOT_REPRODUCED, PARTLY, REPRODUCED, rounded
from mimo_ee.study.statistics import spans

notebook = Notebook(globals(), constants=True, realizations=int)
POWERS = {
    "per_user": "The same a served user (ours)",
    "baseline_total": "The baseline's total",
    "cell_total": "All 150 users' total",
}


def verdict_grid(cards):
    """A row a verdict and a column a reading, empty where the reading has no bearing."""
    plotted = cards[cards.criterion_as_plotted != cards.criterion]
    both = pd.concat(
        [
            cards.assign(row=cards.claim.astype(str) + ". " + cards.short),
            plotted.assign(
                row=plotted.claim.astype(str) + ", as plotted", verdict=plotted.verdict_as_plotted
            ),
        ]
    ).sort_values("claim", kind="stable")
    grid = both.pivot(index="row", columns="reading", values="verdict")
    return grid.loc[both.row.unique(), cards.reading.unique()]


def draw_grid(cards):
    grid = verdict_grid(cards)
    figure, axes = plots.panels(height=8)
    colours = {REPRODUCED: "#b7e4d0", PARTLY: "#f8dfa8", NOT_REPRODUCED: "#f3bda0"}
    for y, (_, row) in enumerate(grid.iterrows()):
        for x, verdict in enumerate(row):
            if pd.notna(verdict):
                edge = "k" if verdict != row["Ours"] else "none"
                look = {"color": colours.get(verdict, "0.88"), "edgecolor": edge, "linewidth": 1.5}
                axes.bar(x, 0.82, 0.84, bottom=y - 0.41, **look)
                axes.text(x, y, published.marked(verdict)[0], ha="center", va="center_baseline")
    axes.set(xlim=(-0.6, grid.shape[1] - 0.4), ylim=(len(grid) - 0.4, -0.6))
    axes.set_xticks(range(grid.shape[1]), grid.columns, rotation=90, fontsize=9.5)
    axes.set_yticks(range(len(grid)), grid.index, fontsize=9)
    axes.tick_params(labeltop=True, labelbottom=False)
    axes.grid(False)
    return figure


GRID_KEY = (
    "✓ reproduced, ◐ partly, ✗ not reproduced, ? inconclusive. A black frame marks a verdict that "
    "differs from ours. A blank means that the claim was not judged again."
)


def draw_losses(table, behind=None):
    figure, axes = plots.panels(height=4.6)
    free, stored = (
        rows if rows is None else rows.query("rf_chains == 60 and reading != 'Last sample'")
        for rows in (table, behind)
    )
    axes.axhline(10, color="k", linewidth=1, label="The paper's 10%")
    name = "EE lost to imperfect CSI (%)"
    plots.curves(axes, free, "snr_db", "reading", name, 1, True, behind=stored)
    return figure


def draw_gains(table, behind=None):
    figure, axes = plots.panels(height=4.6)
    named, stored = (
        rows if rows is None else rows.assign(reading=rows.same_power.map(POWERS), method="")
        for rows in (table, behind)
    )
    axes.axhline(40, color="k", linewidth=1, label="The paper's 40%")
    name = "Gain over the baseline (%)"
    plots.curves(axes, named, "rho", "reading", name, 1, True, behind=stored)
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter("{x:g}")
    return figure


def show_changes(*titles):
    """The stored verdicts that differ from ours under some readings, with what decides them."""
    cards = published.table("readings").set_index(["reading", "claim"])
    rows = []
    for title in titles:
        for number, claim in cards.loc[title].iterrows():
            ours = cards.loc["Ours", number]
            plotted = claim.criterion_as_plotted != claim.criterion
            for ending in ("", "_as_plotted")[: 1 + plotted]:
                before, after = ours[f"verdict{ending}"], claim[f"verdict{ending}"]
                row = {
                    "Reading": link_equations(title.replace("0 m", "0\u00a0m")),
                    "Claim": f"[{number}](#claim-{number})" + ending.replace("_", " "),
                    "From, to": f"{published.marked(before)} → {published.marked(after)}",
                    "Decided by": claim[f"deciding{ending}"],
                }
                rows += [row] if before != after else []
    if rows:
        say("The verdicts that change:")
        show_table(pd.DataFrame(rows))
    else:
        say("No verdict changes.")


# %% [markdown]
# ## What we had to choose
#
# Six choices have a rival that the text allows. Each rival is a parameter of
# [the verdicts page](verdicts.ipynb), and is judged below.
#
# | Left open | Ours | Rival | Parameter |
# | --- | --- | --- | --- |
# | [Who sends pilots](#reading-pilots) | The scheduled users | All users | `pilots` |
# | [The distance $d_0$](#reading-distance) | 100 m | 300 m, 1000 m | `reference_distance_m` |
# | ["The same power"](#reading-power) | A served user | In total | `same_power` |
# | [The amplifiers](#reading-amplifiers) | Time-shared | As [(36)](#eq-36) prints | `amplifier` |
# | [What a search returns](#reading-last) | Its best sample | Its last | `returns` |
# | [Its settings](#reading-learning) | See below | Smaller, or literal | `learning_rate`, … |
#
# For the others we ran no rival through the verdicts. The first matters to [claim 10](#claim-10):
# if the SNR were high enough for the amplifiers to draw watts, [the EE would
# fall](ext_watts.ipynb).
#
# | The paper | Our reading | Why |
# | --- | --- | --- |
# | No definition of SNR | Transmit over noise power, pilots too | It calls amplifiers negligible |
# | Users placed "randomly" | Evenly over the area | It also calls them uniform |
# | No $L_U$, a user's flops per watt | 5 Gflops/W | The value in its source |
# | $M$ and $K$ in the power of [(41)](#eq-41) | $M_1$ and $K_1$ | [$M$ is refuted](#reading-idle) |
# | $M \ge K$ suffices without zero-forcing | $K_1 < M_1$ always | As [(42)](#eq-42) demands |
# | No start for a search | Each bit on with chance ½ | No prior preference |
# | No tolerance for stopping | Relative, $10^{-6}$ | One value suits every SNR |
# | No axis values | See each figure | They cover the values it names |
# | Power ∝ 1/‖g‖² | The whole array's norm, once a drop | It is known before selecting |
#
# ## Claims against readings
#
# Each column changes one reading and judges again, on the same user drops and by the same criteria.
# Claims 1, 2, 20 and 21 are about formulas, hardness, the sampler and time, and are left out.

# %% tags=["remove-input"]
stored_cards = published.table("readings")
notebook.show_stored(draw_grid(stored_cards), "readings", "Which verdicts survive", GRID_KEY)

outcomes = verdict_grid(stored_cards)
steady = outcomes.Ours[outcomes.nunique(axis=1) == 1]
names = steady.index.str.replace(r"\..*", "", regex=True).str.replace(",", "")
lines = [
    f"- {published.marked(verdict)}: {', '.join(names[steady == verdict])}."
    for verdict in steady.unique()
]
say("The verdicts that are the same under every reading tried:\n\n" + ("\n".join(lines) or "None."))

# %% [markdown]
# (reading-pilots)=
# ## Who sends pilots
#
# The base station learns the channels from pilots, one symbol for each user that sends them. The
# paper prints that length with $K$, all the users, in [(23)](#eq-23) and [(25)](#eq-25). We use
# $K_1$, since an idle user's channel is not needed. If all 50 users send pilots, each pilot is
# longer. It collects more energy, so the estimates improve, and it takes a little more of the
# frame, which [(18)](#eq-18) and [(19)](#eq-19) pay for.
#
# The difference is largest at low SNR, where only a handful of users are scheduled and our pilots
# are a handful of symbols long.

# %% tags=["remove-input"]
stored_losses = published.table("readings_csi_loss")
caption = (
    "Claim 11 holds where a curve is below the black line. Longer pilots shrink the loss, and a "
    "larger reference distance slides the whole curve to the left."
)
title = "The cost of imperfect CSI under four readings"
figure = draw_losses(stored_losses)
notebook.show_stored(figure, "readings_csi_loss", title, caption, rf_chains=None)


def loss_summary(title, rows):
    worst = rows.groupby("snr_db")["mean"].max()
    over = worst.index[worst >= 10]
    under = worst.index[worst.index > over.max()] if len(over) else worst.index
    return (
        {"Reading": title}
        | {plots.label("snr_db", snr): f"{worst[snr]:.0f}%" for snr in (-10, 0, 20, 50)}
        | {"Under 10% from": plots.label("snr_db", under[0]) if len(under) else "never"}
    )


groups = stored_losses.groupby("reading", sort=False)
show_table(pd.DataFrame(loss_summary(*group) for group in groups))
say("*The larger of the losses with RF 15 and with no limit, on a grid of 10 dB.*")
show_changes("All send pilots")

# %% [markdown]
# (reading-distance)=
# ## The reference distance
#
# A user at distance $r$ has a mean gain proportional to $(d_0/r)^{3.8}$, and the paper does not
# give $d_0$. We take 100 m, the smallest distance in its cell. Changing it multiplies every gain by
# one factor, just as more transmit power would. Moving it to the cell's edge at 1000 m adds
# $38\log_{10} 10 = 38$ dB, and 300 m adds 18 dB. So $d_0$ only relabels the SNR axis, but that
# decides which part of the curves "low SNR" and "every SNR" refer to.

# %% tags=["remove-input"]
show_changes("d₀ = 300 m", "d₀ = 1000 m")

# %% [markdown]
# (reading-power)=
# ## The same power
#
# Section VI-D gives its method the same total transmit power as the
# [baseline of Björnson et al.](fig12_bjornson.ipynb), and writes that total as $K$ times a mean
# power $\bar p$, which is proportional to a parameter $\rho$. But the baseline serves about 100
# users, the paper's method about 30, and the cell has 150. Which is $K$?
#
# | `same_power` | The paper's method radiates | Equal to the baseline's |
# | --- | --- | --- |
# | `"per_user"` (ours) | $\bar p$ for each user that it serves | power a served user |
# | `"baseline_total"` | $\bar p$ for each user that the baseline serves | total power |
# | `"cell_total"` | $150\,\bar p$ | total, if it served everyone |
#
# Ours follows from reading $K$ as the selected count, as everywhere else. The second is the
# plainest sense of "equal total". The baseline itself is the same under all three.
#
# A fixed total is shared by few users, so each gets several times more. At small $\rho$ power is
# cheap, and that helps. At larger $\rho$ the amplifiers dominate, and the method must burn power
# that it would rather save. At the very largest the baseline cuts back its own users, so its total
# grows slowly, and the method wins by spreading that total over more of them.

# %% tags=["remove-input"]
stored_gains = published.table("readings_power")
caption = (
    "The best selection with equal power. Claim 15 holds where a curve is above the black line. "
    "A fixed total helps on the left, and mostly hurts on the right."
)
title = "The gain over Björnson et al. under three readings"
notebook.show_stored(draw_gains(stored_gains), "readings_power", title, caption, csi="perfect")


def gain_summary(name, rows):
    gain = rows.set_index("rho")["mean"]
    found = published.table("readings_range").query("same_power == @name")
    ranges = [f"{row.rho_from:.2g} to {row.rho_to:.2g}" for row in found.itertuples()]
    return (
        {"Reading": POWERS[name]}
        | {f"ρ = {level:g}": f"{rounded(round(gain[level]))}%" for level in (0.05, 1, 10, 30)}
        | {"At least 40% for ρ": ", ".join(ranges) or "nowhere"}
    )


groups = stored_gains.groupby("same_power", sort=False)
show_table(pd.DataFrame(gain_summary(*group) for group in groups))
say("*The grid runs from ρ = 0.05 to 30. Other ends of a range are interpolated.*")
show_changes("Baseline's total power", "Cell's total power")

# %% [markdown]
# (reading-amplifiers)=
# ## The amplifiers
#
# Equation [(36)](#eq-36) charges both links' amplifiers for the whole frame. Section VI-D charges
# each only for its link's share, which is about half as much. That matters only in Figs 12 and 13,
# where transmit power is large, and there we use Section VI-D's accounting for both sides. Charging
# [(36)](#eq-36) to the paper's method alone is unfair to it, but it is what the equations say if
# taken as printed.

# %% tags=["remove-input"]
show_changes("(36) for both", "(36) for Algorithm 2 only")
least = stored_cards[stored_cards.claim == 15].set_index("reading").value.round().map(rounded)
say(
    f"The least gain with equal power and perfect CSI is {least['Ours']}% under our accounting, "
    f"{least['(36) for both']}% if both sides pay for the whole frame, and "
    f"{least['(36) for Algorithm 2 only']}% if only the paper's method does."
)

# %% [markdown]
# (reading-last)=
# ## What a search returns
#
# Algorithm 2 scores thousands of selections on its way to one that it settles on. The paper does
# not say which is its answer. We return the best that it ever saw, which costs nothing to remember.
# Its last sample shows what it has *learned*, and can only be worse.

# %% tags=["remove-input"]
stored_gaps = published.table("readings_last")
worst = stored_gaps.loc[stored_gaps["last"].idxmax()]
say(
    f"Over the {len(stored_gaps)} points of Figs 6–11, the mean EE of the best sample is at most "
    f"**{stored_gaps.best.max():.3f}%** below the proven optimum, and that of the last sample at "
    f"most **{worst['last']:.3f}%**, at RF {worst.rf_chains} and "
    f"{plots.label('snr_db', worst.snr_db)} with {worst.csi} CSI."
)
show_changes("Last sample")

# %% [markdown]
# (reading-learning)=
# ## The learning settings
#
# The update [(51)](#eq-51) needs a step $\alpha$, a sharpness $\beta$, a temperature $T$ and a
# population $N_1$, and the paper gives none. We use 0.15, 1, 0 and 128, which end near the optimum
# at every SNR. We also divide the objective by its best value so far, so that one $\alpha$ suits an
# EE of any size. The rivals are a smaller step, a smaller population, and the literal update with
# the objective in Mbit/J.

# %% tags=["remove-input"]
show_changes("α = 0.03", "N₁ = 16", "Literal, α = 0.01")

# %% [markdown]
# (reading-idle)=
# ## A reading that the paper refutes
#
# The objective [(41)](#eq-41) prints the antennas' power as $dM$, where $d$ is the power of one.
# Taken literally, all 60 antennas draw power whether they are selected or not. Then an antenna is
# free to use, every chain that is allowed gets used, and each one raises the EE. But the paper
# reports that the curve for RF 45 lies on the one for no limit.

# %% tags=["remove-input"]
literal = published.table("readings_idle").query("rf_chains == 45")
ours = published.table("claim_checks").query("claim == 12 and decides == 'verdict_as_plotted'")
ours = ours[ours.check.str.contains("RF 45")]
say(
    f"With M = 60 in the power and perfect CSI, RF 45 would lie up to **{literal.cost.max():.0f}% "
    f"of the plot's height** below no limit. With the selected count it lies "
    f"{ours.value.max():.2f}% below. So the authors must have charged the selected antennas only."
)

# %% [markdown]
# ## Slips
#
# None of these affects a conclusion, once it is read as meant.
#
# - A user's channel is $\sqrt{\beta_k}\,\mathbf h_k$, and not $\beta_k\mathbf h_k$: every bound
#   takes the gain $\beta_k$ as the variance that scales the fading $\mathbf h_k$.
# - The estimation error is independent of the estimate, but
#   [not of the channel](sec3b_estimation.ipynb).
# - In [(42)](#eq-42) the index runs to $N = K + M$. In [(43)](#eq-43) the sum is over
#   $\varphi(\mathbf y)$.
# - In Section VI-D, $\beta_0$ is a loss of 35.3 dB at 1 m, and the noise power $\sigma^2$ already
#   covers the band.
# - The introduction's outline calls the numerical results Section VII. They are Section VI.
#
# ## What to remember
#
# - The cost of imperfect CSI hangs on who sends pilots and on $d_0$. Quote it with its reading.
# - The gain over Björnson et al. hangs on $\rho$, and on what "the same power" means.
# - A verdict that is the same across a full row says something about the paper; mind the blanks.
#   One that changes says what the paper would have needed to state.
#
# (run-readings)=
# ## Run it yourself
#
# A reading is a few changed parameters, and the claims that they bear on. Add a line to judge one
# of your own. The table shows claim 11 under each reading that bears on it.

# %%
import pandas as pd

from mimo_ee.report.evidence import Evidence
from mimo_ee.report.parameters import constants
from mimo_ee.report.scorecard import scorecard

setting = constants(globals())


def read(power="per_user", baseline="time_shared", **changes):
    return Evidence(realizations, seed, setting | changes, baseline, power)


def solved(*arguments, **changes):
    return read(*arguments, **changes, method="exact")


curves, versus, learning = [*range(8, 15), 18], [15, 16, 17], [3, 4, 5, 6]
rivals = {
    "Ours": (read(), range(3, 20)),
    "All send pilots": (solved(pilots="all"), range(8, 19)),
    "d₀ = 300 m": (solved(reference_distance_m=300), curves),
    "d₀ = 1000 m": (solved(reference_distance_m=1000), curves),
    "Baseline's total power": (solved("baseline_total"), versus),
    "Cell's total power": (solved("cell_total"), versus),
    "(36) for both": (
        solved(amplifier="printed", baseline="printed"),
        [15, 16],
    ),
    "(36) for Algorithm 2 only": (solved(amplifier="printed"), [15, 16]),
    "Last sample": (read(returns="last"), range(3, 20)),
    "α = 0.03": (read(learning_rate=0.03), learning),
    "N₁ = 16": (read(population=16), learning),
    "Literal, α = 0.01": (
        read(update="literal", learning_rate=0.01),
        learning,
    ),
}
cards = pd.concat(
    scorecard(evidence, numbers).assign(reading=name)
    for name, (evidence, numbers) in rivals.items()
)

cards[cards.claim == 11].set_index("reading")[["verdict", "deciding"]]

# %% tags=["remove-input"]
from mimo_ee.report.evidence import CSI, FINE_RHO, RHO, SNR_DB
from mimo_ee.study.statistics import gain_percent, shortfall_percent

judged = {name: evidence for name, (evidence, _) in rivals.items()}
used = [setting, {"realizations": judged["Ours"].realizations, "seed": judged["Ours"].seed}]
count = plots.label("realizations", realizations)
title = "Which verdicts survive, your run"
notebook.show(draw_grid(cards), "readings", cards, title, GRID_KEY, count, used=used)


def save_part(name, titles):
    part = cards[cards.reading.isin(titles)]
    ours = cards[(cards.reading == "Ours") & cards.claim.isin(part.claim)]
    notebook.save(name, pd.concat([ours, part]), used=used)


save_part("readings_distance", ["d₀ = 300 m", "d₀ = 1000 m"])
save_part("readings_amplifier", ["(36) for both", "(36) for Algorithm 2 only"])
save_part("readings_learning", ["α = 0.03", "N₁ = 16", "Literal, α = 0.01"])


# %% tags=["remove-input"]
def ends(estimate):
    return dict(zip(("mean", "low", "high"), estimate, strict=True))


def csi_loss(name, **point):
    perfect, imperfect = (judged[name].by_snr.get(csi=kind, **point) for kind in CSI)
    return {"reading": name, **point, **ends(shortfall_percent(imperfect, perfect))}


losses = pd.DataFrame(
    csi_loss(name, rf_chains=limit, snr_db=snr)
    for name in ("Ours", "All send pilots", "d₀ = 300 m", "d₀ = 1000 m", "Last sample")
    for limit in (15, 60)
    for snr in SNR_DB
)
figure = draw_losses(losses, behind=published.table("readings_csi_loss"))
title, caption = "The cost of imperfect CSI, your run", "The stored study is in grey."
notebook.show(figure, "readings_csi_loss", losses, title, caption, used=used, rf_chains=None)


# %% tags=["remove-input"]
def gain_curve(power):
    evidence = read(power)
    runs = evidence.by_rho("equal", "perfect", FINE_RHO, "exact")
    return pd.DataFrame(
        {"same_power": power, "rho": level, "method": runs.labels[0]["method"]}
        | ends(gain_percent(runs.get(rho=level), evidence.baseline("perfect", level)))
        for level in FINE_RHO
    )


gains = pd.concat(map(gain_curve, POWERS))
figure = draw_gains(gains, behind=published.table("readings_power"))
title, caption = "The gain over Björnson et al., your run", "The stored study is in grey."
notebook.show(figure, "readings_power", gains, title, caption, used=used, csi="perfect")
ranges = [
    (name, *span)
    for name, curve in gains.groupby("same_power", sort=False)
    for span in spans(list(curve.rho), list(curve["mean"]), 40)
]
notebook.save("readings_range", pd.DataFrame(ranges, columns=["same_power", "rho_from", "rho_to"]))

# %% tags=["remove-cell"]
import numpy as np

from mimo_ee import Cell, System
from mimo_ee.model.bounds import net_rate, rate_bounds
from mimo_ee.model.efficiency import bits_per_joule
from mimo_ee.study.runs import stream


def gaps_to_optimum(runs, optimum):
    for label in runs.labels:
        point = {name: label[name] for name in ("csi", "rf_chains", "snr_db")}
        bound = optimum.get("upper_bound", **point)
        best, last = (runs.get(field, **point) for field in ("ee", "last_ee"))
        yield point | {
            "best": shortfall_percent(best, bound).value,
            "last": shortfall_percent(last, bound).value,
        }


proven = solved()
gaps = pd.DataFrame(
    [
        *gaps_to_optimum(judged["Ours"].by_snr, proven.by_snr),
        *gaps_to_optimum(judged["Ours"].by_rf, proven.by_rf),
    ]
)
notebook.save("readings_last", gaps.drop_duplicates(["csi", "rf_chains", "snr_db"]), used=used)


def idle_ee(drops, snr, limit):
    """The best mean EE if all the antennas draw power: every chain on, and the strongest users."""
    system = System(snr_db=snr, **constants(globals(), System)).serving(drops.shape[1])
    best = np.zeros(len(drops))
    for served in range(1, min(limit - 1, drops.shape[1], system.max_users) + 1):
        rate = net_rate(system, served, *rate_bounds(system, drops[:, :served], limit)).sum(axis=1)
        best = np.maximum(best, bits_per_joule(system, system.antennas, served, rate))
    return {"snr_db": snr, "rf_chains": limit, "mean": best.mean()}


cell = Cell(**constants(globals(), Cell))
drops = -np.sort([-cell.draw_gains(stream(seed, drop, 0)) for drop in range(realizations)])
idle = pd.DataFrame(idle_ee(drops, snr, limit) for snr in SNR_DB for limit in (45, 60))
no_limit = idle.groupby("snr_db")["mean"].transform("last")
idle["cost"] = 100 * (no_limit - idle["mean"]) / idle["mean"].max()
notebook.save("readings_idle", idle, used=used)


def scan_lead(name):
    """How far the scan lies above Algorithm 2, over the points of one unequal allocation."""
    points = [(name, kind, level) for kind in CSI for level in RHO]
    pairs = [(proven.allocated(*point), judged["Ours"].allocated(*point)) for point in points]
    leads = [-shortfall_percent(*pair).value for pair in pairs]
    return {"case": plots.label("allocation", name), "least": min(leads), "most": max(leads)}


leads = pd.DataFrame(map(scan_lead, ("gain", "inverse_gain", "inverse_norm")))
notebook.save("readings_scan", leads, used=used)

# %% [markdown]
# (reading-solvers)=
# ### Which solver judged each reading
#
# Our own column, the last sample and the learning settings come from Algorithm 2. The others use
# the much quicker [exact solver](structure.ipynb), whose mean EE Algorithm 2
# [almost equals](#reading-last).
#
# That solver cannot handle unequal powers or a fixed total power. There we use a scan of ours,
# which serves the $K_1$ strongest users, and tries the counts $K_1$ and $M_1$ until the EE is past
# its peak. With equal powers and perfect CSI the strongest users are the best; otherwise this is a
# heuristic. The table shows how far its mean EE lies above Algorithm 2's under our own reading, at
# the worst and the best point of Figs 12 and 13. A positive entry means that Algorithm 2 ends
# short. A verdict that is decided by less than these differences may be the solver's doing.

# %% tags=["remove-input"]
leads = published.table("readings_scan")
headings = {"case": "Allocation", "least": "Lowest (%)", "most": "Highest (%)"}
show_table(leads.round(3).rename(columns=headings))
say(f"*{published.run('readings_scan')}.*")

# %% [markdown]
# ### From the command line

# %% tags=["remove-input"]
notebook.rerun("readings", "-p realizations 200 -p shadowing_db 3")
