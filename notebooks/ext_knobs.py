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
realizations: int = 200  # one user drop is made for every 10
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

from mimo_ee import Cell, System
from mimo_ee.extensions.drops import draw_drops, drop_count
from mimo_ee.extensions.knobs.hardware import effects_by_variant, variants
from mimo_ee.extensions.knobs.ranking import free_power, ranking
from mimo_ee.report import plots, published, sketch
from mimo_ee.report.notebook import Notebook, say, show_table
from mimo_ee.report.parameters import constant_kinds, constants

notebook = Notebook(
    globals(),
    constants=[name for name in constant_kinds() if name not in ("pilots", "uplink_pilot_factor")],
    realizations=int,
    antennas=int,
    users=int,
    rf_chains=list[int],
    snr_db=list[float],
    rate_cap=float,
)
drops = drop_count(realizations, one_in=10)
compared = variants(rate_cap)
cell = Cell(users=users, **constants(globals(), Cell))
system = System(antennas=antennas, **constants(globals(), System))

# %% [markdown]
# ## The ranking
#
# We use the cell of [Figs 6 to 8](fig06_snr.ipynb), with zero-forcing (ZF) beamforming on both
# links. The channel state information (CSI) is imperfect, since pilots matter only then.
#
# The **reference** turns no knob. It keeps every radio-frequency (RF) chain on, and serves the
# users in turn, whatever their gains, as many at a time as is best on average. It has the paper's
# short pilots, and every user has the same power $p$. From there we can turn three knobs.
#
# - **Selection** is the paper's. For each placement of the users, or *drop*, it chooses whom to
#   serve and how many antennas to use.
# - **Pilot length** is the number of uplink pilot symbols, one number for each signal-to-noise
#   ratio (SNR). The airtime and the computing that they take are paid for.
# - **Power control** shares out the transmit power unequally, and never adds to it. Alone, it has
#   the reference's total. With selection, it has the total that the paper's design radiates on that
#   drop, and the users are selected afresh.

# %% tags=["remove-input"]
ALONE = {"select": "Selection", "pilots": "Pilot length", "power": "Power control"}
ON_TOP = {"select+pilots": "pilots", "select+power": "power", "all": "all"}
KNOBS = ALONE | {"all": "All three"}


def draw_ranking(table):
    table = table[table.csi == "imperfect"].sort_values("snr_db", kind="stable")
    limits = sorted(set(table.rf_chains))
    figure, grid = plots.panels(2, 4, ncols=len(limits), squeeze=False, sharex=True, sharey="row")

    def curve(axes, part, column, knob, scale):
        look = plots.style(list(KNOBS).index(knob)) | {"markersize": 6}
        if knob == "all":
            look |= {"color": sketch.INK, "linestyle": "--", "markersize": 3}
        value, low, high = (scale(part[column + end]) for end in ("", "_low", "_high"))
        axes.plot(part.snr_db, value, label=KNOBS[knob], **look)
        if part.drops.min() > 1:
            axes.fill_between(part.snr_db, low, high, color=look["color"], alpha=0.2, linewidth=0)

    for (upper, lower), limit in zip(grid.T, limits, strict=True):
        part = table[table.rf_chains == limit]
        for knob in KNOBS:
            curve(upper, part[part.design == knob], "gain", knob, lambda gain: 1 + gain / 100)
        for design, knob in ON_TOP.items():
            curve(lower, part[part.design == design], "gain_over_select", knob, lambda gain: gain)
        words = plots.label("rf_chains", limit, table.antennas.max())
        upper.set(title=f"From the reference, {words}", yscale="log")
        upper.set_yticks([1, 2, 5, 10, 20], ["×1", "×2", "×5", "×10", "×20"])
        upper.set_ylim(0.9, 1.3 * (1 + table.gain.max() / 100))
        lower.set_yscale("symlog", linthresh=1, linscale=0.4)
        lower.set_yticks([0, 1, 3, 10, 30, 100, 300], ["0", "1", "3", "10", "30", "100", "300"])
        lower.set_ylim(0, 1.5 * max(table.gain_over_select.max(), 1))
        lower.set(title=f"After selecting, {words}", xlabel="SNR (dB)")
        upper.minorticks_off()
    grid[0, 0].set_ylabel("EE over the reference's")
    grid[1, 0].set_ylabel("Further gain (%)")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def db(level):
    return plots.label("snr_db", level)


