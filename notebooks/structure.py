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
# # How hard is the problem?
#
# *Our analysis.* The paper calls its selection problem NP-hard, which would mean that no quick
# method can be sure of the best answer. So it settles for a heuristic, Algorithm 2. **Is the
# problem really hard, and how close does Algorithm 2 come?**
#
# Choosing antennas for one frame's channel may well be hard. But the objective [(41)](#eq-41)
# averages over the fading, and that removes most of the difficulty. This chapter builds the solver
# behind `method="exact"`, and uses it as a yardstick.

# %% tags=["parameters"]
realizations: int = None  # drops per point; a re-run takes 200
seed: int = 0
output_dir: str = "results"  # gets each figure as PNG, PDF and CSV
# These are for the first figure. The worked examples keep their own.
antennas: int = 60
users: int = 50
rf_chains: list[int] = [5, 10, 15, 25, 35, 45, None]  # none for no limit
snr_db: list[float] = [-10, 0, 10, 20, 30, 40, 50]
uplink: str = "zf"  # or "mrc"
downlink: str = "zf"  # or "mrt"

# %% tags=["remove-cell"]
import itertools
import math

import pandas as pd
from scipy.optimize import minimize_scalar

from mimo_ee import plot
from mimo_ee._audience import counted
from mimo_ee.model.efficiency import energy_efficiency
from mimo_ee.report import plots, sketch
from mimo_ee.report.optimum import NEAR_PERCENT
from mimo_ee.report.prose import say, show_table, supported
from mimo_ee.search.exact.pricing import priced_bound
from mimo_ee.search.exact.relaxation import Family, fill_table, simple_bound
from mimo_ee.study.runs import stream


def draw(table, behind):
    limits = sorted(set(table.rf_chains))
    limits = [*limits[:3], *limits[3:][::-2]]
    figure, panels = plots.panels(2, height=3.6, sharex=True, sharey=True)
    for axes, kind in zip(panels, ("perfect", "imperfect"), strict=True):
        shown = f"csi == '{kind}' and rf_chains in {limits}"
        plot(table.query(shown), "snr_db", "rf_chains", axes, y="mean")
        plots.grey(axes, None if behind is None else behind.query(shown), "snr_db", y="mean")
        axes.set(title=f"{kind.capitalize()} CSI", ylabel=plots.AXIS_LABELS["gap"])
    plots.legend(panels[0], below=True)
    return figure


def gap_in_words(table):
    """The largest shortfalls, over the limits that are drawn and those that are not."""
    top = table.loc[table["mean"].idxmax()]
    largest = supported(*top[["mean", "low", "high"]], limits=[NEAR_PERCENT])
    words = f"Over all the limits that we ran, the largest mean shortfall is {largest}%."
    if top["mean"] > NEAR_PERCENT:
        where = [plots.label(name, top[name], top.antennas) for name in ("rf_chains", "snr_db")]
        words = (
            f"**Algorithm 2 falls short of the optimum, by up to {largest}%** "
            f"({', '.join(where)}, {top.csi} CSI)."
        )
    words += f" The worst single run is {supported(table.worst.max())}% short."
    if count := sum(table.get("open_proofs", [])):
        words += (
            f" **The proof stays open in {count:,} of the runs.** There we measure from the "
            "solver's upper bound, so the true shortfall may be smaller."
        )
    return words


# %% [markdown]
# ## The answer first
#
# The paper could check its algorithm only against exhaustive search, on
# [8 antennas and 6 users](fig03_exhaustive.ipynb). With a proven optimum for every *drop*, or
# random placing of the users, we can check it at the sizes where it is used.

# %% tags=["experiment"]
from mimo_ee import Cell, System, sweep
from mimo_ee.pages import Page, constant_kinds, constants
from mimo_ee.report.tables import by_point
from mimo_ee.search.settings import Learning


def true_gap(**setting):
    """Algorithm 2's shortfall from the proven bound, on the same drops."""
    every_run = sweep(
        **setting,
        csi=["perfect", "imperfect"],
        method=["algorithm2", "exact"],
        per_realization=True,
    )
    runs = by_point(every_run)
    unproven = runs.table().query("method == 'exact'").not_converged
    return {"gap": runs.gaps("exact").assign(open_proofs=list(unproven))}


takes = ["realizations", "antennas", "users", "rf_chains", "snr_db"]
takes += ["uplink", "downlink", *constant_kinds(System, Cell, Learning)]
page = Page(globals(), "structure", takes)
results = page.run(true_gap, units={"mean": "%"})

