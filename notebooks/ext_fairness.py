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
# *Our extension.* In [Figs 12 and 13](fig12_bjornson.ipynb) the paper's method delivers far more
# bits per joule than the baseline, the design of {cite:t}`bjornson2015`. But the two do different
# jobs. The baseline gives every user the same rate, wherever they are. The paper's method serves
# the strongest users, and picks the same ones in every frame. **What is left of its gain when
# everyone must be served?**

# %% tags=["parameters"]
realizations: int = 200  # one user drop is made for every 50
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
import pandas as pd

from mimo_ee.extensions.drops import draw_drops, drop_count
from mimo_ee.report import plots, published, sketch
from mimo_ee.report.notebook import Notebook, percent, say, show_table
from mimo_ee.report.parameters import constant_kinds
from mimo_ee.study.statistics import Estimate

notebook = Notebook(
    globals(),
    constants=[name for name in constant_kinds() if name != "pilots"],
    realizations=int,
    antennas=int,
    users=int,
    rf_chains=int,
    frames=int,
)
drops = drop_count(realizations, one_in=50)
DEMANDS = {"none": "No demand", "turns": "Equal airtime", "bits": "Equal bits"}
FIXED = {"csi": "perfect", "uplink": "zf", "downlink": "zf"}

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
# We keep the cell of Fig. 12, with zero-forcing (ZF) beamforming on both links and perfect channel
# state information (CSI). The users are placed at random, which we call a *drop*, and stand still
# for many frames. A *schedule* may choose the antennas, the users and the transmit power anew in
# each frame. Its energy efficiency (EE) is total bits over total joules. Airtime counts data
# symbols, and not pilots.
#
# The paper has no such schedules, so these are ours. What we keep from it is its **power rule**,
# that all users in a frame get equal power. The baseline's rule is power $\propto 1/\beta_k$, where
# $\beta_k$ is user $k$'s mean channel gain. We find the best schedule under each rule, and under no
# rule at all. We compare each with the baseline, optimized for the same drop. Its users take turns
# at one rate, so they already have equal airtime and equal bits. Then we repeat this with
# *shadowing*, the random loss behind obstacles, which spreads the gains much more widely.
#
# ## What is left

# %% tags=["remove-input"]
RULES = {
    "paper": "Equal power (the paper's rule)",
    "free": "Power ∝ 1/β (the baseline's rule)",
    "any": "Any powers",
}


def draw_optima(table):
    figure, both = plots.panels(2, height=3.9)
    for axes, (shadowing, part) in zip(both, table.groupby("shadowing_db"), strict=True):
        for index, (name, words) in enumerate(RULES.items()):
            rows = part[part.design == name].set_index("policy").loc[list(DEMANDS)]
            y = np.arange(3) + 0.28 * (index - 1)
            look = {"color": plots.COLOURS[index], "hatch": ("", "//", "..")[index]}
            axes.barh(y, rows.gain, 0.26, label=words, **look)
            ends = rows.gain_high.where(np.isfinite(rows.gain_high), rows.gain)
            axes.hlines(y, 2 * rows.gain - ends, ends, color="0.15", linewidth=1.2)
            for end, place, gain in zip(ends.clip(lower=0), y, rows.gain, strict=True):
                axes.text(end, place, f" {gain:.1f}%".replace("-", "−"), va="center", size="small")
        count = f"{part.drops.max()} drop" + "s" * int(part.drops.max() > 1)
        words = f"{shadowing:g} dB of shadowing" if shadowing else "No shadowing, as in the paper"
        axes.set_title(f"{words} ({count})", loc="left", weight="bold")
        axes.set_yticks(range(3), DEMANDS.values())
        axes.grid(visible=False)
        axes.margins(x=0.14)
        axes.invert_yaxis()
        axes.set_xlabel("Gain in EE over Björnson et al. (%)")
    plots.legend(both[0], below=True)
    return figure


optima = published.table("fairness_optimum")
indexed = optima.set_index(["shadowing_db", "design", "policy"]).sort_index()
clear, shadowed = indexed.loc[0], indexed.loc[8]
OPTIMA = "The best schedule under each power rule"
caption = (
    "The gain shrinks as the service evens out. At equal bits, the better of the two rules depends "
    "on the shadowing. The two panels have different scales, and the black lines are 95% "
    "intervals. In every drop, every schedule is proven to be within "
    f"{optima.below_bound_max.max():.1f}% of the best EE under its rule."
)
BOTH = FIXED | {"shadowing_db": [0, 8], "frames": None}
notebook.show_stored(draw_optima(optima), "fairness_optimum", OPTIMA, caption, **BOTH)