def leaders(gains):
    """Which row of a table of knobs × SNRs is highest, and where."""
    parts = []
    for knob, run in itertools.groupby(gains.idxmax().items(), key=lambda item: item[1]):
        first, *rest = (level for level, _ in run)
        span = f"from {db(first)} to {db(rest[-1])}" if rest else f"at {db(first)}"
        parts.append(f"{ALONE[knob].lower()} {span}")
    return ", and ".join(parts)


stored = published.table("knobs")
RANKING = "What each knob gains"
FIXED = {"csi": "imperfect", "uplink": "zf", "downlink": "zf", "rate_cap": None}
caption = (
    "Above, each knob is turned alone, and then all three together. Below, the paper's selection "
    "is the starting point, and the other knobs are added to it. Note the uneven scales. "
    f"Means of {stored.drops[0]} drops, one for every 10 realizations, with 95% bands."
)
notebook.show_stored(draw_ranking(stored), "knobs", RANKING, caption, **FIXED)

# %% tags=["remove-input"]
at = stored.set_index(["csi", "rf_chains", "design", "snr_db"]).sort_index()
tight, loose = stored.rf_chains.min(), stored.rf_chains.max()
alone = {n: at.gain["imperfect", n].unstack().loc[list(ALONE)] for n in (tight, loose)}
further = {n: at.gain_over_select["imperfect", n].unstack() for n in (tight, loose)}
second = {n: further[n].loc[list(ON_TOP)[:2]].rename(ON_TOP) for n in (tight, loose)}
together = further[tight].loc["all"]
say(
    f"- **The best single knob** with {tight} RF chains is {leaders(alone[tight])}. With no RF "
    f"limit it is {leaders(alone[loose])}. Where power control wins, it is selecting in disguise: "
    "it gives the weak users no power.\n"
    f"- **The best knob after selection** with {tight} chains is {leaders(second[tight])}. "
    f"With no limit it is {leaders(second[loose])}. Power control owes part of its lead "
    "to [the total that we give it](#knobs-heuristics).\n"
    f"- **The paper leaves most on the table at low SNR.** With {tight} chains, the two other "
    f"knobs together add {together[-10]:.0f}% to its EE at −10 dB, {together[20]:.0f}% at 20 dB "
    f"and {together[50]:.0f}% at 50 dB."
)

# %% [markdown]
# EE counts bits, whoever gets them. The reference gives everyone a turn, while selection and power
# control gain largely by serving only the strong. Longer pilots are the one knob that leaves nobody
# out. [The gain at equal service](ext_fairness.ipynb) asks what is left when all must be served.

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
# The paper lets the uplink pilots be $\tau K_1$ symbols long for any $\tau \ge 1$, and then fixes
# $\tau = 1$. With $N$ pilot symbols, [(25)](#eq-25) says that the estimate captures the share
#
# \begin{equation*}
# \frac{\hat\beta_k}{\beta_k} = \frac{N s_k \beta_k}{1 + N s_k \beta_k}
# \end{equation*}
#
# of user $k$'s channel. When $s_k\beta_k$ is small, a handful of symbols captures very little, and
# each further symbol helps a great deal. Its price is only one symbol out of the whole frame. So as
# the pilots grow, the loss from imperfect CSI falls, until they crowd out the data.


# %% tags=["remove-input"]
def draw_pilots(table):
    figure, axes = plots.panels()
    levels = sorted(set(table.snr_db))
    for index, level in enumerate([*levels[:2], *levels[3::3]]):
        part, look = table[table.snr_db == level], plots.style(index) | {"markersize": 7}
        axes.plot(part.pilot_symbols, part["mean"], label=db(level), **look)
        plots.intervals(axes, part.pilot_symbols, part.low, part.high, look | {"markersize": 2})
        first = part.iloc[0]
        axes.plot(first.pilot_symbols, first["mean"], look["marker"], color=look["color"], ms=10)
    axes.plot([], [], "o", color=sketch.INK, markersize=9, label="Filled: the paper's τ = 1")
    axes.set(xscale="log", xlabel="Uplink pilot symbols, N", ylim=(0, None))
    axes.set_ylabel("EE lost to imperfect CSI (%)")
    axes.set_xticks([5, 10, 20, 50, 100, 200, 500], ["5", "10", "20", "50", "100", "200", "500"])
    axes.minorticks_off()
    plots.legend(axes)
    return figure


def pilot_finding(table):
    part = table[table.snr_db == table.snr_db.min()]
    first, best = part.iloc[0], part.loc[part["mean"].idxmin()]
    return (
        f"At {db(first.snr_db)} the paper's design sends about {first.pilot_symbols:.0f} pilot "
        f"symbols, and loses {first['mean']:.0f}% of the EE that it has with perfect CSI. With "
        f"{best.pilot_symbols:.0f} symbols it loses {best['mean']:.0f}%."
    )