# %% tags=["remove-input"]
caption = (
    "How far its mean energy efficiency lies below the optimum, with perfect and with imperfect "
    "channel state information (CSI). “RF 15” means 15 radio-frequency chains, so at most 15 "
    f"active antennas. {gap_in_words(results['gap'])}"
)
figure = draw(results["gap"], results.behind("gap", "snr_db"))
results.show(figure, "gap", "Algorithm 2's true gap", caption)

# %% [markdown]
# (evidence-2)=
# (sort-and-scan)=
# ## A sort and a scan
#
# The task is to pick $M_1$ of $M$ antennas and $K_1$ of $K$ users for the best energy efficiency
# (EE). The paper writes it out for zero forcing (ZF) with perfect CSI. By [(38)](#eq-38) and
# [(41)](#eq-41), a set $S$ of users gives
#
# \begin{equation*}
# \begin{gathered}
# \frac{1}{\text{EE}} = \frac{c + dM_1}{\tilde R} + f, \\
# \tilde R = (a + b)\sum_{k\in S} \log_2\big(1 + s\,(M_1 - K_1)\,\beta_k\big).
# \end{gathered}
# \end{equation*}
#
# Here $\beta_k$ is user $k$'s gain and $s = p/\sigma^2$ is the signal-to-noise ratio (SNR). The
# bandwidths $a$ and $b$ and the powers $c$ and $d$ depend on $K_1$ alone, once every term that is
# proportional to $M_1$ has been moved into $d$. And $f$ is the energy per bit.
#
# **Proposition.** Some optimum schedules the $K_1$ strongest users, and one is found in $O(MK^2)$
# operations.
#
# *Proof.* The antennas appear only through their number, so any $M_1$ of them will do. Fix $M_1$
# and $K_1$. Then EE rises with $\tilde R$, and $\tilde R$ is a sum of one term per user, which
# rises with that user's gain and depends on no other's. So trading a scheduled user for a stronger
# one never lowers EE. Sort the users once, and score the at most $MK$ pairs of counts in $O(K)$
# each. ∎
#
# In code, a running sum over the sorted users gives the rate. We compare the result with the
# package's exact solver, and with Algorithm 2.

# %%
import numpy as np

from mimo_ee import Cell, System, solve
from mimo_ee.model.bounds import data_bandwidths
from mimo_ee.model.power import total_power
from mimo_ee.search.exhaustive import feasible_count

system, gains = System(rf_chains=15), Cell().draw_gains(seed)
strongest = np.sort(gains)[::-1]
m, k = np.ogrid[2:16, 1:15]  # M1 down the rows, K1 along the columns
sinr = system.snr * np.maximum(m - k, 0)[..., None] * strongest
sums = np.log2(1 + sinr).cumsum(axis=2)  # M1 × K1 × users so far
bits = sum(data_bandwidths(system, k)) * sums.diagonal(axis1=1, axis2=2)
ee = bits / total_power(system, m, k, bits)  # M1 × K1

print(f"Selections:    {feasible_count(system, len(gains)):.1e}")
print(f"Sort and scan: {ee.max() / 1e6:.4f} Mbit/J")
print(f"Exact solver:  {solve(system, gains, 'exact').ee / 1e6:.4f}")
print(f"Algorithm 2:   {solve(system, gains).ee / 1e6:.4f}")

# %% tags=["remove-cell"]
assert math.isclose(ee.max(), solve(system, gains, "exact").ee)


def lead(system, gains):
    """How far the optimum lies above the best selection of the strongest users."""
    order = np.argsort(-gains)
    scanned = max(
        energy_efficiency(system, gains, order[:k], active_antennas=m)
        for m in range(2, system.max_antennas + 1)
        for k in range(1, min(m - 1, len(gains)) + 1)
    )
    return solve(system, gains, "exact").ee / scanned - 1


# %% [markdown]
# About a hundred evaluations replace the whole search. The problem as printed is polynomial, and so
# not NP-hard unless P = NP. That settles [claim 2](#claim-2). The proof covers a maximum ratio
# transmission (MRT) downlink too, since [(15)](#eq-15) also depends on a user's own gain alone.
#
# The scan can be shorter still. For given users, the rate is concave in $M_1$ and the power is a
# straight line in it. Their ratio has a single peak, so we can walk uphill from a guess.
#
# (where-sorting-fails)=
# ## Where sorting fails
#
# The proof needs each user's rate to be free of the others' gains. Two things break that.
#
# **Imperfect CSI.** In [(27)](#eq-27), each user's estimation error disturbs everyone. Pilots are
# $K_1$ symbols long, so *any* extra user improves all the estimates, and a very weak one adds the
# least error while doing so. Here users run from 0, the strongest, to 7, the weakest:

