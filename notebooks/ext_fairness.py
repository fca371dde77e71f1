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
import math

import numpy as np
import pandas as pd

from mimo_ee import _checks
from mimo_ee.report import plots, published, sketch
from mimo_ee.report.notebook import Notebook, percent, say, show_table
from mimo_ee.report.parameters import constant_kinds
from mimo_ee.study.runs import stream
from mimo_ee.study.statistics import Estimate, mean, ratio

notebook = Notebook(
    globals(),
    constants=[name for name in constant_kinds() if name != "pilots"],
    realizations=int,
    antennas=int,
    users=int,
    rf_chains=int,
    frames=int,
)
drops = math.ceil(_checks.integer("realizations", realizations, 1) / 50)
_checks.integer("frames", frames, 1)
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
# *kind* of frame is just two numbers, $K_1$ and $\Lambda$. The folded cell tabulates the power
# [(32)](#eq-32) of every kind, as `station.watts`. The energy to code and carry a bit is the same
# in all schedules, so we leave it out, and `station.ee` puts it back at the end.

# %% tags=["hide-input"]
import numpy as np

from mimo_ee import Cell, System
from mimo_ee.model.bounds import net_rate
from mimo_ee.model.power import component_powers, energy_per_bit
from mimo_ee.report.parameters import constants

STEP_DB = 0.5  # between one level and the next
SLACK = np.exp((STEP_DB * np.log(10) / 10) ** 2 / 8)  # for the bound


class Station:
    """Tables with one row per level and one column per K1."""

    def __init__(self, system, users):
        self.system = system
        self.counts = k = np.arange(1, min(users, system.max_users) + 1)
        self.band = net_rate(system, k, 1.0, 1.0) / system.bandwidth_hz
        m = np.arange(2, system.max_antennas + 1)[:, None]
        sending, *rest = component_powers(system, m, k, 0.0)
        self.sending_w = sending[0]  # for one user at an SNR of 1
        self.circuit_w = np.where(m > k, sum(rest), np.inf)  # M1 × K1

        middle = self.circuit_w.min() / self.sending_w
        self.levels = middle * 10 ** (np.arange(-40, 40, STEP_DB) / 10)
        snr = self.levels[:, None, None] / np.maximum(m - k, 1)
        watts = self.circuit_w + snr * sending  # level × M1 × K1
        self.watts, self.antennas = watts.min(1), 2 + watts.argmin(1)
        self.least_w = (self.circuit_w + snr * sending / SLACK).min(1)

    def ee(self, value):
        """Bit/J with traffic paid for, from bit/s/Hz per watt without."""
        joules = 1 / (value * self.system.bandwidth_hz)
        return 1 / (joules + energy_per_bit(self.system))


# `constants` passes on the settings of the hardware and of the cell.
hardware, geometry = (constants(globals(), of) for of in (System, Cell))
hardware |= {"antennas": antennas, "rf_chains": rf_chains}
system = System(snr_db=0, **hardware)
cell = Cell(users=users, **geometry)
station, gains = Station(system, users), cell.draw_gains(seed)

# %% [markdown]
# The simplest fair schedule is round robin: keep to one kind of frame, and let the users take equal
# turns in it. Its sum rate is $K_1$ times the mean of the $r_k$, so we can try every kind at once.


# %%
def round_robin(station, gains):
    """The best single kind, as (K1, M1, each user's level), and its EE."""
    per_hz = np.log2(1 + station.levels[:, None] * gains)  # level × user
    hertz = station.counts * station.band  # K1 (a + b), over the bandwidth
    rate = per_hz.mean(1)[:, None] * hertz
    value = rate / station.watts  # level × K1
    row, at = np.unravel_index(value.argmax(), value.shape)
    levels = np.full(len(gains), station.levels[row])
    kind = at + 1, station.antennas[row, at], levels
    return kind, station.ee(value.max())


(k, m, _), found = round_robin(station, gains)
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

# %% tags=["hide-input"]
from scipy.optimize import linprog
from scipy.sparse import block_array, eye_array, kron


