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
# # Which knob matters?
#
# *Our extension.* The paper raises energy efficiency (EE) by turning one knob: it selects the
# antennas and the users. It leaves two others alone. Its pilots are as short as they can be, and
# in most of its figures every user has the same power. **If you could turn only one of the three,
# which should it be? And what is left to gain once you have selected?**

# %% tags=["parameters"]
realizations: int = None  # a re-run takes 200; the figures use a tenth
seed: int = 0
output_dir: str = "results"
antennas: int = 60
users: int = 50
rf_chains: list[int] = [15, None]  # none for no limit
snr_db: list[float] = [-10, 0, 10, 20, 30, 40, 50]
rate_cap: float = 8  # bit/s/Hz, for the last table

# %% tags=["remove-cell"]
import itertools

import numpy as np
import pandas as pd

from mimo_ee.report import plots, sketch
from mimo_ee.report.prose import interval, say, show_table, supported
from mimo_ee.study.statistics import Estimate
from mimo_ee.verdicts.findings import peak_gains

FIXED = {"csi": "imperfect", "uplink": "zf", "downlink": "zf"}


def db(level):
    return plots.label("snr_db", level)


def chains(limit):
    return plots.label("rf_chains", limit, results.parameters["antennas"])


def drops_in_words(count):
    return f"{count:,} drops" if count > 1 else "one drop"


def rests_on(table):
    count = table.drops.max()
    return f"{count:,} drops, 95% intervals" if count > 1 else "one drop"


def percent(row, column="mean"):
    """With its interval, if that is more than three points wide."""
    names = ["low", "high"] if column == "mean" else [f"{column}_low", f"{column}_high"]
    ends = Estimate(*row[[column, *names]].to_numpy(float))
    return interval(ends, "%") if ends.high - ends.low > 3 else f"{supported(*ends)}%"


# %% [markdown]
# ## The ranking
#
# We use the cell of [Figs 6 to 8](fig06_snr.ipynb), with zero-forcing (ZF) beamforming on both
# links. The channel state information (CSI) is imperfect, since pilots matter only then.
#
# The **reference** turns no knob. It keeps every radio-frequency (RF) chain on, and serves the
# users in turn, as many at a time as is best on average, with short pilots and equal powers.
#
# - **Selection** is the paper's. For each placement of the users, or *drop*, it chooses whom to
#   serve, with the power $p$ each, and how many antennas to use.
# - **Pilot length** is the number of uplink pilot symbols, one number for each signal-to-noise
#   ratio (SNR). Their airtime and computing are paid for.
# - **Power control** shares out a given total power freely, and may leave users out.
#
# (knobs-terms)=
# Transmit power costs almost nothing in this cell, so we compare the knobs on **equal terms**.
#
# 1. On every drop, the designs that we compare have the same total transmit power, $\sum_k p_k$.
#    When each knob is turned alone, it is the total that selection uses, and the reference is held
#    to it too. When knobs are added to selection, it is that of selection with long pilots.
# 2. Nobody is scheduled with no power. Such a *silent* user would add a pilot symbol for the
#    others, and so turn a second knob.

# %% tags=["experiment"]
from mimo_ee import Cell, System
from mimo_ee.extensions.drops import drop_count
from mimo_ee.extensions.knobs.hardware import variants
from mimo_ee.extensions.knobs.ranking import ranking, weakest_point
from mimo_ee.pages import Page, constant_kinds, constants


def set_up(antennas, users, **setting) -> tuple[System, Cell]:
    system = System(antennas=antennas, **constants(setting, System))
    return system, Cell(users=users, **constants(setting, Cell))


def experiment(realizations, seed, rf_chains, snr_db, **setting):
    """Try every design on the same drops."""
    variants(setting["rate_cap"])  # Refuse a bad cap before the long run.
    system, cell = set_up(**setting)
    some = cell.draw_drops(drop_count(realizations, one_in=10), seed)
    found = ranking(system, some, rf_chains, snr_db)
    every = cell.draw_drops(realizations, seed)
    return {
        "knobs": found.designs,
        "knobs_pilots": found.pilots,
        "knobs_heuristics": found.shortcuts,
        "knobs_terms": weakest_point(system, every, rf_chains, snr_db),
    }