# %%
gains = np.array([3.61, 4.47e-3, 1.18e-3, 8.22e-4, 1.23e-4, 7.81e-5])
gains = np.append(gains, [4.11e-5, 1.27e-5])
system = System(antennas=16, rf_chains=12, snr_db=0, csi="imperfect")
print("Best users:", solve(system, gains, method="exact").users)

# %% tags=["remove-input"]
say(
    f"They beat the sort and scan by {lead(system, gains):.3%}. That lead is tiny, and comes only "
    "from tying the pilots' length to $K_1$. But it shows that sorting proves nothing here."
)

# %% [markdown]
# **A maximum ratio combining (MRC) uplink.** In [(9)](#eq-9), each user's whole signal disturbs the
# others. A very strong user drowns its neighbours, so it can pay to leave it out. That is
# most marked with an MRT downlink, on which its strength earns little:

# %%
gains = -np.sort(-Cell().draw_gains(1))
system = System(snr_db=30, uplink="mrc", downlink="mrt")
best = solve(system, gains, method="exact").users
print(f"Best users: {best[0]} to {best[-1]}")

# %% tags=["remove-input"]
say(f"Leaving out the strongest {best[0]} beats the sort and scan by {lead(system, gains):.1%}.")

# %% [markdown]
# ## Branch and bound, on six users
#
# We need a way to find the best set of users without trying them all. Let us work it out on a tiny
# cell under MRC/MRT, with 4 antennas on, where we must choose two of six users.
#
# In [(9)](#eq-9), the users feel each other only through the sum of their received powers. We call
# that sum the *load* $L$, and user $k$'s part of it $\ell_k = s\beta_k$. A stronger user earns a
# higher rate, but it also puts more load on its companion.

# %%
from itertools import combinations

from mimo_ee.model.bounds import net_rate, rate_bounds

ell = dict(A=30, B=5, C=2, D=0.3, E=0.2, F=0.1)  # strongest first
tiny = System(antennas=4, snr_db=0, uplink="mrc", downlink="mrt")
m, k = 4, 2
a, b = data_bandwidths(tiny, k)


def rate(own, others):
    """One user's Mbit/s, given its own load and its companions'."""
    up = np.log2(1 + (m - 1) * own / (others + 1))  # (9)
    down = np.log2(1 + (m - 1) * own / ((k - 1) * own + 1))  # (15)
    return (a * up + b * down) / 1e6


links = rate_bounds(tiny, np.array([30, 5]), m)
theirs = net_rate(tiny, k, *links)[0] / 1e6
print("The package agrees:", np.isclose(rate(30, 5), theirs))

# %% [markdown]
# The idea is to judge many sets at once. A **family** is all the sets that contain some users, who
# are *taken*, and fill their other places from a list of *free* users. A **bound** is a number that
# no set in the family can exceed.
#
# The **simple bound** is wishful thinking. It picks the family's strongest users, and pretends that
# each of them has the weakest companions that the family allows. No real set has it both ways, so
# none does better. And for a family of one set, the bound is that set's true rate.
#
# Now we search. Take the family with the highest bound, and **branch**: split it into the sets with
# its strongest free user, and the sets without. Stop when the highest bound belongs to a single
# set. Its true rate is then at least every other family's bound, so it is the best of all.


# %%
def simple(family):
    taken, free = family
    total = 0
    for user in (taken + free)[:k]:
        weakest = (taken + free[::-1]).replace(user, "")[: k - 1]
        total += rate(ell[user], sum(ell[other] for other in weakest))
    return total


families, splits = [("", "ABCDEF")], []  # each is (taken, free)
while True:
    taken, free = top = max(families, key=simple)
    if k in (len(taken), len(taken + free)):  # a single set
        break
    parts = [(taken + free[0], free[1:]), (taken, free[1:])]
    families = [f for f in families if f != top] + parts
    splits.append((top, parts))

pairs = {}
for i, j in combinations(ell, k):
    pairs[i + j] = rate(ell[i], ell[j]) + rate(ell[j], ell[i])
print("Branch and bound:", (taken + free)[:k], f"{simple(top):.1f} Mbit/s")
print("Trying all pairs:", max(pairs, key=pairs.get))

# %% tags=["remove-input"]
winner, loads = max(pairs, key=pairs.get), np.array(list(ell.values()))
assert (taken + free)[:k] == winner
terms = np.empty((3, len(ell)))
fill_table(tiny, loads, k, terms)
for family in [*families, *dict(splits)]:
    ranks = np.array([list(ell).index(user) for user in "".join(family)])
    packaged = simple_bound(tiny, terms, Family(ranks, k, len(family[0]), 0.0, np.inf), m)
    assert math.isclose(simple(family), packaged / 1e6)

