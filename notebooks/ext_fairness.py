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
# # The gain at equal service
#
# *Our extension.* {cite:t}`bjornson2015` designed the most energy-efficient cell that gives every
# user the same rate. It is the paper's *baseline*, and in [Figs 12 and 13](fig12_bjornson.ipynb)
# the paper's method delivers far more bits per joule. But that method does a different job: it
# serves the strongest users, the same ones in every frame. **What is left of its gain when
# everyone must be served?**

# %% tags=["parameters"]
realizations: int = None  # none: the stored study, or 200 in a re-run
seed: int = 0
output_dir: str = "results"
antennas: int = 220
users: int = 150
rf_chains: int = None  # none for no limit
frames: int = 400  # in each run of the weighted scheduler
amplifier: str = "time_shared"
radius_m: float = 250
min_distance_m: float = 35
reference_distance_m: float = 1
reference_gain_db: float = -35.3
path_loss_exponent: float = 3.76
shadowing_db: float = 0

# %% tags=["remove-cell"]
import numpy as np

from mimo_ee.extensions.equal_service.comparison import NU
from mimo_ee.report import plots, sketch
from mimo_ee.report.prose import interval, say, show_table, supported
from mimo_ee.study.statistics import Estimate
from mimo_ee.verdicts.findings import peak_gains

DEMANDS = {"none": "No demand", "turns": "Equal airtime", "bits": "Equal bits"}
FIXED = {"csi": "perfect", "uplink": "zf", "downlink": "zf"}
RULES = {
    "paper": "Equal power (the paper's rule)",
    "free": "Power ∝ 1/β (the baseline's rule)",
    "any": "Any powers",
}


def estimate(row, name="gain"):
    return Estimate(*row[[name, f"{name}_low", f"{name}_high"]].to_numpy(float))


def gain(row, name="gain"):
    """With its interval, if that is more than three points wide."""
    ends = estimate(row, name)
    return interval(ends, "%") if ends.high - ends.low > 3 else f"{supported(*ends)}%"


def weak_rate(row):
    """The rate that 95% of the users reach."""
    ends = np.maximum(estimate(row, "rate_p5"), 0)
    unit, size = ("M", 1e6) if ends[0] >= 1e6 else ("k", 1e3) if ends[0] >= 1e3 else ("", 1)
    return interval(Estimate(*ends / size), f" {unit}bit/s")


def over(row):
    return f"over {row.drops:,.0f} drops" if row.drops > 1 else "in one drop"


def by_schedule(table):
    return table.set_index(["design", "policy"]).sort_index()


def by_shadowing(table):
    """The rows of each shadowing, with the run's own first."""
    own = results.parameters["shadowing_db"]
    parts = sorted(table.groupby("shadowing_db"), key=lambda part: part[0] != own)
    return {spread: by_schedule(part) for spread, part in parts}


def shade(spread):
    return f"{spread:g} dB of shadowing" if spread else "no shadowing"


def counts(slow):
    """What a figure rests on. `slow` says how many drops the slow schedules have."""
    count = results.parameters["realizations"]
    words = plots.label("realizations", count)
    return f"{words}, of which the fair schedules use {slow}; 95% intervals" if count > 1 else words


def draw_optima(parts, stored):
    figure, panels = plots.panels(len(parts), height=3.9 if len(parts) == 2 else 3.4)
    stored = {} if stored is None else by_shadowing(stored)
    for axes, (spread, part) in zip(panels, parts.items(), strict=True):
        for index, (name, words) in enumerate(RULES.items()):
            rows, y = part.loc[name].loc[list(DEMANDS)], np.arange(3) + 0.28 * (index - 1)
            look = {"color": plots.colours()[index], "hatch": ("", "//", "..")[index]}
            axes.barh(y, rows.gain, 0.26, label=words, **look)
            ends = rows.gain_high.where(np.isfinite(rows.gain_high), rows.gain)
            axes.hlines(y, 2 * rows.gain - ends, ends, color="0.15", linewidth=1.2)
            if spread in stored:
                then = stored[spread].gain[name][list(DEMANDS)]
                axes.plot(then, y, "D", color=plots.GREY, markeredgecolor="white", gid="stored")
                ends = ends.where((then < ends) | (then > ends + 0.15 * ends.max()), then)
            for end, place, value in zip(ends.clip(lower=0), y, rows.gain.round() + 0, strict=True):
                axes.text(
                    end, place, f"  {value:.0f}%".replace("-", "−"), va="center", size="small"
                )
        axes.set_title(f"With {shade(spread)}", loc="left", weight="bold")
        axes.set_yticks(range(3), DEMANDS.values())
        axes.grid(visible=False)
        axes.margins(x=0.14)
        axes.invert_yaxis()
        axes.set_xlabel("Gain in EE over Björnson et al. (%)")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


