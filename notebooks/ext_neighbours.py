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
# # When the cell has neighbours
#
# *Our extension.* The paper's cell is alone, and its energy efficiency (EE)
# [keeps rising](fig06_snr.ipynb) with the signal-to-noise ratio (SNR). A real cell has neighbours,
# which raise their power too. **Does the rise survive them?**

# %% tags=["parameters"]
realizations: int = None  # each of 16 cells; a re-run takes 10
seed: int = 0
output_dir: str = "results"  # gets the figure as PNG, PDF and CSV
antennas: int = 60
users: int = 50  # in each cell
rf_chains: list[int] = [15, None]  # None for no limit
snr_db: list[float] = [-10, 0, 10, 20, 30, 40, 50]
reuse: list[int] = [0, 1, 4]  # 1, 2, 4 or 16, and 0 for alone
radius_m: float = 1000  # of a disc with the area of one square
min_distance_m: float = 100
path_loss_exponent: float = 3.8
shadowing_db: float = 8

# %% tags=["remove-cell"]
from dataclasses import replace

import numpy as np
import pandas as pd

from mimo_ee.extensions import neighbours
from mimo_ee.model.bounds import net_rate, spectral_efficiency
from mimo_ee.model.efficiency import bits_per_joule
from mimo_ee.report import plots, published, sketch
from mimo_ee.report.prose import say, show_table, supported
from mimo_ee.study import bjornson

# %% tags=["remove-input"]
stored = published.table("neighbours").query("rf_chains == 60 and snr_db == 50")
ceiling = stored.set_index("reuse")["mean"] / 1e6
say(
    "It does not. At the paper's setting, [the EE levels off](#neighbours-ceiling) at "
    f"**{ceiling[1]:.0f} to {ceiling[4]:.0f} Mbit/J**, depending on how the cells reuse their "
    f"pilots ({published.sample('neighbours').realizations:,} realizations of 16 cells)."
)

# %% tags=["remove-input"]
figure, axes = sketch.canvas(5.2)
spots = 0.33 * np.exp(2.4j * np.arange(16))  # Each user's place around its station
spots[5] = 0.22 - 0.38j
for left, sets in [(0.2, 1), (5.4, 4)]:
    sites = left + 0.1j + 1.1 * (neighbours.PLACES + 0.5) @ [1, 1j]
    groups, home = neighbours.pilot_groups(sets), 5
    for index, (site, user) in enumerate(zip(sites, sites + spots, strict=True)):
        group = groups[index] ^ groups[home]  # Our cell has set A.
        tint = [sketch.BLUE, sketch.ORANGE, sketch.GREEN, sketch.GREY][group]
        sketch.box(axes, (site.real, site.imag), (1.04, 1.04), colour=tint)
        axes.text(site.real - 0.47, site.imag + 0.27, "ABCD"[group], size=11, color=sketch.INK)
        ours = index == home
        axes.plot(site.real, site.imag, "^", color=sketch.INK if ours else "0.5", ms=7 + 7 * ours)
        if group == 0:
            colour, path = sketch.BLUE if ours else sketch.RED, np.array([user, sites[home]])
            width = 3 if ours else 1.8 / abs(user - sites[home])
            axes.plot(
                path.real,
                path.imag,
                "o-",
                color=colour,
                lw=width,
                markevery=[0],
                zorder=1 + ours / 2,
            )
    axes.text(left + 2.2, 4.75, f"Reuse {sets}", size=15, weight="bold", ha="center")
sketch.show(
    figure,
    "Cells that share pilots",
    "A station learns its users' channels from pilots, known signals that they send. Each letter "
    "is a set of pilots. Our station, the black triangle, listens for its own user (blue), but one "
    "user in each of the other A cells sends the very same pilot. With four sets, or reuse 4, "
    "those users are fewer and farther away, and the pilots must be four times as long.",
)