figure, axes = sketch.canvas(5.9)
root = splits[0][0]
places = {root: (5, 5.35)}
circle = {"boxstyle": "circle", "facecolor": "white", "edgecolor": sketch.INK}
for step, (parent, parts) in enumerate(splits, start=1):
    (x, y), reach = places[parent], 2.5 if parent == root else 1.25
    axes.text(x - 1.15, y + 0.42, step, ha="center", va="center", fontsize="small", bbox=circle)
    for part, side, word in zip(parts, (-1, 1), ("with", "without"), strict=True):
        places[part] = x + side * reach, y - 1.6
        sketch.arrow(axes, (x + side * 0.4, y - 0.45), (x + side * (reach - 0.3), y - 1.15))
        align = {"ha": "left" if side > 0 else "right", "va": "center", "fontsize": "small"}
        axes.text(x + side * (0.65 * reach + 0.05), y - 0.7, f"{word} {parent[1][0]}", **align)
for family, place in places.items():
    single = len(family[0]) == k
    name = " + ".join(family[0]) if single else f"{family[1][0]}…{family[1][-1]}"
    if not single:
        name = f"{family[0]} + one of {name}" if family[0] else f"two of {name}"
    words = f"{name}\n{'=' if single else '≤'} {simple(family):.1f}"
    colour = sketch.GREEN if family == top else sketch.GREY if family in families else sketch.BLUE
    sketch.box(axes, place, (2.3, 0.9), words, colour)
scored = sum(len(taken) == k for taken, _ in places)
sketch.show(
    figure,
    "The search tree",
    "Each box is a family, with its simple bound in Mbit/s. The circles give the order in which "
    f"the blue families were split. The green pair, {winner[0]} and {winner[1]}, is at least as "
    f"good as every grey box, so the search stops. It has scored {scored} of the {len(pairs)} "
    "pairs.",
)

# %% [markdown]
# ## A tighter bound: put a price on the load
#
# With hundreds of users, the simple bound is too hopeful, and the tree can grow huge. Its fault is
# that a strong user never pays for the load that it brings. So let us charge for load.
#
# Write $v_k(L)$ for user $k$'s rate when the total load is $L$. If we knew $L$, each rate would be
# a fixed number, and a sort would find the best users. We do not know it, so we pick a price
# $\lambda$, hand each set $S$ an allowance of $L$, and charge it for the load that it really
# brings:
#
# \begin{equation*}
# h_S(L) = \sum_{k\in S} v_k(L) + \lambda\Big(L - \sum_{k\in S}\ell_k\Big).
# \end{equation*}
#
# Here is the curve $h_S$ for one of the sets whose load lies between $L_0$ and $L_1$.

# %% tags=["remove-input"]
low, high = ell["A"] + ell["F"], ell["A"] + ell["B"]


def h(pair, load, price):
    return price * load + sum(rate(ell[u], load - ell[u]) - price * ell[u] for u in pair)


def least(low, high, among=pairs):
    """The priced bound at its best price, and that price, by trying the sets."""
    found = minimize_scalar(
        lambda price: max(h(pair, end, price) for pair in among for end in (low, high)),
        bounds=(-100, 100),
        options={"xatol": 1e-9},
    )
    return found.fun, found.x


whole, price = least(low, high)
grid, own = np.linspace(low, high, 99), sum(ell[user] for user in winner)
curve = h(winner, grid, price)
chord = np.linspace(curve[0], curve[-1], len(grid))
figure, axes = plots.panels(height=3.8)
axes.fill_between(grid, curve, chord, color=sketch.ORANGE, alpha=0.18, linewidth=0)
axes.plot(grid, curve, color=sketch.BLUE, linewidth=2.5)
axes.plot(grid, chord, "--o", color=sketch.ORANGE, linewidth=2, markevery=[0, -1])
axes.plot(own, pairs[winner], "o", color=sketch.GREEN, markersize=10)
for words, x, y, shift, colour in [
    ("the chord", grid[55], chord[55], (28, 10), sketch.ORANGE),
    ("the sag", grid[40], (chord[40] + curve[40]) / 2, (0, 0), sketch.INK),
    ("the curve $h_S(L)$", grid[80], curve[80], (0, -22), sketch.BLUE),
    ("the true rate", own, pairs[winner], (-25, -22), sketch.GREEN),
]:
    axes.annotate(words, (x, y), shift, textcoords="offset points", ha="center", color=colour)
axes.set_xticks([low, own, high], ["$L_0$", "the set's own load", "$L_1$"])
axes.set(ylabel="Mbit/s")
axes.margins(y=0.2)
sketch.show(
    figure,
    "A convex curve lies under its chord",
    f"This is the pair {winner[0]} and {winner[1]}, at the price {price:.2f}. Its true rate is a "
    "point on the curve, and so cannot be above the higher of the two ends.",
)