takes = ["realizations", "antennas", "users", "rf_chains", "snr_db"]
takes += constant_kinds().keys() - {"pilots", "uplink_pilot_factor"}
page = Page(globals(), "ext_knobs", ["rate_cap", *sorted(takes)])
units = {"mean": "bit/J", "knobs_pilots.mean": "%", "radiated": "p"}
units |= dict(gain="%", gain_over_select="%", gain_at_equal_total="%")
results = page.run(experiment, units | dict(sorting="%", filling="%"))

# %% tags=["remove-input"]
KNOBS = ["Selection", "Pilot length", "Power control", "All three"]
ALONE = dict(zip(["select", "pilots, equal", "power, equal", "all"], KNOBS, strict=True))
ON_TOP = dict(zip(["select+pilots", "select+power, equal", "all, lean"], KNOBS[1:], strict=True))


def knob_curves(axes, table, behind, designs, y):
    for design, knob in designs.items():
        part = table[(table.csi == "imperfect") & (table.design == design)].sort_values("snr_db")
        look = plots.style(KNOBS.index(knob)) | {"markersize": 6}
        if knob == "All three":
            look |= {"color": sketch.INK, "linestyle": "--", "markersize": 3}
        axes.plot(part.snr_db, part[y], label=knob, **look)
        plots.intervals(axes, part.snr_db, part[f"{y}_low"], part[f"{y}_high"], look)
    if behind is not None:
        rows = behind[(behind.csi == "imperfect") & behind.design.isin(designs)]
        plots.grey(axes, rows[rows.rf_chains.isin(table.rf_chains)], "snr_db", ["design"], y)


def with_factors(table):
    """Each design's EE over that of the reference, at the same total transmit power."""
    for end in ("", "_low", "_high") if table is not None else ():
        table[f"factor{end}"] = 1 + table[f"gain_at_equal_total{end}"] / 100
    return table