# %% tags=["remove-input"]
stored = published.table("fairness")
ours, mild = clear.loc["paper"], stored.set_index(["design", "policy"]).loc["paper", "nu=0.25"]
say(
    "**Without shadowing, most of the gain comes from unequal service.** At its best transmit "
    f"power, the paper's method gains {ours.gain['none']:.0f}% by serving "
    f"{ours.served['none']:.0%} of the users. Our schedules at its equal power keep "
    f"{ours.gain['turns']:.1f}% at equal airtime, and {ours.gain['bits']:.1f}% at equal bits. The "
    "word *equal* matters: a [schedule that merely gives everyone a turn](#between-the-extremes) "
    f"can gain {mild.gain:.0f}%.\n\n"
    f"**With shadowing, the ranking reverses at equal bits.** Equal power gains "
    f"{shadowed.gain['paper', 'bits']:.1f}%, and power ∝ 1/β gains "
    f"{shadowed.gain['free', 'bits']:.1f}%. Equal power can help a weak user only with time, and a "
    "user in deep shadow needs so much time that power is the cheaper help. Using some of each "
    f"gains {shadowed.gain['any', 'bits']:.1f}%.\n\n"
    "**Part of each gain is only the freedom to schedule.** The orange bars give the baseline that "
    "same freedom. This is what equal power gains over them, with 95% intervals:"
)


def over_free(row):
    return percent(Estimate(row.gain_over_free, row.gain_over_free_low, row.gain_over_free_high))


lines = [
    {"Demand": words}
    | {"No shadowing": over_free(clear.loc["paper", policy])}
    | {"8 dB of shadowing": over_free(shadowed.loc["paper", policy])}
    for policy, words in DEMANDS.items()
]
show_table(pd.DataFrame(lines))

# %% [markdown]
# The rest of the chapter finds these schedules in three steps: round robin, the optimum, and a
# bound that proves it.
#
# ## Round robin
#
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

from mimo_ee import Cell, System
from mimo_ee.extensions.equal_service.station import Station
from mimo_ee.report.parameters import constants

# `constants` passes on the settings of the hardware and of the cell.
hardware, geometry = (constants(globals(), of) for of in (System, Cell))
system = System(antennas=antennas, rf_chains=rf_chains, **hardware)
cell = Cell(users=users, **geometry)
station, gains = Station(system, users), cell.draw_gains(seed)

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
# A better schedule may mix several kinds: big frames for most users, say, and small, loud ones for
# the weakest. Suppose that we have a short list of kinds. Let kind $j$ run for a time $T_j$, and
# let user $k$ be in it for a time $t_{jk}$. Nobody can be in it for longer than it runs, and its
# $K_{1,j}$ places must be filled:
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
# Which kinds belong on the list? The program itself says, because it also returns a *price* for
# each user: what it would cost to serve that user a little more. At equal bits the price is a
# weight $q_k$ on the user's rate, and the weights average 1. At equal airtime it is a bonus $u_k$
# for being on the air, and the bonuses average 0. (The price that is not in use stays at $q_k = 1$
# or $u_k = 0$.) Either way, a weak user has a high price. The frame most worth adding is
# the one with the largest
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
    "Was the search needed? Without shadowing, hardly: at equal airtime round robin gains "
    f"{clear.gain['round_robin', 'turns']:.2f}%, and the optimum {ours.gain['turns']:.2f}%. "
    "With shadowing it is: at equal bits, the best single kind of frame gives "
    f"{shadowed.gain['one_kind', 'bits']:+.1f}%".replace("-", "−")
    + f", where the optimum gives {shadowed.gain['paper', 'bits']:+.1f}%. The figure follows the "
    "search in one such cell."
)

# %% tags=["remove-input"]
from dataclasses import replace

(dark,) = draw_drops(replace(cell, shadowing_db=8), seed, 1)
history = optimum(station, dark, equal_power, "bits").history
figure, axes = plots.panels(height=3.4)
rounds = np.arange(1, len(history) + 1)
axes.plot(rounds, history[:, 1] / 1e6, "--", color=plots.COLOURS[3], label="The bound")
axes.plot(rounds, history[:, 0] / 1e6, "o-", color=plots.COLOURS[0], label="The schedule")
axes.fill_between(rounds, *history.T / 1e6, color=plots.GREY, alpha=0.2, linewidth=0)
axes.set(xlabel="Round", ylabel=plots.EE, ylim=(0, 1.4 * history[-1, 1] / 1e6))
axes.locator_params(axis="x", integer=True)
axes.legend(loc="lower right")
sketch.show(
    figure,
    "The schedule meets its bound",
    "Equal bits at equal power, in one drop with 8 dB of shadowing. The optimum always lies in the "
    f"grey band, which ends {1 - history[-1, 0] / history[-1, 1]:.1%} wide.",
)