# %% [markdown]
# We keep the cell of Fig. 12, with zero-forcing (ZF) beamforming on both links and perfect channel
# state information (CSI). The users are placed at random, which we call a *drop*, and stand still
# for many frames. A *schedule* may choose the antennas, the users and the transmit power anew in
# each frame. Its energy efficiency (EE) is total bits over total joules. We may demand that all
# users get *equal airtime*, counted in data symbols, or *equal bits*, which is the same mean rate.
#
# The paper has no such schedules, so these are ours. What we keep from it is its **power rule**,
# that all users in a frame get equal power. The baseline's rule is power $\propto 1/\beta_k$, where
# $\beta_k$ is user $k$'s mean channel gain. We find the best schedule under each rule, and under no
# rule at all. We compare each with the baseline, optimized for the same drop. Its users take turns
# at one rate, so they meet both demands. Then we repeat this with log-normal *shadowing*, the
# random loss behind obstacles, which spreads the gains much more widely.
#
# ## What is left

# %% tags=["experiment"]
from dataclasses import replace
from functools import partial

import pandas as pd

from mimo_ee import Cell, System
from mimo_ee.extensions.drops import drop_count
from mimo_ee.extensions.equal_service import comparison
from mimo_ee.extensions.equal_service.station import Station
from mimo_ee.extensions.equal_service.summary import summary
from mimo_ee.pages import Page, constant_kinds, constants


def station_and_cell(*, antennas, rf_chains, users, **setting):
    hardware = constants(setting, System)
    system = System(antennas=antennas, rf_chains=rf_chains, **hardware)
    cell = Cell(users=users, **constants(setting, Cell))
    return Station(system, users), cell


def experiment(*, realizations, seed, frames, **setting):
    """Judge quick schedules on every drop, and slow ones on a few."""
    station, cell = station_and_cell(**setting)
    heuristics = partial(comparison.heuristics, frames=frames)
    judge, parts = comparison.judge, {}
    for spread in {0, 8, cell.shadowing_db}:
        own = spread == cell.shadowing_db
        shadowed = replace(cell, shadowing_db=spread)
        drops = shadowed.draw_drops(realizations, seed)
        few = drops[: drop_count(realizations, 50 if own else 250)]
        between = [judge(heuristics, station, few)] if own else []
        quick = judge(comparison.quick, station, drops)
        optima = judge(comparison.fair_optima, station, few)
        parts[spread] = summary(quick, optima)
        if own:
            table = summary(quick, optima, *between)
    listed = ["bjornson", "paper", "free", "greedy", "tilted"]
    table = table[table.design.isin(listed)]
    every = pd.concat(parts, names=["shadowing_db"]).sort_index()
    return {
        "fairness_optimum": every.reset_index("shadowing_db"),
        "fairness": table.drop(columns="below_bound_max"),
    }


takes = ["realizations", "antennas", "users", "rf_chains", "frames"]
takes += [name for name in constant_kinds() if name != "pilots"]
page = Page(globals(), "ext_fairness", takes)
units = {"mean": "bit/J", "rate_p5": "bit/s", "gain": "%"}
units |= dict(gain_over_free="%", below_bound="%", below_bound_max="%")
results = page.run(experiment, units)

# %% tags=["remove-input"]
parts = by_shadowing(results["fairness_optimum"])
gap = np.ceil(10 * results["fairness_optimum"].below_bound_max.max()) / 10
caption = (
    "Each panel has its own scale. Every schedule is proven to be within "
    f"{gap:.1f}% of the best EE under its rule."
)
if results.stored:
    read, printed = peak_gains()
    caption = (
        "The gain shrinks as the service evens out. At equal bits, the better of the two rules "
        f"depends on the shadowing. Only the scheduled users send pilots: if all do, the top bar's "
        f"{read:.0f}% is {printed:.0f}%. {caption}"
    )