kept = published.table("knobs_pilots")
PILOTS = "The loss from imperfect CSI, against the pilot length"
frame_symbols = System().coherence_symbols
caption = (
    f"{pilot_finding(kept)} A frame has {frame_symbols:,.0f} symbols. Users and antennas are "
    f"selected afresh for each length. Means of {kept.drops[0]} drops, with 95% intervals."
)
fixed = FIXED | {"rf_chains": kept.rf_chains[0]}
notebook.show_stored(draw_pilots(kept), "knobs_pilots", PILOTS, caption, **fixed)

# %% [markdown]
# Most of the loss in [Fig. 8](fig06_snr.ipynb) at low SNR is the price of $\tau = 1$, and not of
# having to estimate the channel. In the package, $\tau$ is `uplink_pilot_factor`.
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

# %% tags=["remove-input"]
exactly = at.gain_over_select["perfect"]
filled, shares = exactly[:, "select+power"], exactly[:, "select+shares"]
served = at.selected_users["perfect", tight]
free = published.table("knobs_free_power")
say(
    f"With perfect CSI and {tight} RF chains, this optimum beats the paper's design by "
    f"{filled[tight, -10]:.0f}% at −10 dB and by {filled[tight, 20]:.0f}% at 20 dB, on the same "
    f"total power. With no RF limit the gains are {filled[loose, -10]:.0f}% and "
    f"{filled[loose, 20]:.0f}%.\n\n"
    "Very little of that comes from *unequal* powers. If the users are selected afresh and then "
    f"share the total equally, the gains at −10 dB are still {shares[tight, -10]:.0f}% and "
    f"{shares[loose, -10]:.0f}%. What pays is to put the power on fewer users: "
    f"{served['select+power', -10]:.1f} on average in place of {served['select', -10]:.1f}, with "
    f"{tight} chains. Each of them then transmits more than $p$, so its amplifier must allow that."
    "\n\nIn Fig. 12's cell, with the total power left free, the served users' floors lie so far "
    "under water that the depths are nearly equal. Making them exactly equal costs at most "
    f"{100 * (1 - free.ee_equal_shares / free.ee).max():.4f}% in {len(free)} drops. There, the "
    "paper's equal power is all but optimal."
)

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
# - We take the best pilot length from a short list, judged on every fifth drop.

# %% tags=["remove-input"]
gaps = published.table("knobs_heuristics")
lowest = at["mean"]["imperfect", tight, :, -10]
added = 100 * (lowest / lowest["select+pilots"] - 1)
padded = at.selected_users["imperfect", tight]
say(
    f"We tested the first two shortcuts on {gaps.drops[0]} drops at each point of the ranking. The "
    f"exact solver improved the selection by at most {gaps.sorting.max():.2f}%. SciPy's optimizer, "
    f"started from equal shares, improved the powers of the selected users by "
    f"{gaps.filling_mean.max():.1f}% at most in a point's mean, and by "
    f"{gaps.filling.max():.0f}% in one drop. So the curves understate power control at low "
    f"SNR. From 10 dB up, no drop gained more than {gaps.filling[gaps.snr_db >= 10].max():.1f}%."
    "\n\n"
    "The ranking also depends on the total that power control is given. At −10 dB with "
    f"{tight} chains, the paper's design serves {padded['select', -10]:.1f} users on average, some "
    "of them only because they lengthen the pilots, and power control inherits their power. With "
    f"long pilots, {padded['select+pilots', -10]:.1f} users are served. Held to that smaller "
    f"total, power control adds {added['all, lean']:.0f}% to long pilots, where with the larger "
    f"one it adds {added['all']:.0f}%."
)

# %% [markdown]
# ````{dropdown} Selection with the other two knobs, in the package
# ```{literalinclude} ../src/mimo_ee/extensions/knobs/designs.py
# :pyobject: select
# ```
# ````

# %% tags=["remove-cell"]
dropped = draw_drops(cell, seed, drops)
table, pilot_table, shortcuts = ranking(system, dropped, rf_chains, snr_db)
notebook.save("knobs_heuristics", shortcuts, used=[cell])

their_system = replace(bjornson.SYSTEM, **constants(globals(), System))
their_drops = draw_drops(bjornson.CELL, seed, drop_count(drops, one_in=5))
few = their_drops[: drop_count(drops, one_in=50)]
notebook.save("knobs_free_power", free_power(their_system, bjornson.CELL, few))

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
# the last column goes back to Table I, and **caps** each link at 8 bit/s/Hz, the most that a choice
# of 256 symbols (256-QAM) can carry. Every design is optimized again for each column.