# %% [markdown]
# A frame has room for only so many different pilots, so cells must reuse them. A station then
# cannot tell its own user from the others with that pilot, and its beam points partly at them. This
# is *pilot contamination* {cite:p}`marzetta2010`.
#
# ## What the station learns
#
# Each cell has $M$ antennas on, and serves $K$ users. The SNR $s = p/\sigma^2$ is transmit power
# over noise power. Let $\beta_{jlk}$ be the gain between station $j$ and user $k$ of cell $l$, and
# $\mathcal P_j$ the cells that use $j$'s pilots, $j$ included. A pilot is $\tau K$ symbols long,
# and reuse 4 multiplies $\tau$ by four.
#
# On pilot $k$, station $j$ hears the *sum* of those users' channels. That is one Gaussian channel,
# with the gain $S = \sum_{l\in\mathcal P_j}\beta_{jlk}$, so
# [the estimation chapter](sec3b_estimation.ipynb) applies to it. Its estimate has the variance
# [(25)](#eq-25), with $S$ for $\beta_k$. The best guess at one user's channel is its share
# $\beta_{jlk}/S$ of that estimate, which has the variance
#
# \begin{equation*}
# \hat\beta_{jlk} = \frac{\tau Ks\,\beta_{jlk}^2}{\tau Ks\,S + 1}.
# \end{equation*}
#
# For a cell with other pilots, the station makes no estimate, so $\hat\beta_{jlk} = 0$. Either way
# the error has the variance $\gamma_{jlk} = \beta_{jlk} - \hat\beta_{jlk}$.
#
# ## The bounds with neighbours
#
# Zero forcing (ZF) builds a beam that passes the estimate of user $k$'s channel, and cancels the
# cell's other estimates. But the estimates on one pilot are all shares of one vector. So the beam
# also passes everyone who sends that pilot, with the same array gain $n = M - K$, and each arrives
# with the power $n\hat\beta_{jlk}$. The errors leak through as before, now from every user of every
# cell. The steps that led to [(27)](#eq-27) then give the uplink's
# signal-to-interference-plus-noise ratio (SINR):
#
# \begin{equation*}
# \text{SINR}_{jk}^\text{ul} = \frac{n\,\hat\beta_{jjk}}
# {n\sum_{l\ne j}\hat\beta_{jlk} + \sum_{l,i}\gamma_{jli} + 1/s}.
# \end{equation*}
#
# On the downlink the paths are reversed. Each station that shares the pilot aims a beam at our user
# by mistake, and all $K$ beams of every station leak through its error. Here we scale each beam by
# a constant, so that its power is one on average and not in every frame. Then
#
# \begin{equation*}
# \text{SINR}_{jk}^\text{dl} = \frac{n\,\hat\beta_{jjk}}
# {n\sum_{l\ne j}\hat\beta_{ljk} + K\sum_l\gamma_{ljk} + 1/s}.
# \end{equation*}
#
# The rate is at least $\log_2(1 + \text{SINR})$. With one cell, the first sum is empty and the
# second keeps only the cell's own errors, which leaves [(27)](#eq-27) and [(31)](#eq-31).
#
# Neighbours put two ceilings on the SINR. More antennas cannot beat the first sum, which grows with
# $n$ as the signal does. More power beats neither sum. In a lone cell, more pilot power shrinks
# every error. Here it cannot separate two users on one pilot, or reveal a channel that nobody
# estimates.
#
# ## Two checks
#
# **A simulation.** We draw the channels of three small cells, send their pilots, and build ZF beams
# from what arrives. The SINRs that we measure use none of our variances, and should equal the
# formulas but for sampling noise.

# %%
import numpy as np

from mimo_ee import Cell, System
from mimo_ee.extensions import neighbours
from mimo_ee.model.bounds import rate_bounds

rng = np.random.default_rng(0)
system = System(antennas=12, snr_db=50, csi="imperfect")
gains = neighbours.draw_network(Cell(users=3), rng)[:3, :3]  # j, l, k
groups = np.array([0, 0, 1])  # Two of the cells share their pilots.

formula = neighbours.sinr_bounds(system, gains, groups, 12)
measured = neighbours.simulated_sinr(system, gains, groups, 4000, rng)
print(f"Largest gap: {abs(np.divide(formula, measured) - 1).max():.0%}")

alone = neighbours.sinr_bounds(system, gains[:1, :1], groups[:1], 12)
paper = np.exp2(rate_bounds(system, gains[:1, 0], 12)) - 1
print("Alone, they are (27) and (31):", np.allclose(alone, paper))

# %% [markdown]
# **An earlier study.** {cite:t}`bjornson2015`, whose power model the paper uses, found the best
# design for square cells in which weak users get more power. Our tests recover their three optima
# from their own SINR formula. That checks our pilot patterns, frame and power, but not our bounds.
# So we also put our uplink bound into their designs, for both links.

# %% tags=["remove-input"]
THEIRS = {1: (141, 53, 0.2005, 3.6136), 2: (136, 48, 0.2471, 6.2791), 4: (123, 40, 0.2758, 7.5677)}