top, *_, below = (part.drops.min() for part in parts.values())
slow = f"{top:,} in the top panel and {below:,} below"
figure = draw_optima(parts, results.behind("fairness_optimum"))
title = "The best schedule under each power rule"
results.show(figure, "fairness_optimum", title, caption, counts(slow), **FIXED)

# %% tags=["remove-input"]
spread = results.parameters["shadowing_db"]
ours, dark_spread = by_schedule(results["fairness"]).loc["paper"], spread or 8
dark, mild = parts[dark_spread], ours.loc["nu=0.25"]
reached = "everyone" if mild.served == 1 else f"{mild.served:.1%} of the users"
as_printed = "That is with pilots from the scheduled users only."
if results.stored:
    as_printed += f" [If all users send pilots](#reading-pilots), it gains {printed:.0f}%."
findings = [
    f"With {shade(spread)}, the paper's method at its best power gains {gain(ours.loc['none'])} "
    f"and serves {ours.served['none']:.0%} of the users. {as_printed} A [schedule that serves "
    f"{reached}](#between-the-extremes), but still favours the strong, gains {gain(mild)} "
    f"{over(mild)} (at ν = 0.25 there). At the same power rule, equal airtime leaves "
    f"{gain(ours.loc['turns'])}, and equal bits {gain(ours.loc['bits'])}.",
    f"At equal bits with {shade(dark_spread)}, {over(dark.loc['paper', 'bits'])}, equal power "
    f"gains {gain(dark.loc['paper', 'bits'])}, power ∝ 1/β gains {gain(dark.loc['free', 'bits'])}, "
    f"and any powers gain {gain(dark.loc['any', 'bits'])}.",
    f"With {shade(dark_spread)}, the best schedule at equal airtime and equal power gains "
    f"{gain(dark.loc['paper', 'turns'])} {over(dark.loc['paper', 'turns'])}, and round robin, "
    f"where users simply take turns, {gain(dark.loc['round_robin', 'turns'])}. The user at the 5th "
    f"percentile gets {weak_rate(dark.loc['paper', 'turns'])} from the first, and "
    f"{weak_rate(dark.loc['round_robin', 'turns'])} from the second.",
    "The orange bars let the baseline's power rule schedule as freely as we do. This is what equal "
    "power gains over them, with a 95% interval where that is wide:",
]
lessons = [
    "**The gain comes from favouring strong users.** {}",
    "**With shadowing and equal bits, the ranking reverses.** {} Equal power can help a weak user "
    "only with time, and in deep shadow power is the cheaper help.",
    "**Equal airtime can leave a user almost no bits.** {} The optimum gives the weakest their "
    "turns at the lowest power that we scan, and would give them less if it could.",
    "**Part of each gain is only the freedom to schedule.** {}",
]
say("\n\n".join(map(str.format, lessons, findings) if results.stored else findings))
lines = [
    {"Demand": words}
    | {
        f"With {shade(spread)}": gain(part.loc["paper", policy], "gain_over_free")
        for spread, part in parts.items()
    }
    for policy, words in DEMANDS.items()
]
show_table(pd.DataFrame(lines))

# %% [markdown]
# The best fair schedules are slow to find, so they get few drops, which may be lucky or unlucky. We
# take each one's ratio, on those drops, to a simpler schedule that we can run on all of them, and
# multiply it by that schedule's mean over all drops. This is a *ratio estimator*, and its
# intervals allow for both errors.
#
# ## Round robin

# %% tags=["remove-input"]
figure, axes = sketch.canvas(4.6)
heights = np.array([0.66, 0.42, 0.3, 0.22])
shares = [np.array([1, 1, 0, 0]), np.full(4, 0.5), 2 / heights / np.sum(1 / heights)]
floors = 3.3 - 0.85 * np.arange(4)
for floor, name in zip(floors, ("Nearest", "Near", "Far", "Farthest"), strict=True):
    axes.text(1.35, floor + 0.08, name, ha="right", color=sketch.INK)