# %% [markdown]
# Three facts, true at every price, turn this into a bound.
#
# 1. **The true rate is on the curve.** At the set's own load, the charge cancels the allowance.
# 2. **The curve is highest at an end.** By [(9)](#eq-9), an uplink rate is
#    $\log_2(1 + (M_1 - 1)\ell_k/(L - \ell_k + 1))$. That is convex in $L$, and the rest of $h_S$ is
#    a straight line. So the curve sags below its chord, and we need only look at $L_0$ and $L_1$.
# 3. **At an end, a sort finds the highest curve.** With $L$ fixed, each user adds its own score
#    $v_k(L) - \lambda\ell_k$, whoever else is chosen. We take the $K_1$ best scores.
#
# Two sorts therefore bound all the sets in the range. This is a *Lagrangian relaxation*, with the
# multiplier $\lambda$, and we call its result the **priced bound**. Every price gives a true bound,
# so we look for the price that gives the lowest.


# %%
def priced(low, high, price):
    own, ends = np.array(list(ell.values())), []
    for load in (low, high):
        scores = rate(own, load - own) - price * own  # one per user
        ends.append(price * load + np.sort(scores)[-k:].sum())
    return max(ends)


# Neither bound takes A. Loads of 30.1 to 35 cover the pairs with A.
bound = min(priced(30.1, 35, price) for price in np.linspace(0, 5, 501))
print(f"Simple bound: {simple(('', 'ABCDEF')):5.1f} Mbit/s")
print(f"Priced bound: {bound:5.1f}")
print(f"Best pair:    {max(pairs.values()):5.1f}")

# %% [markdown]
# ```{dropdown} When a user is too strong for the lower end
# A set that contains user $k$ has a load of at least $\ell_k$ plus the least that its companions
# can bring. If $L_0$ is below that floor, $v_k(L_0)$ means nothing, and under MRC it may not even
# be defined. The solver then draws the chord of $v_k$ from the floor to $L_1$, and extends it down
# to $L_0$. That line is never below $v_k$ where it matters, and the second fact still holds.
# ```
#
# ### Why we must still branch on users
#
# The priced bound is too high for two separate reasons.
#
# The first is that we look at **the ends of the range**, and not at the set's own load. Narrowing
# the range cures that: the ends close in, and the sag shrinks as the square of the width.
#
# The second is that the sort **drops the constraint on the load**. It may pick any users, even if
# their loads add up to something far outside the range. The price discourages that, but it cannot
# forbid it. So this gap is still there when the range has shrunk to a single point.

# %% tags=["remove-input"]
everyone = Family(np.arange(len(ell)), k, 0, low, high)
assert math.isclose(priced(low, high, price), whole)
assert math.isclose(
    priced_bound(tiny, terms, everyone, m, 1e6 * whole).rate, 1e6 * whole, rel_tol=1e-6
)
with_a = [pair for pair in pairs if "A" in pair]
own_loads = [sum(ell[user] for user in pair) for pair in with_a]
grid = np.union1d(np.linspace(low, high, 40), own_loads)
rows = [("simple", low, high, simple(root)), ("priced, whole range", low, high, whole)]
for name, among in ("priced, single load", pairs), ("priced, single load, A taken", with_a):
    rows += [(name, load, load, least(load, load, among)[0]) for load in grid]
bounds = pd.DataFrame(rows, columns=["bound", "load_from", "load_to", "rate"])

figure, axes = plots.panels()
for index, (name, part) in enumerate(bounds[1:].groupby("bound", sort=False)):
    look = {"color": plots.colours()[index], "linestyle": ("--", "-", "-.")[index], "lw": 2}
    x = part[["load_from", "load_to"]].to_numpy().ravel()
    axes.plot(x, part.rate.repeat(2), label=name[0].upper() + name[1:], **look)
for pair, load in zip(with_a, own_loads, strict=True):
    axes.plot(load, pairs[pair], "o", color=sketch.INK)
    shift = (7, -7) if pair in ("AE", "AF") else (-6, 7) if pair == "AD" else (-8, -17)
    axes.annotate(pair, (load, pairs[pair]), shift, textcoords="offset points")