# %% [markdown]
# ### The other two power rules
#
# Only the scan changes. Now the users need different powers, and a kind's level is the mean of
# theirs. We put a price on power too, sort by what each user earns less what it costs, and repeat
# over a range of such prices. With any powers, each user takes the level that pays best, which is
# [water-filling](#water-filling). It may give a very weak user airtime but no power, so equal
# airtime alone promises no bits. Both scans can only overstate the best sum, so the bound stays a
# bound. It is looser in a very small or very weak cell, and every run reports its own largest gap.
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
# than a row, so nobody is in two rows at once. The opening picture was laid out in this way. Every
# optimum that we store is scored from such frames by the package's own formulas, and the run stops
# if the service is unequal, or if the score differs from the linear program's.
#
# Second, a tiny cell needs no cleverness. We list every frame of four users on at most six
# antennas, at powers 1 dB apart, and give the whole list to one linear program. It uses no
# kinds, no prices and no sort. It should come close to our schedule, and never beat our bound.

# %% tags=["hide-input"]
from itertools import combinations

from scipy.optimize import linprog

from mimo_ee.extensions.equal_service.frames import frame
from mimo_ee.extensions.equal_service.pricing import inverse_power
from mimo_ee.extensions.equal_service.station import Kind


def by_enumeration(station, gains, policy, tilt):
    """The best EE over all frames with powers ∝ β^−tilt."""
    system, shape = station.system, gains**-tilt
    totals = np.logspace(-1, 2.5, 36) / station.sending_w
    listed = [
        frame(system, gains, who, m, total * shape[who] / shape[who].sum())
        for m in range(2, system.max_antennas + 1)
        for k in range(1, min(m - 1, len(gains)) + 1)
        for who in map(list, combinations(range(len(gains)), k))
        for total in totals
    ]
    scale = system.bandwidth_hz * np.array([f.watts for f in listed])
    rates = np.array([f.rates for f in listed]).T / scale
    symbols = np.array([f.symbols for f in listed]).T / scale
    service = rates if policy == "bits" else symbols
    # Share out one joule, so that each user gets as much as the next.
    rows = np.vstack([np.diff(service, axis=0), np.ones(len(listed))])
    best = linprog(-rates.sum(0), A_eq=rows, b_eq=np.eye(len(rows))[-1])
    return -best.fun * system.bandwidth_hz


tiny = Station(System(antennas=6, amplifier="time_shared"), 4)
four = np.array([3e-10, 2e-11, 4e-12, 5e-13])
rules = {"equal power": equal_power, "power ∝ 1/β": inverse_power}
print(f"{'Mbit/J':<22}enumerated       ours      bound")
for tilt, (name, rule) in enumerate(rules.items()):
    for policy, words in ("turns", "airtime"), ("bits", "bits"):
        alone = Kind(1, 6, 10 / four if tilt else np.full(4, 1e13))
        best = optimum(tiny, four, rule, policy, start=[alone])
        listed = by_enumeration(tiny, four, policy, tilt)
        assert 0.995 * best.bound < listed <= best.bound
        three = [f"{x / 1e6:10.3f}" for x in (listed, best.ee, best.bound)]
        print(f"{name}, {words:<8}", *three)

# %% [markdown]
# (between-the-extremes)=
# ## Between the extremes
#
# Giving everyone *some* service costs much less than giving everyone the same. To see how much, we
# run a weighted scheduler. It builds one frame at a time, by the same kind of scan, and weights a
# user who has had $y_k$ bits so far by $q_k = y_k^{-\nu}$. The number $\nu$ sets the taste for
# fairness: 0 is the paper's method, 1 is *proportional fairness*, and a large $\nu$ tends to equal
# bits. Unlike the optima above, these schedules are heuristics.
#
# The figure measures fairness by *Jain's index*, $(\sum_k y_k)^2 / (K \sum_k y_k^2)$. It is 1 if
# all $K$ users get the same bits, and $K_1/K$ if $K_1$ of them share equally and the rest get none.

# %% tags=["remove-cell"]
from functools import partial