for left, words, share in zip((1.55, 4.4, 7.25), DEMANDS.values(), shares, strict=True):
    axes.text(left + 1.3, 4.2, words, ha="center", weight="bold", color=sketch.INK)
    axes.hlines(floors, left, left + 2.6, color=sketch.GREY, linewidth=1)
    starts = (np.cumsum(share) - share) % 1
    for floor, height, start, length in zip(floors, heights, starts, share, strict=True):
        spells = [(start, min(length, 1 - start)), (0, start + length - 1)]
        spells = [(left + 2.6 * at, 2.6 * time) for at, time in spells if time > 1e-9]
        axes.broken_barh(spells, (floor, height), color=sketch.BLUE)
    sketch.arrow(axes, (left, 0.5), (left + 2.6, 0.5), sketch.GREY)
    axes.text(left + 1.3, 0.12, "time", ha="center", color=sketch.INK)
sketch.show(
    figure,
    "Three ways to serve four users, two at a time",
    "A block's width is airtime and its height is rate, so its area is bits. With no demand for "
    "fairness, the far users get nothing. Equal airtime makes the widths equal, and equal bits "
    "makes the areas equal.",
)

# %% [markdown]
# Under ZF with perfect CSI, a user's rate depends on how many others are served, but not on who
# they are. With $K_1$ users on $M_1$ antennas at power $p$, [(10)](#eq-10), [(16)](#eq-16) and
# [(17)](#eq-17) give
#
# \begin{equation*}
# r_k = (a + b)\log_2(1 + \Lambda\beta_k), \qquad \Lambda = (M_1 - K_1)\,p/\sigma^2,
# \end{equation*}
#
# where $a + b$ is the bandwidth that the pilots leave. We call $\Lambda$ the *level*. It can be
# bought with antennas or with transmit power, and for each $K_1$ one mix is the cheapest. So a
# *kind* of frame is just two numbers, $K_1$ and $\Lambda$. A `Station` tabulates the power
# [(32)](#eq-32) of every kind, as `station.watts`. The energy to code and carry a bit is the same
# in all schedules, so we leave it out, and `station.ee` puts it back at the end.

# %% tags=["hide-input"]
import numpy as np

station, cell = station_and_cell(**results.parameters)
gains = cell.draw_gains(results.parameters["seed"])

# %% [markdown]
# The simplest fair schedule is round robin: keep to one kind of frame, and let the users take equal
# turns in it. Its sum rate is $K_1$ times the mean of the $r_k$, so we can try every kind at once.

# %%
from mimo_ee.extensions.equal_service.simple import round_robin

per_hz = np.log2(1 + station.levels[:, None] * gains)  # level × user
hertz = station.counts * station.band  # K1 (a + b), over the bandwidth
value = per_hz.mean(1)[:, None] * hertz / station.watts  # level × K1
row, column = np.unravel_index(value.argmax(), value.shape)
k, m = station.counts[column], station.antennas[row, column]
assert (k, m) == round_robin(station, gains)[:2]

found = station.ee(value.max())
print(f"One drop: {k} users on {m} antennas, {found / 1e6:.2f} Mbit/J")

# %% [markdown]
# ## The optimum
#
# A better schedule may mix several kinds: big frames for most users, say, and small ones at high
# power for the weakest. Suppose that we have a short list of kinds. Let kind $j$ run for a time
# $T_j$, and let user $k$ be in it for a time $t_{jk}$. Nobody can be in it for longer than it runs,
# and its $K_{1,j}$ places must be filled:
#
# \begin{equation*}
# 0 \le t_{jk} \le T_j, \qquad \sum_k t_{jk} = K_{1,j}\,T_j .
# \end{equation*}
#
# Bits, airtime and joules are all linear in these times, so sharing them out is a **linear
# program**. We demand the same airtime, or bits, for every user. EE is a ratio, so we maximize bits
# − EE × joules, with the best EE so far: a positive result is a better schedule
# {cite:p}`dinkelbach1967`.
#
# ````{dropdown} The linear program in the package
# ```{literalinclude} ../src/mimo_ee/extensions/equal_service/sharing.py
# :pyobject: share_out
# ```
# ````
#
# Which kinds belong on the list? The program itself says, because it also returns a dual variable,
# or *price*, for each user: what it would cost to serve that user a little more. At equal bits the
# price is a weight $q_k$ on the user's rate, and the weights average 1. At equal airtime it is a
# bonus $u_k$ for being on the air, and the bonuses average 0. (The price that is not in use stays
# at $q_k = 1$ or $u_k = 0$.) Either way, a weak user has a high price. The frame most worth adding
# is the one with the largest
#
# \begin{equation*}
# V = \frac{\sum_{k \text{ in the frame}} \big(q_k r_k + (a + b)\,u_k\big)}{\text{its power}} .
# \end{equation*}
#
# This is the paper's own problem with prices in it, and the [sort and scan](#sort-and-scan) still
# solves it. At each level, sort the users by their term of the sum, and try every $K_1$. Here we
# guess the weights, as $q_k \propto 1/r_k$ in round robin's frame.