def share_out(station, gains, kinds, policy, value):
    """The best times (kind × user), their value, and the users' prices."""
    k, m, levels = map(np.array, zip(*kinds, strict=True))
    band, everyone = station.band[k - 1, None], np.ones((1, len(gains)))
    rates = band * np.log2(1 + levels * gains)  # kind × user
    service = rates if policy == "bits" else band * everyone
    sending = station.sending_w * levels / (m - k)[:, None]

    # The unknowns are all the t, and then all the T.
    bits = np.append(rates, np.zeros(len(k)))
    joules = np.append(sending, station.circuit_w[m - 2, k - 1])
    by_kind = kron(eye_array(len(k)), everyone)
    by_user = kron(np.ones((1, len(k))), eye_array(len(gains)))
    fits = block_array([[eye_array(rates.size), -by_kind.T]])
    served = by_user.multiply(service.ravel())
    exact = block_array([[served, None], [by_kind, -np.diag(1.0 * k)]])
    targets = np.append(everyone, np.zeros(len(k)))
    cost = value * joules - bits
    limits = fits, np.zeros(rates.size), exact, targets
    best = linprog(cost, *limits, options={"presolve": False})
    if not best.success:
        raise RuntimeError(f"HiGHS found no schedule: {best.message}")

    price = best.eqlin.marginals[: len(gains)]  # of one more unit
    if policy == "bits":
        weight = np.maximum(1 + price, 0)
        prices = np.array([weight / weight.mean(), 0 * price])
    else:
        prices = np.array([everyone[0], price - price.mean()])
    times = best.x[: rates.size].reshape(rates.shape)
    return times, bits @ best.x / (joules @ best.x), prices


# %% [markdown]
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
# solves it. At each level, sort the users by their term of the sum, and try every $K_1$.


# %%
def top_sums(station, scores):
    """The sum of the K1 largest scores in each row, for every K1."""
    return np.sort(scores)[:, ::-1].cumsum(1)[:, : len(station.counts)]


def equal_power(station, gains, weight, bonus):
    """Each kind's best sum (level × K1), and its users' levels."""
    per_hz = np.log2(1 + station.levels[:, None] * gains)
    sums = top_sums(station, weight * per_hz + bonus)
    return sums, lambda row, at: np.full(len(gains), station.levels[row])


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


# %% tags=["hide-input"]
def scan(station, gains, rule, prices):
    """The bound, and the best kind in each of six ranges of K1."""
    sums, levels = rule(station, gains, *prices)
    value = station.band * sums / station.watts  # V, level × K1
    rows, tops = value.argmax(0), value.max(0)
    ranges = np.array_split(station.counts - 1, min(6, len(tops)))
    picks = [part[tops[part].argmax()] for part in ranges]
    return np.max(station.band * sums / station.least_w), [
        (at + 1, station.antennas[rows[at], at], levels(rows[at], at))
        for at in sorted(picks, key=lambda at: -tops[at])
    ]