from mimo_ee.extensions.equal_service import comparison
from mimo_ee.extensions.equal_service.comparison import NU, judge, summary


def judge_optima(shadowing, count):
    these = draw_drops(replace(cell, shadowing_db=shadowing), seed, count)
    families = comparison.extremes, comparison.fair_optima, comparison.single_kinds
    return [judge(family, station, cell, these) for family in families]


heuristics = partial(comparison.heuristics, frames=frames)
between = judge(heuristics, station, cell, draw_drops(cell, seed, drops))
own = judge_optima(cell.shadowing_db, drops)
table = summary(*own, between).drop(columns="below_bound_max")
# Programs that read fairness.csv know these five designs. The rest are in fairness_optimum.csv.
table = table[table.design.isin(["bjornson", "paper", "free", "greedy", "tilted"])]
parts = []
for spread in (0, 8):  # A shadowing that is not the run's own gets a fifth of the drops.
    same = spread == cell.shadowing_db
    parts.append(summary(*(own if same else judge_optima(spread, drop_count(drops, one_in=5)))))
    parts[-1].insert(0, "shadowing_db", spread)
both_cells = pd.concat(parts, ignore_index=True)


# %% tags=["remove-input"]
def draw(table):
    figure, axes = plots.panels(height=4.4)
    at = table.set_index(["design", "policy"])
    for index, name in enumerate(("paper", "free")):
        path, look = at.loc[name].loc[["none", *NU, "bits"]], plots.style(index)
        axes.plot(path.jain, path.gain, label=RULES[name], **look | {"markersize": 8})
        axes.vlines(path.jain, path.gain_low, path.gain_high, color=look["color"], linewidth=1)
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
    axes.legend(loc="lower left", fontsize="small")
    return figure


def finding(table):
    gain = table.set_index(["design", "policy"]).gain["paper"]
    return (
        f"At equal power, the gain over the baseline is {gain['none']:.0f}% with no demand, "
        f"{gain['proportional']:.0f}% under proportional fairness, and {gain['bits']:.1f}% at "
        "equal bits."
    )


TITLE = "EE against fairness"
caption = f"{finding(stored)} Means of {stored.drops[0]} drops without shadowing."
notebook.show_stored(draw(stored), "fairness", TITLE, caption, **FIXED)
fair_rate = stored.query("design == 'bjornson'").rate_p5.item()
say(
    f"With ν = 0.25, {mild.served:.0%} of the users are served and the gain is still "
    f"{mild.gain:.0f}%. The weak users pay for it. The rate that 95% of the users reach, averaged "
    f"over time, is {mild.rate_p5 / 1e6:.0f} Mbit/s, against {fair_rate / 1e6:.0f} under the "
    "baseline."
)

# %% [markdown]
# All of this is for perfect CSI and users who stand still. Users who move would each be near the
# base station now and then, and traffic that can wait for that might keep more of the gain.
#
# ## Run it yourself
#
# A run makes one drop for every 50 realizations. Besides your `shadowing_db`, it solves 0 and 8 dB,
# on a fifth as many drops. `fairness.csv` lists a few simpler schedules too: `greedy` solves the
# paper's problem, removes those served and repeats, and `tilted` keeps to one kind of frame, with
# powers between the two rules.

# %% tags=["remove-input", "own-run"]
count = f"Means of {drops} drops, with 95% intervals" if drops > 1 else "One drop"
used = [system, cell]
gap = both_cells.below_bound_max.max()
notebook.show(
    draw_optima(both_cells),
    "fairness_optimum",
    both_cells,
    f"{OPTIMA}, your run",
    f"The largest gap between a schedule and its bound is {gap:.2f}%.",
    "Paired 95% intervals, where there are several drops",
    used=used,
    **BOTH,
)
title = f"{TITLE}, your run"
notebook.show(draw(table), "fairness", table, title, finding(table), count, used=used, **FIXED)

# %% tags=["remove-input"]
notebook.rerun("ext_fairness", "-p shadowing_db 4 -p realizations 500")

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
# everybody, which is why a single kind of frame does so badly with shadowing.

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
# Proportional fairness maximizes $\sum_k \ln y_k$, where user $k$ gets $y_k$ bits. Without
# shadowing it gains almost exactly what round robin does. Explain why, for one kind of frame.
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
# - In the paper's cell, most of its gain over the baseline comes from favouring strong users.
# - At equal bits, its equal power is a little better than the baseline's rule without shadowing,
#   and worse with it.
# - A simple fair schedule can get even the sign of a gain wrong. A bound says when to stop looking.