def draw_ranking(table, behind):
    limits = sorted(set(table.rf_chains))
    figure, grid = plots.panels(2, 4, ncols=len(limits), squeeze=False, sharex=True, sharey="row")
    figure.set_figwidth(max(7, 3 * len(limits)))
    for (upper, lower), limit in zip(grid.T, limits, strict=True):
        part = table[table.rf_chains == limit]
        knob_curves(upper, part, behind, ALONE, "factor")
        knob_curves(lower, part, behind, ON_TOP, "gain_over_select")
        upper.set(title=f"From the reference, {chains(limit)}")
        lower.set(title=f"After selecting, {chains(limit)}", xlabel="SNR (dB)")
    upper, lower = grid[:, 0]
    factors, gains = (
        np.concatenate(
            [line.get_ydata() for axes in row for line in axes.lines if line.get_marker() != "_"]
        )
        for row in grid
    )
    upper.set(yscale="log", ylabel="EE over the reference's")
    upper.set_yticks(ticks := [1, 2, 5, 10, 20, 50, 100, 1000], [f"×{tick}" for tick in ticks])
    upper.set_ylim(0.9 * min(factors.min(), 1), max(1.3 * factors.max(), 2.1))
    upper.minorticks_off()
    lower.set_yscale("symlog", linthresh=1, linscale=0.4)
    ticks = [-100, -10, -1, 0, 1, 3, 10, 30, 100, 300, 1000]
    lower.set_yticks(ticks, [str(tick).replace("-", "−") for tick in ticks])
    lower.set(
        ylim=(1.5 * min(gains.min(), 0), 1.5 * max(gains.max(), 1)), ylabel="Further gain (%)"
    )
    figure.legend(*upper.get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


table = results["knobs"]
caption = (
    "Above, each knob is turned alone, and then all three. Below, the other knobs are added to the "
    "paper's selection. The designs in a panel have the same total transmit power, and no silent "
    "users. Note the logarithmic scales."
)
figure = draw_ranking(with_factors(table), with_factors(results.behind("knobs", "snr_db")))
title = "What each knob gains on equal terms"
results.show(figure, "knobs", title, caption, rests_on(table), **FIXED)


# %% tags=["remove-input"]
def leader(rows, designs):
    """The single knob whose interval lies above the others'."""
    rows = rows[rows.design.map(designs).isin(KNOBS[:3])].sort_values("gain_over_select")
    best, rest = rows.iloc[-1], rows.iloc[:-1]
    clear = best.gain_over_select_low > rest.gain_over_select_high.max() + 1e-9
    return designs[best.design].lower() if clear else "too close to call"


def leaders(table, designs):
    """Which knob leads at each SNR, in a sentence for each set of limits that agree."""
    limits = {}
    for limit, rows in table[table.csi == "imperfect"].groupby("rf_chains"):
        best = {level: leader(point, designs) for level, point in rows.groupby("snr_db")}
        parts = []
        for knob, (first, *rest) in itertools.groupby(best, key=best.get):
            span = f"from {db(first)} to {db(rest[-1])}" if rest else f"at {db(first)}"
            parts.append(f"{knob} {span}")
        limits.setdefault(", and ".join(parts), []).append(chains(limit))
    return " ".join(f"With {' or '.join(names)} it is {words}." for words, names in limits.items())


say(
    f"Over {drops_in_words(table.drops.max())}:\n\n"
    f"- **The best single knob.** {leaders(results['knobs'], ALONE)}\n"
    f"- **The best knob after selection.** {leaders(results['knobs'], ON_TOP)}"
)

# %% [markdown]
# EE counts bits, whoever gets them. Selection and power control gain largely by serving only the
# strong, while longer pilots help everyone. [The gain at equal service](ext_fairness.ipynb)
# asks what is left when all must be served.
#
# We chose the terms after our first comparison had put power control ahead of long pilots at low
# SNR. At the paper's setting that comparison misleads twice: power control has a higher total
# transmit power than long pilots, and most of its scheduled users are silent. The table uses all
# the realizations and the figure a tenth of them, so their numbers differ a little.

# %% tags=["remove-input"]
TERMS = {
    "select": "The paper's selection",
    "select+pilots": "With long pilots",
    "select+power, equal": "With power control, on equal terms",
    "select+power, lean": "The same, but silent users allowed",
    "select+shares": "Power control at the paper's total power, with no silent users",
    "select+power": "Power control, as first compared",
}
terms = results["knobs_terms"].set_index("design")
lines = [
    {
        "Design": TERMS[design],
        "Further gain": "" if design == "select" else percent(row, "gain_over_select"),
        "Total transmit power": f"{row.radiated:.1f}\u00a0*p*",
        "Users scheduled": f"{row.selected_users:.1f}",
        "Users with power": f"{row.powered_users:.1f}",
    }
    for design, row in terms.loc[list(TERMS)].iterrows()
]
show_table(pd.DataFrame(lines))
point = terms.loc["select"]
count = f"{drops_in_words(point.drops)} at {db(point.snr_db)}, with {chains(point.rf_chains)}"
say(f"*{results.note(count)}.*")

# %% [markdown]
# ## Scoring a frame
#
# Every design on this page is scored by the same two functions. A frame serves $K_1$ users on $M_1$
# antennas. User $k$ has the gain $\beta_k$ and its own $s_k = p_k/\sigma^2$, which it uses for its
# pilot and on both links. The sum rate is [(17)](#eq-17), and the power is [(32)](#eq-32) with the
# amplifiers charged for $\sum_k s_k$.
#
# ````{dropdown} The rate and the power in the package
# ```{literalinclude} ../src/mimo_ee/extensions/knobs/scoring.py
# :pyobject: sum_rate
# ```
#
# ```{literalinclude} ../src/mimo_ee/extensions/knobs/scoring.py
# :pyobject: watts
# ```
# ````
#
# ## The pilots are too short
#
# As we read the paper, its uplink pilots are $\tau K_1$ symbols long for any $\tau \ge 1$, and it
# fixes $\tau = 1$. If [all users send pilots](#reading-pilots), as it is printed, they are longer,
# and far less is left to gain. With $N$ pilot symbols, [(25)](#eq-25) says that the estimate
# captures the share
#
# \begin{equation*}
# \frac{\hat\beta_k}{\beta_k} = \frac{N s_k \beta_k}{1 + N s_k \beta_k}
# \end{equation*}
#
# of user $k$'s channel. When $s_k\beta_k$ is small, a handful of symbols captures very little, and
# each further symbol helps a great deal. Its price is only one symbol out of the whole frame. So as
# the pilots grow, the loss from imperfect CSI falls, until they crowd out the data.


# %% tags=["remove-input"]
def draw_pilots(table, behind):
    figure, axes = plots.panels()
    levels = sorted(set(table.snr_db))
    for index, level in enumerate(levels if len(levels) < 5 else [*levels[:2], *levels[3::3]]):
        part, look = table[table.snr_db == level], plots.style(index) | {"markersize": 7}
        axes.plot(part.pilot_symbols, part["mean"], label=db(level), **look)
        plots.intervals(axes, part.pilot_symbols, part.low, part.high, look | {"markersize": 2})
        first = part.iloc[0]
        axes.plot(first.pilot_symbols, first["mean"], look["marker"], color=look["color"], ms=10)
        if behind is not None:
            plots.grey(axes, behind[behind.snr_db == level], "pilot_symbols", y="mean")
    axes.plot([], [], "o", color=sketch.INK, markersize=9, label="Filled: the paper's τ = 1")
    axes.set(xscale="log", xlabel="Uplink pilot symbols, N", ylim=(0, None))
    axes.set_ylabel("EE lost to imperfect CSI (%)")
    span, ticks = axes.get_xlim(), [1, 2, 5, 10, 20, 50, 100, 200, 500]
    axes.set_xticks(ticks, map(str, ticks))
    axes.set_xlim(span)
    axes.minorticks_off()
    plots.legend(axes)
    return figure


table = results["knobs_pilots"]
part = table[table.snr_db == table.snr_db.min()]
first, best = part.iloc[0], part.loc[part["mean"].idxmin()]
caption = (
    f"At {db(first.snr_db)} the paper's design, as we read it, sends about "
    f"{first.pilot_symbols:.0f} pilot symbols, and loses {percent(first)} of the EE that it has "
    "with perfect CSI."
)
if best.length:
    caption += f" With {best.pilot_symbols:.0f} symbols it loses {percent(best)}."
caption += " Users and antennas are selected afresh for each length."
figure = draw_pilots(table, results.behind("knobs_pilots", "pilot_symbols"))
title = "The loss from imperfect CSI, against the pilot length"
results.show(figure, "knobs_pilots", title, caption, rests_on(table), **FIXED)

# %% [markdown]
# At the paper's setting, most of [Fig. 8](fig06_snr.ipynb)'s loss at low SNR is the price of
# $\tau = 1$, and not of having to estimate the channel. In the package, $\tau$ is
# `uplink_pilot_factor`.
#
# (water-filling)=
# ## Power control is water-filling
#
# Take perfect CSI for now, and fix the users and the antennas. By [(10)](#eq-10) and
# [(16)](#eq-16), ZF gives each user a channel of its own, and the sum rate is
#
# \begin{equation*}
# \begin{gathered}
# R = (a + b)\sum_k \log_2\Big(1 + \frac{s_k}{n_k}\Big), \\
# n_k = \frac{1}{(M_1 - K_1)\,\beta_k}.
# \end{gathered}
# \end{equation*}
#
# Here $a + b$ is the bandwidth that the pilots leave, and $n_k$ is the noise as user $k$ feels it.
# Picture $n_k$ as the height of a floor, and the total power $S$ as water poured over the floors.

# %% tags=["remove-input"]
floors, water = np.array([0.5, 1.1, 1.9, 2.5, 3.9, 4.5]), 3.2
figure, axes = sketch.canvas(5.6)
places, base = 1.3 + 1.3 * np.arange(len(floors)), 0.9
axes.bar(places, floors, 1.3, base, color="0.82", edgecolor="white")
depths = np.maximum(water - floors, 0)
axes.bar(places, depths, 1.3, base + floors, color=(sketch.BLUE, 0.35), edgecolor="white")
axes.hlines(base + water, 0.65, 8.7, sketch.BLUE, "--", linewidth=2)
centred = {"ha": "center", "va": "center", "fontsize": "large", "color": sketch.INK}
for number, (x, floor, depth) in enumerate(zip(places, floors, depths, strict=True), start=1):
    axes.text(x, base + floor / 2, f"$n_{number}$", **centred)
    words = f"$s_{number}$" if depth else f"$s_{number} = 0$"
    axes.text(x, base + floor + (depth / 2 or 0.25), words, **centred)
axes.text(9.35, base + water, "level $μ$", **centred | {"color": sketch.BLUE})
axes.text(1.3, 0.4, "strong", **centred)
axes.text(7.8, 0.4, "weak", **centred)
sketch.arrow(axes, (2.2, 0.4), (7.0, 0.4))
sketch.show(
    figure,
    "Water-filling",
    "Each user's power is the depth of the water over its floor. Strong users have low floors and "
    "get the most. The two weakest stand above the water, and get none.",
)

# %% [markdown]
# Why is a flat surface best? A little more power for user $k$ raises $R$ in proportion to
# $1/(n_k + s_k)$. If that differed between two users who both have power, we could move some from
# one to the other and gain. So all who have power share one level $\mu = n_k + s_k$, and a user
# whose floor is above that level gets nothing:
#
# \begin{equation*}
# s_k = \max(\mu - n_k,\, 0), \qquad \sum_k s_k = S.
# \end{equation*}
#
# Since $R$ is concave in the powers, no other split does better. Notice that this is the opposite
# of giving weak users more power to even out the rates.


# %%
import numpy as np


def water_fill(floors, total):
    """Pour `total` over K floors. Returns the depths."""
    # The level if the lowest 1, 2, ..., K floors shared the water.
    # Any wrong guess comes out too high, so the least is right.
    count = np.arange(1, len(floors) + 1)
    levels = (total + np.sort(floors).cumsum()) / count
    return np.maximum(levels.min() - floors, 0)


print(water_fill(np.array([1.0, 2.0, 6.0]), total=3))

# %% [markdown]
# ### How much water?
#
# For the best EE, it may pay to leave some of the budget $S$ unspent. Write the power drawn as
# $P_0 + c\sum_k s_k + fR$, for the circuits, the amplifiers and the traffic. The last term adds the
# constant $f$ to $1/\text{EE}$, so we need only maximize
#
# \begin{equation*}
# q = \frac{R}{P_0 + c\sum_k s_k}.
# \end{equation*}
#
# The method of {cite:t}`dinkelbach1967` turns this ratio into a difference. Take the $q$ that we
# have so far as the price of a watt, and maximize $R - q\,(P_0 + c\sum_k s_k)$. Setting its
# derivative in $s_k$ to zero gives water-filling again, at the level
#
# \begin{equation*}
# \mu = \frac{a + b}{q\,c \ln 2},
# \end{equation*}
#
# or at the level that the budget can fill, if that is lower. The old powers make the difference
# zero. If the new ones make it positive, they have a higher ratio, and we repeat with that. If they
# do not, no powers have a higher ratio, and we are done. Here are five users on eight antennas, in
# the cell of [Fig. 12](fig12_bjornson.ipynb), with a budget that is more than is worth spending.

# %%
from dataclasses import replace

from mimo_ee import Cell, System
from mimo_ee.extensions.knobs.scoring import watts
from mimo_ee.extensions.knobs.water_filling import best_powers
from mimo_ee.model.bounds import net_rate
from mimo_ee.study import bjornson

tiny, m, k, budget = System(antennas=8), 8, 5, 1e14
gains = replace(bjornson.CELL, users=k).draw_gains(0)
floors = 1 / ((m - k) * gains)
hertz = net_rate(tiny, k, 1, 1)  # a + b
idle = watts(tiny, m, k, total=0, rate=0)  # P0
c = (watts(tiny, m, k, total=budget, rate=0) - idle) / budget

s = most = water_fill(floors, budget)
for _ in range(5):
    q = hertz * np.log2(1 + s / floors).sum() / (idle + c * s.sum())
    print(f"{s.sum() / budget:6.1%} spent: q = {q / 1e6:.3f} Mbit/J")
    s = np.clip(hertz / (q * c * np.log(2)) - floors, 0, most)

_, packaged = best_powers(tiny, gains, np.array([m]), budget)
assert np.allclose(s, packaged, rtol=1e-3)

# %% [markdown]
# ### Selecting as well is still easy
#
# **Proposition.** Under ZF with perfect CSI, the best users, antennas and powers can be found
# together, to any given accuracy, in polynomial time.
#
# *Proof.* Take any design, and suppose that it leaves out a user who is stronger than one that it
# serves. Swap the two, and hand over the power. The denominator of $q$ stays the same, and no rate
# falls. So some optimum serves the $K_1$ strongest users, as it does [with equal
# powers](#sort-and-scan). That leaves at most $MK$ pairs of counts. For each pair, one round of
# water-filling tells whether a given $q$ can be beaten, so bisection on $q$ gains a binary digit
# per round. ∎
#
# The package uses Dinkelbach's update, which is quicker than bisection.
#
# ````{dropdown} The joint optimum in the package
# ```{literalinclude} ../src/mimo_ee/extensions/knobs/water_filling.py
# :pyobject: best_powers
# ```
#
# ```{literalinclude} ../src/mimo_ee/extensions/knobs/water_filling.py
# :pyobject: joint_optimum
# ```
# ````
#
# Let us check that against a search that knows nothing of sorting or of water. On 8 antennas and 5
# users, it tries every set of users with every number of antennas, and `polish` lets SciPy's
# general optimizer find the powers. In the paper's cell the budget is tight. In Fig. 12's the watts
# are costly.

# %%
from itertools import combinations

from mimo_ee.extensions.knobs.shortcuts import polish
from mimo_ee.extensions.knobs.water_filling import joint_optimum

for name, place, budget, guess in [
    ("Tight budget", Cell(users=5), 30, 30),
    ("Costly watts", replace(bjornson.CELL, users=5), 1e14, 1e12),
]:
    gains = place.draw_gains(0)
    ours, _, s = joint_optimum(tiny, gains, budget)
    theirs = max(
        polish(tiny, np.array(some), m, budget, np.full(k, guess))
        for k in range(1, len(gains) + 1)
        for some in combinations(gains, k)
        for m in range(k + 1, tiny.antennas + 1)
    )
    assert np.isclose(ours, theirs, rtol=1e-6)
    print(
        f"{name}: ours {ours / 1e6:.5f}, enumerated {theirs / 1e6:.5f}",
        f"Mbit/J, {s.sum() / budget:.1%} spent",
    )

# %% [markdown]
# ### What it gains

# %% tags=["experiment"]
from dataclasses import replace

from mimo_ee.extensions.knobs.hardware import effects_by_variant
from mimo_ee.extensions.knobs.ranking import free_power
from mimo_ee.study import bjornson


def other_hardware(realizations, seed, rate_cap, **setting):
    """The tables that need Fig. 12's cell, here and in the last section."""
    system, cell = set_up(**setting)
    gains = cell.draw_drops(drop_count(realizations, one_in=10), seed)
    theirs = replace(bjornson.SYSTEM, **constants(setting, System))
    some = bjornson.CELL.draw_drops(drop_count(realizations, 50), seed)
    few = some[: drop_count(realizations, one_in=500)]
    free = free_power(theirs, bjornson.CELL, few)
    tried = variants(rate_cap)
    effects = effects_by_variant(tried, system, gains, theirs, some)
    return {"knobs_free_power": free, "knobs_hardware": effects}


units = {"mean": "%", "ee_equal_shares": "bit/J"}
hardware = page.run(other_hardware, units)

# %% tags=["remove-input"]
table = results["knobs"].query("csi == 'perfect'")
tight, weakest = table.rf_chains.min(), table.snr_db.min()
rows = table[table.rf_chains == tight].set_index(["snr_db", "design"])
ends = sorted({weakest, table.snr_db.max()})
gained = [
    f"{percent(rows.loc[end, 'select+power'], 'gain_over_select')} at {db(end)}" for end in ends
]
rows, optima = rows.loc[weakest], hardware["knobs_free_power"]
cost = 100 * (1 - optima.ee_equal_shares / optima.ee).max()
filled = (
    f"With perfect CSI and {chains(tight)}, water-filling at the paper's total transmit power "
    f"gains {' and '.join(gained)}. If the users are selected afresh and share that power "
    f"*equally*, the gain at {db(weakest)} is "
    f"{percent(rows.loc['select+shares'], 'gain_over_select')}. "
    f"Water-filling serves {rows.selected_users['select+power']:.1f} users there on average, and "
    f"the paper's design {rows.selected_users['select']:.1f}."
)
shared = (
    "In Fig. 12's cell, with the total power left free, equal shares cost at most "
    f"{supported(max(cost, 0))}% of the EE in {drops_in_words(len(optima))}."
)
if results.stored:
    filled += (
        " So what pays is to put the power on fewer users, if their amplifiers allow more than $p$."
    )
if hardware.stored:
    shared += " There, the paper's equal power is all but optimal."
say(f"{filled}\n\n{shared}")

# %% [markdown]
# (knobs-heuristics)=
# ## What is exact, and what is not
#
# The proposition needs perfect CSI. With imperfect CSI, a user's power also sets the quality of its
# estimate, and its estimation error disturbs the others. So **the curves of the ranking are
# heuristics**. Each is the EE of a real design, scored by the paper's bounds, and the best design
# can only be better.
#
# - We select the strongest users, [which is not always best](#where-sorting-fails).
# - We take the best of three splits of the power: equal shares, water-filling, and water-filling
#   over floors four times as high, which favours the strong more.
# - We lengthen the pilots in steps until the EE falls, judged on every fifth drop.

# %% tags=["remove-input"]
gaps = results["knobs_heuristics"]
say(
    f"We tested the first two shortcuts on {drops_in_words(gaps.drops[0])} at each point. "
    "The exact solver improved the selection by at most "
    f"{gaps.sorting.max():.2f}%. SciPy's optimizer improved the powers of the selected users by "
    f"at most {gaps.filling_mean.max():.1f}% in a point's mean, and {gaps.filling.max():.0f}% in "
    "one drop."
)
table = results["knobs"].query("csi == 'imperfect'")
loose, weakest = table.rf_chains.max(), table.snr_db.min()
rows = table[(table.rf_chains == loose) & (table.snr_db == weakest)].set_index("design")
padded, longer = (
    percent(rows.loc[name], "gain_over_select") for name in ("select+power, lean", "select+pilots")
)
say(
    "A finer search could also slip past [the ban on silent users](#knobs-terms), by giving them a "
    f"trace of power. With {chains(loose)} at {db(weakest)}, power control would then add "
    f"{padded} to selection, against {longer} for long pilots."
)

# %% [markdown]
# ````{dropdown} Selection with the other two knobs, in the package
# ```{literalinclude} ../src/mimo_ee/extensions/knobs/designs.py
# :pyobject: select
# ```
# ````

# %% [markdown]
# ## Do the conclusions survive other hardware?
#
# The hardware values in the paper's Table I date from 2015. {cite:t}`bjornson2017` give two later
# sets in their Table 5.3. In **set 1**, an antenna's circuits draw 0.4 W in place of 1 W, the fixed
# power is 10 W in place of 18 W, and computing is about six times as efficient. **Set 2** halves
# the circuits' powers again, and makes computing, coding and backhaul ten times cheaper. We keep
# the amplifiers and the users' processors as they were.
#
# The rate bounds also let a strong user's rate grow without end, which no real modulation does. So
# the last column keeps the first one's hardware, and **caps** each link. The default of 8 bit/s/Hz
# is the most that 256 symbols (256-QAM) can carry. Every design is optimized again for each column.

# %% tags=["remove-input"]
QUANTITIES = [
    (f"**On equal terms, with {chains(15)}**", None),
    ("Selection's gain over the reference, −10 dB", "select_equal_low"),
    ("The same at 50 dB", "select_equal_high"),
    ("Further gain from long pilots, −10 dB", "pilots_low"),
    ("The same at 50 dB", "pilots_high"),
    ("Further gain from power control, −10 dB", "power_equal_low"),
    ("The same at 50 dB", "power_equal_high"),
    ("**The paper's design, in the same cell**", None),
    ("Loss from imperfect CSI, −10 dB", "csi_loss_low"),
    ("The same at 50 dB", "csi_loss_high"),
    ("Loss from the RF limit, 50 dB †", "rf_loss_high"),
    ("Rise in EE from 40 to 50 dB †", "last_10_db"),
    ("**In Fig. 12's cell, gain over Björnson et al.**", None),
    ("Serving only the best users †", "no_demand"),
    ("Equal airtime, simple schedule †", "equal_airtime"),
    ("Equal bits, simple schedule †", "equal_bits"),
]
as_printed = System(**constants(hardware.parameters, System)) == System()
COLUMNS = {
    "table1": "Table I" if as_printed else "As given",
    "set1": "Set 1",
    "set2": "Set 2",
    "cap": f"Cap of {hardware.parameters['rate_cap']:g}",
}
table = hardware["knobs_hardware"]
effect = table.set_index(["variant", "quantity"]).apply(percent, axis=1)
lines = [
    {"Effect on the EE": words}
    | {title: effect[variant, name] if name else "" for variant, title in COLUMNS.items()}
    for words, name in QUANTITIES
]
show_table(pd.DataFrame(lines))
count = f"{drops_in_words(table.drops.max())}, and {table.drops.min():,} in Fig. 12's fixed cell"
say(
    "*† marks perfect CSI, and brackets give a 95% interval where it is wide. A simple schedule "
    "keeps the same counts and power in every frame, so it is not the optimum at equal service. "
    f"{hardware.note(count)}.*"
)
if hardware.stored:
    say(
        "- **Newer hardware overturns none of these conclusions.** At −10 dB long pilots still "
        "beat power control, and most of the gain over Björnson et al. goes at equal bits. "
        "Only the scheduled users send pilots here. [If all do](#reading-pilots), serving only "
        f"the best users gains {peak_gains().iloc[1]:.0f}% with Table I's hardware."
        "\n- **The cap changes the story at high SNR.** From 40 to 50 dB the EE rises by "
        f"{effect['cap', 'last_10_db']} in place of {effect['table1', 'last_10_db']}. Imperfect "
        f"CSI then costs only {effect['cap', 'csi_loss_high']}, because a user at the cap has "
        "signal to spare. The steady rise of Figs 6 to 8 needs rates beyond the cap."
    )

# %% [markdown]
# ## Run it yourself
#
# Change any setting, and the figures and tables above become your own run. The slow parts use only
# some of the `realizations`: a tenth for the figures, 2% in Fig. 12's cell, 0.4% to test the
# shortcuts, and 0.2% for the free total power.

# %% tags=["remove-input"]
page.rerun("-p coherence_symbols 400 -p realizations 1000", results, hardware)

# %% [markdown]
# ## Exercises
#
# ```{exercise} When is the second user worth any power?
# :label: ex-knobs-two-users
#
# Two users have the floors $n_1 < n_2$. Above what total $S$ does the weaker one get any power?
# Show that beyond it, the two powers always differ by the same amount. What does that say about
# power control at high SNR?
# ```

# %% [markdown]
# ```{dropdown} Hint
# Pour the water in slowly. How much is there when it first reaches the second floor?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-knobs-two-users
# :class: dropdown
# ```
#
# The water reaches the second floor when $S = n_2 - n_1$. From then on both depths rise together,
# so $s_1 - s_2 = n_2 - n_1$, and each power is $S/2 \pm (n_2 - n_1)/2$. As $S$ grows, that fixed
# difference becomes a vanishing part of it. Water-filling tends to equal shares, and its gain over
# them tends to zero.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Find the level by bisection
# :label: ex-knobs-bisection
#
# `water_fill` finds the level by a sort. Find it another way: guess a level, measure the water
# that it would take, and halve the range of guesses.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-knobs-bisection
# :class: dropdown
# ```

# %% tags=["solution", "answer"]
import numpy as np


def pour(floors, total):
    """Each user's power, for K floors and a total power."""
    low, high = floors.min(), floors.min() + total
    for _ in range(60):
        level = (low + high) / 2
        depths = np.maximum(level - floors, 0)  # you: the K powers
        too_much = depths.sum() > total  # you: is the level too high?
        low, high = (low, level) if too_much else (level, high)
    return depths


# %% tags=["solution", "check"]
from mimo_ee.exercises import check

check("pour", globals())

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ## What to remember
#
# - At the paper's setting, with the same total transmit power and no silent users, selection is the
#   best single knob. Only at −10 dB with no RF limit does power control match it. With a higher
#   total, power control can win at low SNR.
# - If only the served users send pilots, longer pilots add most to selection, above all at low SNR.
#   Power control catches up only with more transmit power, or by scheduling users who are silent,
#   or nearly so.
# - Under ZF with perfect CSI, the best powers are water-filling, and a sort and a scan still solve
#   the whole problem. The gain comes from serving fewer users with more power each.
# - The comparisons that we tried with RF 15 hold up under newer hardware. At high SNR, a cap on the
#   rate matters more.