axes.axhline(pairs[winner], color=sketch.INK, linewidth=0.8, zorder=1)
axes.set(xlabel="Load, L", ylabel="Sum rate (Mbit/s)")
axes.margins(0.07)
plots.legend(axes, below=True)
peaks = bounds.groupby("bound").rate.max()
caption = (
    f"The dots are the pairs that contain A, and the thin line is the best, {pairs[winner]:.1f} "
    f"Mbit/s. Even at a single load, the priced bound reaches {peaks['priced, single load']:.1f}. "
    f"Once A is taken, it reaches only {peaks['priced, single load, A taken']:.1f}."
)
title, count = "Narrowing the range does not close the gap", "Six fixed users"
fixed = {"antennas": m, "users": len(ell), "snr_db": 0, "uplink": "mrc", "downlink": "mrt"}
example = Page({"seed": seed, "output_dir": output_dir}, "structure")  # It takes no other setting.
tables = {"structure_bounds": bounds.assign(rate=1e6 * bounds.rate)}
record = example.record(tables, units={"rate": "bit/s"})
record.show(figure, "structure_bounds", title, caption, count, csi="perfect", **fixed)

edge, price = least(low, low)
heavy, light = (max(pairs, key=lambda pair: h(pair, low, price + d)) for d in (-0.01, 0.01))
say(
    f"Look at the left edge, $L = {low:g}$. The only pair with that load is AF, and its rate is "
    f"{pairs['AF']:.1f}. But just below the best price, the sort picks {heavy}, which is too "
    f"heavy, and scores it as if the load were only {low:g}. Just above that price it picks "
    f"{light}, which is too light, and pays it for its unused allowance. Either way the bound is "
    f"{edge:.1f}, and no range is narrower than this one. What helps is to decide about A, so that "
    "the sort cannot escape to a pair without it. **That is why the search must branch on users "
    "as well.**"
)

# %% [markdown]
# ## The whole solver
#
# The real problem adds two things to the tiny one. The counts $K_1$ and $M_1$ are free, so a family
# also has a number of users and a range of antenna counts, and its bound on the rate is turned into
# a bound on the EE. And under ZF with imperfect CSI, a user's load is its estimation error,
# $\ell_k = s\gamma_k$ with $\gamma_k$ from [(23)](#eq-23). Everything else carries over.
#
# ```{prf:algorithm} The exact solver
# :nonumber:
#
# 1. Find a good selection by the sort and scan. Under MRC, also try leaving out the strongest few.
# 2. Make one family for each $K_1$, and give it the simple bound.
# 3. Take the family with the highest bound. If that is no higher than the best selection so far,
#    stop: that selection is optimal.
# 4. Find the family's priced bound. Score the set that the sort picked, and keep it if it is the
#    best so far. If the bound is now no higher than the best, discard the family and go to 3.
# 5. Take any user whose score is so high that no set without it can win. Drop any user whose score
#    is so low that no set with it can win.
# 6. Split the family where its bound is loosest: halve its range of loads, halve its range of
#    antenna counts, or branch on its strongest free user. Go to 3.
# ```
#
# ```{dropdown} How one priced bound serves many antenna counts
# The simple bound gives every user a higher signal-to-interference-plus-noise ratio (SINR) than any
# real set does, so it gains more from each added antenna. Whatever it overstates on the family's
# fewest antennas, $m$, it overstates on more. So for every $M_1 \ge m$,
#
# \begin{equation*}
# \begin{aligned}
# \text{rate}(M_1) \le{}& \text{simple}(M_1) \\
# &- \big(\text{simple}(m) - \text{priced}(m)\big).
# \end{aligned}
# \end{equation*}
# ```
#
# ````{dropdown} The package's steps 4 to 6
# ```{literalinclude} ../src/mimo_ee/search/exact/solver.py
# :pyobject: _visit
# ```
# ````
#
# The tests compare the solver with trying every set, for up to 13 users. Far beyond that, we can
# still ask whether its proofs finish, and whether Algorithm 2 ever beats it.

# %% tags=["remove-cell"]
TRIES = 4


def large_case(rng, setting, **case):
    """Whether the proof closed, the families examined, and Algorithm 2's shortfall in percent."""
    size, level = rng.integers(100, 251), rng.uniform(-10, 50)
    drawn = System(antennas=size, snr_db=level, **case, **constants(setting, System))
    dropped = Cell(users=rng.integers(100, 251), **constants(setting, Cell)).draw_gains(rng)
    proof, options = solve(drawn, dropped, "exact"), constants(setting, Learning)
    learnt = max(solve(drawn, dropped, seed=rng, **options).ee for _ in range(TRIES))
    assert learnt <= proof.upper_bound * (1 + 1e-9), "Algorithm 2 beats a proven bound"
    return proof.converged, proof.iterations, 100 * (1 - learnt / proof.ee)