# %%
from mimo_ee.extensions.equal_service.pricing import Prices, equal_power

weight = 1 / per_hz[row] / np.mean(1 / per_hz[row])
best_first = np.sort(weight * per_hz)[:, ::-1]  # level × user
sums = best_first.cumsum(1)[:, station.counts - 1]  # level × K1
packaged = equal_power(station, gains, Prices.on_bits(weight))
assert np.allclose(sums, packaged.best)

largest = np.max(station.band * sums / station.watts)
print(f"The largest V is worth {station.ee(largest) / 1e6:.2f} Mbit/J")

# %% [markdown]
# ## The bound
#
# The same scan proves how good a schedule is. Add up the numerator of $V$ over all the frames of
# *any* fair schedule. Every user has had the same service, so the prices average out, and the total
# is just the bits delivered. But no frame earns more than the largest $V$ per joule. Hence
#
# \begin{equation*}
# \text{bits per joule of any fair schedule} \le \max_\text{frames} V,
# \end{equation*}
#
# whatever the prices. This is the linear program's *dual bound*. It tells us when to stop, and so
# completes a method called **column generation**:
#
# 1. Start the list with round robin's kind, and with a kind that serves one user alone.
# 2. Share out the time among the kinds on the list. This gives a fair schedule, and prices.
# 3. Scan at those prices. This gives a bound, and the kinds with the largest $V$.
# 4. Stop if the schedule is close to the lowest bound so far. Otherwise add those kinds to the
#    list, and go back to step 2.
#
# :::{dropdown} Why the bound also covers levels between those that we scan
# A rate is convex in $\ln\Lambda$. So a frame between two of our levels gives no user more bits
# than a mix of the same frame at those two. If they are $h$ apart in $\ln\Lambda$, the mix uses at
# most $e^{h^2/8}$ times as much transmit energy, and the bound allows for that factor. The bound
# then holds for every level in the 80 dB that we scan.
# :::
#
# ````{dropdown} Column generation in the package
# ```{literalinclude} ../src/mimo_ee/extensions/equal_service/column_generation.py
# :pyobject: optimum
# ```
# ````

# %%
from mimo_ee.extensions.equal_service.column_generation import optimum

for policy, words in ("turns", "Equal airtime"), ("bits", "Equal bits"):
    best = optimum(station, gains, equal_power, policy)
    found, bound = best.ee / 1e6, best.bound / 1e6
    print(f"{words}: {found:.2f} Mbit/J, and the bound is {bound:.2f}")

# %% tags=["remove-input"]
say(
    f"Was the search needed? With {shade(dark_spread)} and equal bits, the best single kind of "
    f"frame gains {gain(dark.loc['one_kind', 'bits'])}, and the optimum "
    f"{gain(dark.loc['paper', 'bits'])}."
)