def in_their_design(sets, on, served, rho, drops=40):
    """Our Mbit/J in 500 m squares, with power ρ/β: at the mean gains, and then on drawn users."""
    cell = replace(bjornson.CELL, users=served, radius_m=500 / np.sqrt(np.pi))
    drawn = np.array([neighbours.draw_network(cell, rng) for _ in range(drops)])
    drawn = np.take_along_axis(drawn, np.argsort(rng.random((drops, 1, 16, served))), axis=-1)
    own, groups = np.einsum("djjk->djk", drawn), neighbours.pilot_groups(sets)
    at_home = replace(bjornson.SYSTEM, snr_db=10 * np.log10(rho))
    sending = replace(at_home, snr_db=10 * np.log10(np.mean(rho / own)))  # Reuse costs no flops.
    relative = drawn / own[:, None]
    at_the_mean = relative.mean(axis=(0, 3), keepdims=True).repeat(served, axis=3)
    for networks in at_the_mean, relative:
        sinr = [neighbours.sinr_bounds(at_home, one, groups, on).uplink for one in networks]
        bits = served * spectral_efficiency(np.array(sinr)).mean()
        rate = net_rate(neighbours.with_pilots_for(at_home, groups), served, bits, bits)
        yield bits_per_joule(sending, on, served, rate) / 1e6


rows = [
    [sets, on, served, *(f"{one:.1f}" for one in (ee, *in_their_design(sets, on, served, rho)))]
    for sets, (on, served, rho, ee) in THEIRS.items()
]
columns = ["Their EE (Mbit/J)", "Our bound, at the mean interference", "Our bound, on drawn users"]
show_table(pd.DataFrame(rows, columns=["Reuse", "M", "K", *columns]))

# %% [markdown]
# Ours is the higher, and the two are close only where contamination is slight. There are two main
# reasons.
#
# - **The formulas differ.** Take the ratio of an interfering user's gain at our station to its gain
#   at its own. Their pilot contamination grows with this small ratio, and ours with its square,
#   which the simulation confirms. Apart from that and a small noise term, a test finds the formulas
#   identical. This gives most of the step to the middle column. The rest is that our cell has 15
#   neighbours, and theirs 24.
# - **We average rates over the users' positions,** here on 40 realizations, where they put the mean
#   interference into the formula. That gives the step to the last column.
#
# Their cells and powers differ from those below, so the Mbit/J do too.
#
# (neighbours-ceiling)=
# ## The rise stops
#
# We take the 16 squares of the picture, and wrap the edges around so that every cell is surrounded.
# Each has the area and the users of the paper's cell, and each user is served by its strongest
# station.
# Every cell serves its $K_1$ strongest users with $M_1$ antennas, on pilots in random order. For
# each realization, or random drop of the users, we try every pair $(M_1, K_1)$ and keep the best.
# "RF 15" means 15 radio-frequency chains, so at most 15 active antennas.

# %% tags=["experiment"]
import pandas as pd

from mimo_ee import Cell, System
from mimo_ee.extensions import neighbours
from mimo_ee.pages import Page, constant_kinds, constants
from mimo_ee.study.statistics import mean, shortfall_percent

CASE = ["reuse", "rf_chains", "snr_db"]
COUNTS = ["selected_antennas", "selected_users"]
ENDS = ["mean", "low", "high", "lost", "lost_low", "lost_high"]


def experiment(antennas, users, realizations, seed, **setting):
    """Average the drops, and compare each limit with the loosest."""
    runs = neighbours.best_counts(
        System(antennas=antennas, **constants(setting, System)),
        Cell(users=users, **constants(setting, Cell)),
        *(setting[name] for name in CASE),
        realizations,
        seed,
    )
    ee = runs.pivot(index="drop", columns=CASE, values="ee")
    loosest, rows = runs.rf_chains.max(), []
    for (sets, limit, snr), found in ee.items():
        lost = shortfall_percent(found, ee[sets, loosest, snr])
        rows.append([sets, limit, snr, *mean(found), *lost])
    table = pd.DataFrame(rows, columns=CASE + ENDS).sort_values(CASE)
    table = table.join(runs.groupby(CASE)[COUNTS].mean(), on=CASE)
    return {"neighbours": table.assign(antennas=antennas, users=users)}


takes = ["realizations", "antennas", "users", *CASE, *constant_kinds()]
takes.remove("pilots")  # Only the scheduled users send them here.
page = Page(globals(), "ext_neighbours", takes)
results = page.run(experiment, units={"mean": "bit/J"}, quick=10)

# %% tags=["remove-input"]
table, behind = results["neighbours"], results.behind("neighbours")
limits = sorted(set(table.rf_chains), reverse=True)
limit_name = {limit: plots.label("rf_chains", limit, table.antennas.max()) for limit in limits}
case_name = {sets: f"Reuse {sets}" if sets else "Alone" for sets in (0, 1, 4, 2, 16)}

figure, panels = plots.panels(1 + (len(limits) > 1), height=4, sharex=True)
upper, lower = np.ravel(panels)[[0, -1]]
if upper is not lower:
    upper.get_gridspec().set_height_ratios([2, 1])