def large_cases(realizations, seed, **setting):
    links, trials = list(itertools.product(("zf", "mrc"), ("zf", "mrt"))), []
    for index in counted(range(8 * math.ceil(realizations / 200)), "case"):
        (up, down), kind = links[index % 4], ("perfect", "imperfect")[index // 4 % 2]
        rng = stream(seed, index, 0)
        trials.append(large_case(rng, setting, csi=kind, uplink=up, downlink=down))
    rows = []
    for index, (up, down) in enumerate(links):
        closed, nodes, below = np.array(trials[index::4]).T
        rows.append(
            {
                "uplink": up,
                "downlink": down,
                "cases": len(closed),
                "proved": int(closed.sum()),
                "most_nodes": int(nodes.max()),
                "algorithm2_wins": int(np.sum(below < -1e-7)),
                "algorithm2_worst": max(round(below.max(), 7), 0.0),
            }
        )
    return {"exact_large": pd.DataFrame(rows)}


# %% tags=["remove-input"]
tried = page.run(large_cases, units={"algorithm2_worst": "%"})
large = tried["exact_large"]
columns = {
    "Uplink/downlink": (large.uplink + "/" + large.downlink).str.upper(),
    "Proved": large.proved.astype(str) + " of " + large.cases.astype(str),
    "Most families examined": large.most_nodes.map("{:,}".format),
    "Algorithm 2 wins": large.algorithm2_wins,
    "Its worst shortfall": large.algorithm2_worst.map(supported) + "%",
}
show_table(pd.DataFrame(columns))
say(
    f"*{tried.source}, each row has {large.cases.min():,} random cases. "
    "A case has 100 to 250 antennas, 100 to 250 users, an SNR of −10 to 50 dB, and either kind of "
    f"CSI. Algorithm 2 gets the best of {TRIES} runs.*"
)

# %% [markdown]
# ## What stays open
#
# We have not shown that the coupled cases are polynomial. Branch and bound can take exponential
# time, so beyond 12 users the solver limits its work to a few seconds. If that runs out, it returns
# the best selection found, with `converged` false. `upper_bound` is then the highest bound among
# the families left, and the optimum lies between the two. That happens, for example, under MRC/MRT
# at high SNR with 2,048 antennas and users.
#
# The proofs hold up to rounding error, for equal powers, and for the paper's rate bounds. They say
# nothing about [one frame's channel](ext_channels.ipynb), where it matters which antennas are on.
# [Which knob matters?](ext_knobs.ipynb) extends the sort and scan to freely chosen powers.
#
# ## Algorithm 2's true gap
#
# The table sums up this chapter's first figure, and adds the larger cell of Figs 12 and 13.

# %% tags=["experiment"]
from dataclasses import asdict

import pandas as pd

from mimo_ee.report.grids import RHO
from mimo_ee.study import bjornson


def in_their_cell(antennas, users, rf_chains, snr_db, **setting):
    """`true_gap` with the sizes and the powers of Figs 12 and 13."""
    theirs = asdict(bjornson.SYSTEM) | asdict(bjornson.CELL) | setting
    cell = Cell(**{name: theirs[name] for name in asdict(Cell())})
    theirs["snr_db"] = [bjornson.snr_db(rho, cell) for rho in RHO]
    del theirs["csi"]
    return true_gap(**theirs)["gap"]


def two_cells(**setting):
    both = true_gap(**setting)["gap"], in_their_cell(**setting)
    rows = [
        {
            "Cell": f"{found.antennas[0]} × {found.users[0]}",
            "Largest mean gap (%)": found["mean"].max(),
            "Worst single run (%)": found.worst.max(),
            "Runs at the optimum (%)": 100 * found.optimal_share.mean(),
            "Proofs left open": found.open_proofs.sum(),
        }
        for found in both
    ]
    return {"gap_summary": pd.DataFrame(rows)}


summary = page.run(two_cells)

# %% tags=["remove-input"]
beams = "{uplink}/{downlink}".format(**summary.parameters).upper()
show_table(
    summary["gap_summary"].map(lambda x: supported(x, limits=[100]) if isinstance(x, float) else x)
)
say(f"*Cells are antennas × users, under {beams} with both kinds of CSI. {summary.note()}.*")

# %% [markdown]
# At the paper's setting, a typical miss has the right counts, with a weaker user in a stronger
# one's place. Algorithm 2 pushes each bit's probability towards 0 or 1, and to mend that it would
# have to flip two settled bits at once. A tight RF limit leaves few places, so each miss costs
# more. But at RF 5 the rivals for a place differ more in gain, and are confused less often.
#
# So there the paper's trust in its algorithm was well placed, though
# [MRC/MRT can trap it](four_pairs.ipynb). It is [not the quickest way](../book/performance.md) to
# solve this objective. Its merit is that it needs no structure, and so carries over to problems
# that have none.
#
# ### Run it yourself
#
# Change any of this page's settings, and its first figure and its two tables become your own run.
# You may add any constant of the model, such as `shadowing_db = 3`, or any setting of Algorithm 2,
# such as `max_iterations = 500`. The worked examples keep their own cells. The table of large cases
# tries two per row for each 200 `realizations`. The last table can take a minute or two, and the
# exercises below run without it.

# %% tags=["remove-input"]
page.rerun("-p uplink mrc -p rf_chains 15,none", results, tried, summary)

# %% [markdown]
# ## Exercises
#
# ```{exercise} Who is served under MRC/MRT?
# :label: ex-structure-mrc
#
# Number the users from the strongest. Under MRC/MRT, which of them are scheduled at a low SNR, at
# a middling one, and at a very high one? Give your reasons.
# ```

# %% [markdown]
# ```{dropdown} Hint
# In [(9)](#eq-9) and [(15)](#eq-15), compare the noise with the interference at each end of the
# range. Is there any selection that has no interference at all?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-structure-mrc
# :class: dropdown
# ```
#
# At low SNR the noise outweighs the load. Users are then hardly coupled, and the strongest are
# best. As the noise fades, only the *ratios* of the gains matter. Similar users then suit each
# other, and the outliers at the top are left out. But interference caps every rate, unless a user
# is alone. So at a high enough SNR, the strongest user by itself beats any crowd.

# %% tags=["solution"]
gains = -np.sort(-Cell().draw_gains(1))
for snr in (-10, 10, 20, 30, 40, 50):
    system = System(snr_db=snr, uplink="mrc", downlink="mrt")
    ranks = solve(system, gains, "exact").users
    print(f"{snr:>3} dB: ranks {ranks[0]} to {ranks[-1]}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Solve the problem by a sort
# :label: ex-sort
#
# Write the sort and scan for ZF/ZF with perfect CSI. Score each candidate with `phi`
# ({ref}`ex-phi`). Its `x` holds the $K$ user bits, and then the $M$ antenna bits.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-sort
# :class: dropdown
# ```

# %% tags=["solution", "answer"]
import numpy as np

from mimo_ee.exercises import reference

# From the package. In the workbook, you build on your own code.
phi = reference("phi")  # (system, gains, x)


def best_ee(system, gains):
    """The highest EE of any selection, in bit/J."""
    order = np.argsort(-gains)  # you: the users, strongest first
    most = system.max_antennas  # the most that the RF chains allow
    counts = range(2, most + 1)  # you: every M1 that (42) allows
    best = 0
    for m in counts:
        for k in range(1, min(m - 1, len(gains)) + 1):
            x = np.zeros(len(gains) + system.antennas, bool)
            x[len(gains) : len(gains) + m] = True
            chosen = order[:k]  # you: the k users to serve
            x[chosen] = True
            best = max(best, phi(system, gains, x))
    return best


# %% tags=["solution", "check"]
from mimo_ee.exercises import check

check("best_ee", globals())

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Redraw Fig. 6 with your own code
# :label: ex-figure6
#
# You have now written the rate, the power, `phi` and the search. Put them to work on one curve of
# [Fig. 6](fig06_snr.ipynb): the mean EE against the SNR, with 15 RF chains and perfect CSI. Once
# the check passes, it hands your function your own `best_ee` and 40 drops, and draws what it
# returns over the book's curve.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-figure6
# :class: dropdown
# ```

# %% tags=["solution", "answer"]
import numpy as np

from mimo_ee import System


def ee_curve(best_ee, levels_db, drops):
    """The mean EE in Mbit/J at each SNR. `drops` is a list of gains."""
    curve = []
    for level in levels_db:
        # you: the paper's System, with 15 RF chains, at this SNR
        system = System(rf_chains=15, snr_db=level)
        # you: the best EE of each drop
        values = [best_ee(system, gains) for gains in drops]
        point = np.mean(values) / 1e6  # you: their mean, in Mbit/J
        curve.append(point)
    return curve


# %% tags=["solution", "check"]
from mimo_ee.exercises import check
from mimo_ee.exercises.figure import draw_your_curve

check("ee_curve", globals())
draw_your_curve(globals())

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ## What to remember
#
# - [(41)](#eq-41) sees the antennas only through their number. With ZF and perfect CSI the
#   strongest users are best, and a sort and a scan solve the problem.
# - Imperfect CSI and MRC couple the users, but only through one load. A price on that load
#   uncouples them, and gives a bound. Closing its gap takes both narrower ranges and branching.
# - A bound turns a good answer into a proven one, or says how much could be missing.
# - At the paper's setting, Algorithm 2 is very near the optimum on average, and can miss it in a
#   single run.