# %% tags=["remove-cell"]
hardware = effects_by_variant(compared, system, dropped, their_system, their_drops)
notebook.save("knobs_hardware", hardware)

# %% tags=["remove-input"]
QUANTITIES = [
    ("**In the paper's cell, with 15 RF chains**", None),
    ("Selection's gain over the reference, −10 dB", "select_low"),
    ("The same at 50 dB", "select_high"),
    ("Further gain from long pilots, −10 dB", "pilots_low"),
    ("The same at 50 dB", "pilots_high"),
    ("Further gain from power control, −10 dB", "power_low"),
    ("The same at 50 dB", "power_high"),
    ("Loss from imperfect CSI, −10 dB", "csi_loss_low"),
    ("The same at 50 dB", "csi_loss_high"),
    ("Loss from the RF limit, 50 dB †", "rf_loss_high"),
    ("Rise in EE from 40 to 50 dB †", "last_10_db"),
    ("**In Fig. 12's cell, gain over Björnson et al.**", None),
    ("Serving only the best users †", "no_demand"),
    ("Equal airtime, simple schedule †", "equal_airtime"),
    ("Equal bits, simple schedule †", "equal_bits"),
]


def show_hardware(table, cap, run):
    columns = {"table1": "Table I", "set1": "Set 1", "set2": "Set 2", "cap": f"Cap of {cap:g}"}
    values = table.pivot(index="quantity", columns="variant", values="mean")
    cells = values.map(lambda x: f"{x:.{0 if abs(x) >= 10 else 1}f}%".replace("-", "−"))
    lines = [
        {"Effect on the EE": words}
        | {title: cells[variant][name] if name else "" for variant, title in columns.items()}
        for words, name in QUANTITIES
    ]
    show_table(pd.DataFrame(lines))
    say(
        f"*{run}. † marks perfect CSI. Means of {table.drops.max()} drops in the paper's cell and "
        f"{table.drops.min()} in Fig. 12's, whose geometry is fixed. "
        "`knobs_hardware.csv` has the intervals. A simple schedule keeps the same counts and the "
        "same power in every frame, so it is not the optimum at equal service.*"
    )


tested = published.table("knobs_hardware")
show_hardware(tested, published.parameters("knobs_hardware")["rate_cap"], "The stored study")
effect = tested.pivot(index="variant", columns="quantity", values="mean")
sets, was, capped = effect.loc[["set1", "set2"]], effect.loc["table1"], effect.loc["cap"]
say(
    "- **Newer hardware overturns none of these conclusions.** The gain over Björnson et al. goes "
    f"from {was.no_demand:.0f}% to {sets.no_demand['set1']:.0f}% and "
    f"{sets.no_demand['set2']:.0f}%, and in every column most of it goes at equal service.\n"
    "- **The cap changes the story at high SNR.** From 40 to 50 dB the EE rises by "
    f"{capped.last_10_db:.0f}% in place of {was.last_10_db:.0f}%. Imperfect CSI then costs only "
    f"{capped.csi_loss_high:.1f}%, because a user at the cap has signal to spare. The steady rise "
    "of Figs 6 to 8 needs rates beyond the cap."
)

# %% [markdown]
# ## Run it yourself

# %% tags=["remove-input", "own-run"]
count = f"Means of {drops} drops, with 95% intervals" if drops > 1 else "One drop"
caption = "Above, each knob alone and all three together. Below, the others added to selection."
notebook.show(draw_ranking(table), "knobs", table, RANKING, caption, count, used=[cell], **FIXED)
figure, caption = draw_pilots(pilot_table), pilot_finding(pilot_table)
fixed = FIXED | {"rf_chains": rf_chains[0]}
notebook.show(figure, "knobs_pilots", pilot_table, PILOTS, caption, count, used=[cell], **fixed)
show_hardware(hardware, rate_cap, "This run")

# %% tags=["remove-input"]
notebook.rerun("ext_knobs", "-p coherence_symbols 400 -p realizations 1000")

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
# - From 10 dB up, selection is the best single knob in this cell, so the paper chose well.
# - At low SNR, longer pilots and power control each add a great deal to it. Pilots of $K_1$ symbols
#   cause most of the loss from imperfect CSI there.
# - Under ZF with perfect CSI, the best powers are water-filling, and a sort and a scan still solve
#   the whole problem. The gain comes from serving fewer users with more power each.
# - The book's comparisons hold up under newer hardware. At high SNR, a cap on the rate matters
#   more.