for (sets, limit), curve in table.groupby(["reuse", "rf_chains"]):
    look, rank = plots.style(list(case_name).index(sets)), limits.index(limit)
    look["markerfacecolor"] = "none" if rank else look["color"]
    look["markersize"] -= 2
    dashes = (0, (4, 1.5, *[1, 1.5] * (rank - 1))) if rank else "-"
    name = f"{case_name[sets]}, {limit_name[limit]}"
    upper.plot(curve.snr_db, curve["mean"] / 1e6, ls=dashes, label=name, **look)
    plots.intervals(upper, curve.snr_db, curve.low / 1e6, curve.high / 1e6, look)
    if rank:
        lower.plot(curve.snr_db, curve.lost, ls=dashes, **look)
        plots.intervals(lower, curve.snr_db, curve.lost_low, curve.lost_high, look)
if behind is not None:
    for sets, curve in behind[behind.rf_chains == behind.antennas].groupby("reuse"):
        grey = {"color": plots.GREY, "alpha": 0.6, "linewidth": 3, "zorder": 1, "gid": "stored"}
        grey["marker"] = plots.style(list(case_name).index(sets))["marker"]
        name = f"Stored: {case_name[sets].lower()}, no RF limit"
        upper.plot(curve.snr_db, curve["mean"] / 1e6, label=name, **grey)
lower.set(xlabel=plots.AXIS_LABELS["snr_db"], ylabel="Lost to the limit (%)", ylim=(0, None))
upper.set(ylabel=plots.EE)
plots.legend(upper)

caption = "The EE of the whole network, with imperfect CSI."
if upper is not lower:
    caption += " The lower panel shows what is lost with fewer RF chains."
if results.stored:
    ends = table[table.rf_chains == limits[0]].groupby("reuse")["mean"].last() / 1e6
    caption += (
        f" With neighbours the EE levels off from about 30 dB, at {ends[1]:.0f} Mbit/J with reuse "
        f"1 and {ends[4]:.0f} Mbit/J with reuse 4. Alone, it keeps rising."
    )
results.show(figure, "neighbours", "EE with and without neighbours", caption)

# %% tags=["remove-input"]
top = table[table.snr_db == table.snr_db.max()].set_index(["rf_chains", "reuse"])
free = top.loc[limits[0]]
shown = {
    "Cells": free.index.map(case_name),
    "EE (Mbit/J)": [supported(*ends) for ends in free[["mean", "low", "high"]].to_numpy() / 1e6],
    "Antennas on per cell": free.selected_antennas.map("{:.0f}".format),
    "Users per cell": free.selected_users.map("{:.0f}".format),
}
if len(limits) > 1:
    shown[f"Lost with {limit_name[limits[-1]]}"] = top.loc[limits[-1]].lost.map("{:.0f}%".format)
say(
    f"{results.source}, at {plots.label('snr_db', free.snr_db.max())} with {limit_name[limits[0]]}:"
)
show_table(pd.DataFrame(shown))

# %% [markdown]
# ## Which findings survive?
#
# This section is about the stored study, at the paper's setting.
#
# - **"EE keeps rising with SNR" does not.** It levels off, with either reuse. Our verdict on
#   [claim 10](#claim-10) stays, because the paper speaks of one cell.
# - **At high SNR, an RF limit matters far less than in a lone cell.** The table's last column shows
#   that 15 chains are nearly enough.
# - **At low SNR the limit still costs most**, in percent. There the network is noise-limited.
# - **It still pays to leave antennas off and users waiting.** At high SNR the best design leaves
#   many more of both than in a lone cell.

# %% tags=["remove-input"]
say(
    f"Reuse 4 raises the ceiling by {ceiling[4] / ceiling[1] - 1:.0%} over reuse 1. It cannot "
    "remove it, because the neighbours' data interfere whatever their pilots. The command below "
    "tries reuse 16, where no two cells share a pilot. At low SNR, reuse 4 even beats the lone "
    "cell, but only because its pilots are longer and carry more energy. A lone cell with such "
    "pilots would do better still."
)

# %% [markdown]
# These are not proven optima. All cells share one $(M_1, K_1)$ and serve their strongest users at
# equal powers. Stations that chose their users together, or steered their beams away from each
# other's, could do better. Our lone cell also differs from Fig. 7's: it is square, and has no user
# that would prefer another station. We have not tried the book's other findings with neighbours.

# %% tags=["remove-input"]
page.rerun("-p reuse 1,16 -p snr_db 10,30,50")

# %% [markdown]
# ## What to remember
#
# - Users who share a pilot share a beam. Under ZF, more antennas cannot separate them.
# - When every cell raises its power, interference rises with the signal, and the EE levels off.
# - With neighbours, the best design at high SNR is smaller, and a few RF chains go further.