# %% tags=["remove-input"]
(shadowed,) = replace(cell, shadowing_db=dark_spread).draw_drops(1, results.parameters["seed"])
history = optimum(station, shadowed, equal_power, "bits").history
figure, axes = plots.panels(height=3.4)
rounds = np.arange(1, len(history) + 1)
axes.plot(rounds, history[:, 1] / 1e6, "--", color=plots.colours()[3], label="The bound")
axes.plot(rounds, history[:, 0] / 1e6, "o-", color=plots.colours()[0], label="The schedule")
axes.fill_between(rounds, *history.T / 1e6, color=plots.GREY, alpha=0.2, linewidth=0)
axes.set(xlabel="Round", ylabel=plots.EE, ylim=(0, 1.4 * history[-1, 1] / 1e6))
axes.locator_params(axis="x", integer=True)
axes.legend(loc="lower right")
sketch.show(
    figure,
    "The schedule and its bound",
    f"Equal bits at equal power, in one drop with {shade(dark_spread)}. The optimum always lies in "
    f"the grey band, which ends {1 - history[-1, 0] / history[-1, 1]:.1%} wide.",
)

# %% [markdown]
# ### The other two power rules
#
# Only the scan changes. Now the users need different powers, and a kind's level is the mean of
# theirs. We put a price on power too, sort by what each user earns less what it costs, and repeat
# over a range of such prices. With any powers, each user takes the level that pays best, which is
# [water-filling](#water-filling). It may give a very weak user airtime but no power at all. Both
# scans can only overstate the best sum, so the bound stays a bound. It is looser in a very small
# cell or at very low SNR, and every run reports its own largest gap.
#
# ````{dropdown} The two scans in the package
# ```{literalinclude} ../src/mimo_ee/extensions/equal_service/pricing.py
# :pyobject: any_powers
# ```
#
# ```{literalinclude} ../src/mimo_ee/extensions/equal_service/pricing.py
# :pyobject: inverse_power
# ```
# ````
#
# ### Two checks
#
# First, the times must make real frames. Lay a kind's times $t_{jk}$ end to end, and cut the line
# into $K_1$ rows of length $T_j$. At each moment, serve whoever is in each row. No time is longer
# than a row, so nobody is in two rows at once. The picture of four users was laid out in this way.
# Every fair optimum is scored from such frames by the package's own formulas, and the run stops if
# the service is unequal, or if the score differs from the linear program's.
#
# Second, a tiny cell needs no cleverness. The package's tests list every frame of three users on at
# most five antennas, at powers 1 dB apart, and give the whole list to one linear program. It uses
# no kinds, no prices and no sort. Under each rule it must come within 0.5% of our schedule, and
# never beat our bound.
#
# (between-the-extremes)=
# ## Between the extremes
#
# To give everyone *some* service, but not the same, we run a weighted scheduler. It builds one
# frame at a time, by the same kind of scan, and weights a user who has had $y_k$ bits so far by
# $q_k = y_k^{-\nu}$. The number $\nu$ sets the taste for fairness: 0 is the paper's method, 1 is
# *proportional fairness*, and a large $\nu$ tends to equal bits. Unlike the optima above, these
# schedules are heuristics.
#
# The figure measures fairness by *Jain's index*, $(\sum_k y_k)^2 / (K \sum_k y_k^2)$. It is 1 if
# all $K$ users get the same bits, and $K_1/K$ if $K_1$ of them share equally and the rest get none.


# %% tags=["remove-input"]
def draw(table, stored):
    figure, axes = plots.panels(height=4.4)
    at, policies = by_schedule(table), ["none", *NU, "bits"]
    for index, name in enumerate(("paper", "free")):
        path, look = at.loc[name].loc[policies], plots.style(index)
        axes.plot(path.jain, path.gain, label=RULES[name], **look | {"markersize": 8})
        known = path[np.isfinite(path.gain_high)]
        axes.vlines(known.jain, known.gain_low, known.gain_high, color=look["color"], linewidth=1)
        if stored is not None:
            plots.grey(axes, by_schedule(stored).loc[name].loc[policies], "jain", y="gain")
    axes.plot(1, 0, "kx", markersize=9, markeredgewidth=2, label="Björnson et al.")
    for policy, words, shift in (
        ("none", "the paper's method", (25, 2)),
        ("nu=0.25", "ν = 0.25", (20, 18)),
        ("proportional", "proportional\nfairness", (-38, 36)),
        ("bits", "equal\nbits", (-8, 34)),
    ):
        point = at.jain["paper", policy], at.gain["paper", policy]
        where = {"xytext": shift, "textcoords": "offset points", "size": "small"}
        arrow = {"arrowstyle": "-", "color": "0.4", "shrinkB": 6}
        axes.annotate(words, point, arrowprops=arrow, **where)
    axes.set(xlabel="Jain's index of the users' bits", ylabel="Gain over Björnson et al. (%)")
    axes.margins(0.08)
    plots.legend(axes, below=True)
    return figure