def optimum(station, gains, rule, policy, kinds):
    """The kinds in use, their times, and each round's EE and bound."""
    (*_, levels), _ = round_robin(station, gains)
    r = np.log2(1 + levels * gains)  # for a first guess at the prices
    if policy == "bits":
        steady = np.array([1 / r / np.mean(1 / r), 0 * r])
    else:
        steady = np.array([np.ones(len(r)), r.mean() - r])
    bound, new = scan(station, gains, rule, steady)
    value, history = bound, []
    for turn in range(40):
        kinds = kinds + new[:2]
        times, value, raw = share_out(station, gains, kinds, policy, value)
        prices = 0.6 * steady + 0.4 * raw  # Raw prices swing wildly.
        ceiling, new = scan(station, gains, rule, prices)
        if ceiling < bound:
            bound, steady = ceiling, prices
        history.append((station.ee(value), station.ee(bound)))
        busy = times.sum(1) > 1e-9 * times.sum()
        used = [kinds[j] for j in np.flatnonzero(busy)]
        # Aim for a gap of 0.2%. A slow search settles for 0.4%.
        if value > (0.998 if turn < 6 else 0.996) * bound:
            break
        idle = [kinds[j] for j in np.flatnonzero(~busy)]
        kinds = idle[-2 - turn // 4 :] + used  # Keep the list short.
    return used, times[busy], np.array(history)


def first_kinds(station, gains):
    """Round robin's kind, and one user alone, which meets any demand."""
    (k, m, levels), _ = round_robin(station, gains)
    return [(k, m, levels), (1, m, levels)]


start = first_kinds(station, gains)
for policy, words in ("turns", "Equal airtime"), ("bits", "Equal bits"):
    *_, history = optimum(station, gains, equal_power, policy, start)
    found, bound = history[-1] / 1e6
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

dark = replace(cell, shadowing_db=8).draw_gains(stream(seed, 0, 0))
*_, history = optimum(station, dark, equal_power, "bits", first_kinds(station, dark))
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


# %% tags=["hide-input"]
def any_powers(station, gains, weight, bonus):
    """Lagrange's bound: sell a frame's power, and let users buy it back."""
    water = station.levels[:, None]
    price = 1 / (water * np.log(2))  # one row per price
    levels = np.maximum(weight * water - 1 / gains, 0)
    earned = weight * np.log2(1 + levels * gains) + bonus
    net = top_sums(station, earned - price * levels)
    sold = station.levels[:, None, None] * (price * station.counts)
    sums = net + sold  # level × price × K1
    return sums.min(1), lambda row, at: levels[sums[row, :, at].argmin()]


def inverse_power(station, gains, weight, bonus):
    """All have one rate, so a group is a point: (Σ 1/β, Σ prices).

    Each price on power gives a line that no group lies above. So the
    corners where those lines meet are at least as good as any group.
    """
    price = np.append(0, np.logspace(-4, 3, 71)) / np.mean(1 / gains)
    price, worth = price[:, None], bonus if bonus.any() else weight
    net = top_sums(station, worth - price / gains)
    least = -top_sums(station, -1 / gains[None])
    corners = -np.diff(net, axis=0) / np.diff(price, axis=0)
    need = np.vstack([corners, least]).clip(min=least)
    earned = net + price * need
    sinr = station.levels[:, None, None] * (station.counts / need)
    per_hz = np.log2(1 + sinr)  # level × corner × K1
    k = station.counts
    sums = per_hz * k + earned if bonus.any() else per_hz * earned

    def levels(row, at):
        return sinr[row, sums[row, :, at].argmax(), at] / gains

    return sums.max(1), levels


# %% [markdown]
# ### Two checks
#
# First, the times must make real frames. Lay a kind's times $t_{jk}$ end to end, and cut the line
# into $K_1$ rows of length $T_j$. At each moment, serve whoever is in each row. No time is longer
# than a row, so nobody is in two rows at once. The opening picture was laid out in this way. Every
# optimum that we store is scored from such frames by the package's own formulas, and the run stops
# if the service is unequal, or if the score differs from the linear program's.

# %% tags=["hide-input"]
from typing import NamedTuple

from mimo_ee.model.bounds import rate_bounds


class Frame(NamedTuple):
    rates: np.ndarray  # bit/s of all K users, 0 if not scheduled
    symbols: np.ndarray  # data symbols per second, likewise
    watts: float
    seconds: float


def frame(system, gains, chosen, m, snr, seconds=1.0):
    k, (rates, symbols) = len(chosen), np.zeros((2, len(gains)))
    links = rate_bounds(system, gains[chosen], m, snr)
    rates[chosen] = net_rate(system, k, *links)
    symbols[chosen] = net_rate(system, k, 1.0, 1.0)
    amplifiers, *rest = component_powers(system, m, k, rates.sum())
    watts = amplifiers * np.mean(snr) + sum(rest)
    return Frame(rates, symbols, watts, seconds)


def lay_out(system, gains, kinds, times):
    """A list of frames, from each user's time in each kind."""
    schedule = []
    for (k, m, levels), airtime in zip(kinds, times, strict=True):
        length = airtime.sum() / k
        ends = np.cumsum(airtime.clip(0, length)) / length
        cuts = np.unique([0, *ends % 1, 1])
        for start, share in zip(cuts[:-1], np.diff(cuts), strict=True):
            chosen = np.searchsorted(ends, np.arange(k) + start + share / 2)
            # Rounding can leave a sliver in which a user appears twice.
            if np.all(np.diff(chosen, append=len(gains)) > 0):
                snr, time = levels[chosen] / (m - k), share * length
                schedule.append(frame(system, gains, chosen, m, snr, time))
    return schedule


def bits(schedule):
    return sum(f.seconds * f.rates for f in schedule)


def ee(schedule):
    return bits(schedule).sum() / sum(f.seconds * f.watts for f in schedule)


def check_service(schedule, policy):
    airtime = sum(f.seconds * f.symbols for f in schedule)
    service = bits(schedule) if policy == "bits" else airtime
    equal = np.ptp(service) < 1e-4 * service.min()
    assert equal, f"the {policy} are not equal"


def solved(station, gains, rule, policy, start):
    """The optimum's frames, and its bound in bit/J."""
    kinds, times, history = optimum(station, gains, rule, policy, start)
    schedule = lay_out(station.system, gains, kinds, times)
    check_service(schedule, policy)
    found, bound = history[-1]
    assert np.isclose(ee(schedule), found, rtol=1e-4), "the scores differ"
    return schedule, bound


# %% [markdown]
# Second, a tiny cell needs no cleverness. We list every frame of four users on at most six
# antennas, at powers 1 dB apart, and give the whole list to one linear program. It uses no
# kinds, no prices and no sort. It should come close to our schedule, and never beat our bound.

# %% tags=["hide-input"]
from dataclasses import replace
from itertools import combinations


def by_enumeration(system, gains, policy, tilt):
    """The best EE over all frames with powers ∝ β^−tilt."""
    totals = np.logspace(-1, 2.5, 36)  # the amplifiers' watts
    totals /= component_powers(system, 2, 1, 0.0).amplifiers
    shape = gains**-tilt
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


tiny = Station(System(antennas=6, snr_db=0, amplifier="time_shared"), 4)
four = np.array([3e-10, 2e-11, 4e-12, 5e-13])
rules = {"equal power": equal_power, "power ∝ 1/β": inverse_power}
print(f"{'Mbit/J':<22}enumerated       ours      bound")
for tilt, (name, rule) in enumerate(rules.items()):
    for policy, words in ("turns", "airtime"), ("bits", "bits"):
        start = [(1, 6, 10 / four if tilt else np.full(4, 1e13))]
        schedule, bound = solved(tiny, four, rule, policy, start)
        listed = by_enumeration(tiny.system, four, policy, tilt)
        assert 0.995 * bound < listed <= bound
        three = [f"{x / 1e6:10.3f}" for x in (listed, ee(schedule), bound)]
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

# %% tags=["hide-input"]
TRADES = np.array([0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 2])[:, None]


def weighted(station, gains, nu, tilt):
    """Powers ∝ β^−tilt. Frame n uses n joules, so the first ones fade."""
    system, k = station.system, station.counts
    (*_, usual), _ = round_robin(station, gains)
    # A coarse scan, around round robin's level.
    rows = np.searchsorted(station.levels, usual[0]) + np.arange(-24, 16, 3)
    rows = rows.clip(0, len(station.levels) - 1)
    levels = station.levels[rows, None]
    per_watt = station.band / station.watts[rows]
    per_hz = np.log2(1 + levels * gains)
    costs = TRADES / gains / np.mean(1 / gains)
    so_far, schedule = np.ones(len(gains)), []
    for joules in range(1, frames + 1):
        weights = (so_far / so_far.min()) ** -nu
        if tilt:  # Rank by weight less a price on power, at several prices.
            scores = weights / weights.mean() - costs
            order = np.argsort(-scores, kind="stable")[:, : len(k)]
            sinr = levels[:, None] * (k / (1 / gains)[order].cumsum(1))
            sums = np.log2(1 + sinr) * weights[order].cumsum(1)
            value = sums * per_watt[:, None]
            row, trade, at = np.unravel_index(value.argmax(), value.shape)
            chosen = order[trade, : at + 1]
            earned = np.log2(1 + sinr[row, trade, at])
        else:
            value = top_sums(station, weights * per_hz) * per_watt
            row, at = np.unravel_index(value.argmax(), value.shape)
            order = np.argsort(-weights * per_hz[row], kind="stable")
            chosen = order[: at + 1]
            earned = per_hz[row, chosen]
        rates, symbols = np.zeros((2, len(gains)))
        symbols[chosen] = station.band[at] * system.bandwidth_hz
        rates[chosen] = symbols[chosen] * earned
        traffic_w = energy_per_bit(system) * rates.sum()
        watts = station.watts[rows[row], at] + traffic_w
        schedule.append(Frame(rates, symbols, watts, joules / watts))
        so_far += rates * joules / watts
    return schedule


# %% tags=["remove-cell"]
from mimo_ee import bjornson_optimum, solve

SCANS = {"paper": equal_power, "free": inverse_power, "any": any_powers}
NU = {"nu=0.25": 0.25, "nu=0.5": 0.5, "proportional": 1.0, "nu=2": 2.0}


def rotation(gains, kind):
    return lay_out(system, gains, [kind], np.ones((1, len(gains))))


def baseline(gains):
    """Björnson et al.'s optimum for this drop's own mean of 1/β, as a kind."""
    shift_db = 10 * np.log10(cell.mean_inverse_gain() / np.mean(1 / gains))
    alike = replace(cell, reference_gain_db=cell.reference_gain_db + shift_db)
    design = bjornson_optimum(system=system, cell=alike)
    kind = design.users, design.antennas, design.rho * (design.antennas - design.users) / gains
    assert math.isclose(ee(rotation(gains, kind)), design.ee, rel_tol=1e-7), "baseline misjudged"
    return kind


def one_kind(gains, tilts):
    """Equal bits from one kind of frame, with powers ∝ β^−tilt and airtimes ∝ 1/rate."""
    k, options = station.counts, []
    for tilt in tilts:
        levels = station.levels[:, None] * gains**-tilt / np.mean(gains**-tilt)  # level × user
        need = np.log(2) / np.log1p(levels * gains)
        share = need / need.sum(1, keepdims=True)
        level = np.sum(share * levels, axis=1, keepdims=True)
        m = station.antennas[np.abs(np.log(level / station.levels)).argmin(1)]
        watts = station.circuit_w[m - 2, k - 1] + station.sending_w * k * level / (m - k)
        possible = k * share.max(1, keepdims=True) <= 1 + 1e-12
        value = possible * k * station.band / need.mean(1, keepdims=True) / watts
        row, at = np.unravel_index(value.argmax(), value.shape)
        options.append((value.max(), (k[at], m[row, at], levels[row]), share[row]))
    _, kind, share = max(options, key=lambda option: option[0])
    return lay_out(system, gains, [kind], [share])


def greedy(gains, snr):
    """Solve the paper's problem, remove those served, and repeat: equal airtime, and equal bits."""
    powered = replace(system, snr_db=10 * np.log10(snr))
    waiting, plain, even = np.arange(len(gains)), [], []
    while len(waiting):
        result = solve(powered, gains[waiting], method="exact")
        chosen, m = waiting[result.users], len(result.antennas)
        waiting = np.delete(waiting, result.users)
        turn = frame(system, gains, chosen, m, snr)
        plain.append(turn._replace(seconds=1 / turn.symbols.max()))
        turn = frame(system, gains, chosen, m, snr / gains[chosen] / np.mean(1 / gains[chosen]))
        even.append(turn._replace(seconds=1 / turn.rates.max()))
    return plain, even


def best_frame(gains, rule):
    """With no demand, one frame is the whole schedule."""
    bound, kinds = scan(station, gains, rule, (np.ones(len(gains)), np.zeros(len(gains))))
    k, m, levels = kinds[0]
    chosen = np.argsort(-gains)[:k]
    return [frame(system, gains, chosen, m, levels[chosen] / (m - k))], station.ee(bound)


def optimal_schedules(gains):
    """(schedule, bound) on one drop, by design and policy."""
    theirs, start = baseline(gains), first_kinds(station, gains)
    found = {("bjornson", "bits"): (rotation(gains, theirs), np.nan)}
    found |= {(name, "none"): best_frame(gains, rule) for name, rule in SCANS.items()}
    k, m, levels = start[0]
    powered = replace(system, snr_db=10 * np.log10(levels[0] / (m - k)))
    exact = solve(powered, gains, method="exact").ee
    assert exact <= found["paper", "none"][1], "the exact solver beats the bound"
    for policy in ("turns", "bits"):
        for name, first in ("paper", start), ("free", [theirs]), ("any", start):
            found[name, policy] = solved(station, gains, SCANS[name], policy, first)
    for policy in DEMANDS:  # "Any powers" includes the two rules.
        best = max((found[name, policy][0] for name in SCANS), key=ee)
        found["any", policy] = best, found["any", policy][1]
    found["round_robin", "turns"] = rotation(gains, start[0]), np.nan
    found["one_kind", "bits"] = one_kind(gains, [0]), np.nan
    return found


def heuristic_schedules(gains):
    """The same for the weighted scheduler, and for three simple schedules that the CSV lists."""
    k, m, levels = baseline(gains)
    tried = [greedy(gains, levels.mean() / (m - k) * 2**step) for step in np.arange(-5, 2, 0.5)]
    found = {("tilted", "bits"): one_kind(gains, np.arange(0, 0.6, 0.1))}
    for policy, options in zip(("turns", "bits"), zip(*tried, strict=True), strict=True):
        found["greedy", policy] = max(options, key=ee)
    for (_, policy), schedule in found.items():
        check_service(schedule, policy)
    for policy, nu in NU.items():
        for tilt, name in enumerate(("paper", "free")):
            found[name, policy] = weighted(station, gains, nu, tilt)
    bounds = dict.fromkeys(found, np.nan)

    # Proportional fairness maximizes the geometric mean of the bits, which weights bound too.
    fair = bits(found["paper", "proportional"])
    assert fair.min() > 0, "a user is never served; raise frames"
    weight = 1 / np.log2(1 + first_kinds(station, gains)[0][2] * gains)
    value, _ = scan(station, gains, equal_power, (weight / np.exp(np.log(weight).mean()), 0))
    balance = np.exp(np.log(fair).mean()) / fair.mean()
    bounds["paper", "proportional"] = station.ee(value / balance)
    return {key: (schedule, bounds[key]) for key, schedule in found.items()}


def judge(shadowing, count, make):
    """One row per drop and schedule."""
    rows = []
    for drop in range(count):
        gains = replace(cell, shadowing_db=shadowing).draw_gains(stream(seed, drop, 0))
        for (name, policy), (schedule, bound) in make(gains).items():
            rates = bits(schedule) / sum(f.seconds for f in schedule)
            assert not ee(schedule) > bound * (1 + 1e-9), f"{name}, {policy}: the bound is beaten"
            rows.append(
                {"design": name, "policy": policy, "ee": ee(schedule)}
                | {"jain": rates.sum() ** 2 / (len(rates) * rates @ rates)}
                | {"rate_p5": np.percentile(rates, 5), "served": np.mean(rates > 0)}
                | {"below_bound": 100 * (1 - ee(schedule) / bound)}
            )
    return pd.DataFrame(rows)


def summary(records):
    runs, rows = dict(list(records.groupby(["design", "policy"], sort=False))), []
    for (name, policy), part in runs.items():
        row = {"design": name, "policy": policy, "drops": len(part)}
        row |= dict(zip(("mean", "low", "high"), mean(part.ee.to_numpy()), strict=True))
        for column, rival in ("gain", ("bjornson", "bits")), ("gain_over_free", ("free", policy)):
            gain = ratio(part.ee.to_numpy(), runs[rival].ee.to_numpy()).scaled(100, -100)
            row |= dict(zip((column, f"{column}_low", f"{column}_high"), gain, strict=True))
        row |= part[["jain", "rate_p5", "served", "below_bound"]].mean().to_dict()
        rows.append(row | {"below_bound_max": part.below_bound.max()})
    return pd.DataFrame(rows)


# %% tags=["remove-cell"]
own = judge(cell.shadowing_db, drops, optimal_schedules)
table = summary(pd.concat([own, judge(cell.shadowing_db, drops, heuristic_schedules)]))
# Programs that read fairness.csv know these five designs. The rest are in fairness_optimum.csv.
table = table[table.design.isin(["bjornson", "paper", "free", "greedy", "tilted"])]
table = table.drop(columns="below_bound_max")
parts = []
for spread in (0, 8):  # A shadowing that is not the run's own gets a fifth of the drops.
    same = spread == cell.shadowing_db
    parts.append(summary(own if same else judge(spread, math.ceil(drops / 5), optimal_schedules)))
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
import numpy as np

from mimo_ee.report.exercises import check

rates = np.array([6.0, 4.0, 3.0, 2.5])
equations = np.vstack([np.diff(np.diag(rates), axis=0), np.ones(4)])
right = np.linalg.solve(equations, [0, 0, 0, 2])
slips = {
    "shares that add up to 1, and not to the places": right / 2,
    "more time for the faster users": 2 * rates / rates.sum(),
}
check(lambda: equal_bits_airtime(rates, 2), right, slips)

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