table = results["fairness"]
caption = (
    f"At equal power with {shade(spread)}, the gain is {gain(ours.loc['none'])} with no demand, "
    f"{gain(ours.loc['proportional'])} under proportional fairness, and "
    f"{gain(ours.loc['bits'])} at equal bits."
)
if results.stored:
    caption += f" If all users send pilots, the first of these is {printed:.0f}%."
figure = draw(table, results.behind("fairness"))
slow = f"{table.drops.min():,}"
results.show(figure, "fairness", "EE against fairness", caption, counts(slow), **FIXED)
say(
    f"With ν = 0.25, the user at the 5th percentile gets "
    f"{weak_rate(mild)}, against {weak_rate(by_schedule(table).loc['bjornson', 'bits'])} under the "
    "baseline."
)

# %% [markdown]
# All of this is for perfect CSI and users who stand still. Users who move would each be near the
# base station now and then, and traffic that can wait for that might keep more of the gain.
#
# ## Run it yourself
#
# Change any setting, and the figures above become your own run. The fair schedules are slow, so
# they use only 2% of the `realizations`. Besides your `shadowing_db`, a run solves 0 and 8 dB,
# where they use 0.4%.
# `fairness.csv` lists two simpler designs too: `greedy` solves the paper's problem, removes those
# served and repeats, and `tilted` keeps to one kind of frame, with powers between the two rules.

# %% tags=["remove-input"]
page.rerun("-p shadowing_db 4 -p realizations 500", results)

# %% [markdown]
# ## Exercises
#
# ```{exercise} Airtimes for equal bits
# :label: ex-fair-airtime
#
# Keep to one kind of frame, with $K_1$ places, in which user $k$ has the rate $r_k$. For what share
# of the time must each user be on the air, if all are to get the same bits? When is that
# impossible?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-fair-airtime
# :class: dropdown
# ```
#
# The bits $t_k r_k$ are equal if $t_k \propto 1/r_k$, and the shares must add up to $K_1$. It is
# impossible if a share comes out above 1. One user in deep shadow then forces a small $K_1$ on
# everybody, which is why a single kind of frame can do so badly with shadowing.

# %% tags=["solution", "answer"]
import numpy as np


def equal_bits_airtime(rates, places):
    """Each user's share of the time, with `places` users per frame."""
    need = 1 / rates  # you: the time that each user needs for one bit
    return places * need / np.sum(need)  # you: fill the places


# %% tags=["solution", "check"]
from mimo_ee.exercises import check

check("equal_bits_airtime", globals())

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Proportional fairness is round robin
# :label: ex-fair-round-robin
#
# Proportional fairness maximizes $\sum_k \ln y_k$, where user $k$ gets $y_k$ bits. In Fig. 12's
# cell it gains almost exactly what round robin does. Explain why, for one kind of frame.
# ```

# %% [markdown]
# ```{dropdown} Hint
# Write $y_k = t_k r_k$, with airtimes $t_k$ that add up to $K_1$, and split the logarithm.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-fair-round-robin
# :class: dropdown
# ```
#
# The sum splits into $\sum_k \ln t_k + \sum_k \ln r_k$, and the airtimes appear only in the first
# part. A sum of logarithms with a fixed total is largest when its terms are equal, so $t_k = K_1/K$
# whatever the rates. Proportional fairness beats round robin only if rates change from frame to
# frame, and the rate bounds have averaged the fading away.

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ## What to remember
#
# - Bits per joule say nothing about who gets the bits. Compare designs at the same service, and
#   give both the same freedom.
# - In Fig. 12's cell, the paper's gain comes from favouring strong users. A schedule that serves
#   everyone can keep most of it, but one with equal bits keeps little.
# - There, at equal bits, its equal power is a little better than the baseline's rule without
#   shadowing, and worse with it.
# - A simple fair schedule can get even the sign of a gain wrong. A bound says when to stop looking.
