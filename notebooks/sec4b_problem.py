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
# # The selection problem
#
# *Section IV-B of the paper.* One more user adds a stream of bits, but takes a dimension from
# everyone else. One more antenna adds a dimension, but costs about a watt. **Where is the balance,
# and what does a shortage of radio-frequency (RF) chains do to it?**
#
# We divide the rate by the power to get the *energy efficiency* (EE), in bits per joule, and then
# state the paper's problem.

# %% tags=["parameters"]
seed: int = 0
output_dir: str = "results"  # gets each figure as PNG, PDF and CSV
antennas: int = 60
users: int = 50
rf_chains: int = 15  # none for no limit
snr_db: float = 20
uplink: str = "zf"  # or "mrc"
downlink: str = "zf"  # or "mrt"
csi: str = "perfect"  # or "imperfect"

# %% tags=["remove-cell"]
from mimo_ee.pages import Page, constant_kinds
from mimo_ee.report import plots, sketch
from mimo_ee.report.prose import say

takes = ["antennas", "users", "rf_chains", "snr_db", "uplink", "downlink", "csi"]
page = Page(globals(), "sec4b_problem", [*takes, *constant_kinds()])

# %% [markdown]
# ## A selection is a row of bits
#
# Antennas are cheap, and RF chains are not. So a base station may have $M$ antennas but only
# $N_\text{RF}$ chains, with switches that connect the chains to any antennas it likes. It chooses
# which antennas to switch on, which is *antenna selection*, and which of its $K$ users to serve,
# which is *user scheduling*. Each choice is a yes or a no, so one row of bits records them all.

# %% tags=["remove-input"]
figure, axes = sketch.canvas(5.2)
places = [1.5, 2.7, 3.9, 5.6, 6.8, 8.0, 9.2]
chains = iter([6.0, 7.4, 8.8])
for index, (place, bit) in enumerate(zip(places, [1, 0, 1, 1, 1, 0, 1], strict=True)):
    colour = (sketch.BLUE if index < 3 else sketch.ORANGE) if bit else sketch.GREY
    look = {"color": colour, "markerfacecolor": colour if bit else "w", "markeredgewidth": 2}
    axes.plot(place, 3.2, "o" if index < 3 else "v", markersize=24, zorder=3, **look)
    sketch.box(axes, (place, 4.4), (1.05, 0.9), colour=colour)
    axes.text(place, 4.37, bit, ha="center", va="center", size=20)
    if index < 3:
        axes.text(place, 2.4, "served" if bit else "idle", ha="center", size=14)
        continue
    axes.plot([place, place], [3, 2.4], color=colour, linewidth=2)
    if bit:
        chain = next(chains)
        axes.plot([place, chain], [2.4, 1.8], color=colour, linewidth=2)
        sketch.box(axes, (chain, 1.45), (1.2, 0.7), "RF", colour)
axes.text(0.05, 4.37, r"$\mathbf{x}$ =", va="center", size=18)
axes.text(2.7, 0.35, "$K_1$ = 2 of 3 users", ha="center", size=15)
axes.text(7.4, 0.35, "$M_1$ = 3 of 4 antennas", ha="center", size=15)
caption = (
    "A tiny cell with three users, four antennas and three RF chains. The users' bits come first, "
    "then the antennas'. An antenna can be on only if it has a chain."
)
sketch.show(figure, "One selection", caption)

# %% [markdown]
# We call this vector $\mathbf x$. (From here on $\mathbf x$ no longer means the data symbols.) It
# has $N = K + M$ entries, and the numbers of scheduled users and of active antennas are
#
# \begin{equation*}
# K_1 = \sum_{i=1}^{K} x_i, \qquad M_1 = \sum_{i=K+1}^{N} x_i .
# \end{equation*}
#
# (see-hill)=
# ## The efficiency is a hill
#
# We drop users at random in a cell, and ask `solve` for the best selection, with and without the
# limit on RF chains. Its `"exact"` method is ours, and [a later chapter](structure.ipynb) explains
# it.
#
# The map shows the EE for each pair of counts $M_1$ and $K_1$. Each point serves the $K_1$
# strongest users. That is the best choice under zero forcing (ZF) with perfect channel state
# information (CSI), and a guess otherwise.

# %%
from dataclasses import replace

from mimo_ee import Cell, System, solve
from mimo_ee.pages import constants

added = constants(globals())
limited = System(
    antennas=antennas,
    rf_chains=rf_chains,
    snr_db=snr_db,
    csi=csi,
    uplink=uplink,
    downlink=downlink,
    **constants(added, System),
)
free = replace(limited, rf_chains=None)
cell = Cell(users=users, **constants(added, Cell))
gains = cell.draw_gains(seed)  # K path gains

best = {
    "RF limit": solve(limited, gains, method="exact"),
    "No limit": solve(free, gains, method="exact"),
}

# %% tags=["remove-input"]
import numpy as np
import pandas as pd

from mimo_ee import energy_efficiency

order = np.argsort(-gains)
rows = [
    (m, k, energy_efficiency(free, gains, order[:k], m))
    for m in range(2, antennas + 1)
    for k in range(1, min(m - 1, users, free.max_users) + 1)
]
surface = pd.DataFrame(rows, columns=["antennas", "users", "ee"])
grid = surface.pivot(index="users", columns="antennas", values="ee") / 1e6

figure, (above, side) = plots.panels(2, height=3.8, sharex=True, height_ratios=[5, 3])
mesh = above.pcolormesh(grid.columns, grid.index, grid, cmap="viridis", rasterized=True)
figure.colorbar(mesh, ax=above, label=plots.EE)
if min(grid.shape) > 1:
    above.contour(grid.columns, grid.index, grid, 10, colors="w", linewidths=0.6)
side.plot(grid.columns, grid.max(), linewidth=2.5)
for (name, result), marker, size in zip(best.items(), "o*", (11, 17), strict=True):
    look = {"marker": marker, "color": "w", "mec": "k", "ms": size, "linestyle": ""}
    found = "the optimum" if result.converged else "the best found"
    above.plot(len(result.antennas), len(result.users), label=f"{name}: {found}", **look)
    side.plot(len(result.antennas), result.ee / 1e6, **look)
for axes in (above, side):
    axes.axvline(limited.max_antennas + 0.5, color="k", linestyle="--", zorder=1.5)
above.set(ylabel="Scheduled users, K₁")
above.grid(False)
above.legend(loc="upper left", fontsize="small", framealpha=1)
side.set(xlabel="Active antennas, M₁", ylabel="Best EE (Mbit/J)", ylim=(0, 1.15 * grid.max().max()))
caption = (
    "The hill from above, and from the side. The blank part has too many users for its antennas, "
    "and the RF limit rules out everything to the right of the dashes."
)
record = page.record({"surface": surface}, [limited, cell])
record.show(figure, "surface", "The EE's hill", caption, "One drop", antennas=antennas, users=users)

# %% tags=["remove-input"]
bound, unbound = best.values()
cost = max(1 - bound.ee / unbound.ee, 0)
short = limited.max_antennas < len(unbound.antennas)
say(
    f"With no limit, the best selection uses **{len(unbound.antennas)} of the {antennas} "
    f"antennas** and serves **{len(unbound.users)} of the {users} users**. "
    + (f"Having only {limited.max_antennas} RF chains costs {cost:.1%} of its EE." if short else "")
    + ("" if bound.converged and unbound.converged else " The solver stopped short of a proof.")
)

# %% [markdown]
# **Move to the right**, adding antennas. The rate grows only as the logarithm of $M_1 - K_1$, while
# the power grows in proportion to $M_1$, so in the end the power wins, though the top of the hill
# is broad. A limit on RF chains costs nothing once it is past the peak, which is the idea behind
# [Figs 9–11](fig09_rf_chains.ipynb).
#
# **Move upwards**, adding users. Each one brings a stream of bits. But under ZF it also lowers
# everyone's beamforming gain $M_1 - K_1$, and near the diagonal little is left.
#
# (bits-per-joule)=
# ## Bits per joule
#
# Let $\mathcal M$ be the set of all $M$ antennas, and $\mathcal K$ that of all $K$ users. Suppose
# first that we use them all. The EE is the sum rate in bit/s over the power [(32)](#eq-32) in
# watts:
#
# (eq-38)=
# \begin{equation*}
# \text{EE}(\mathcal M, \mathcal K) =
# \frac{\tilde R(\mathcal M, \mathcal K)}{c + dM + f\tilde R(\mathcal M, \mathcal K)}.
# \tag{38}
# \end{equation*}
#
# The rate $\tilde R$ is the bound [(17)](#eq-17). For ZF on both links, with perfect CSI, it is
#
# (eq-39)=
# \begin{equation*}
# \tilde R(\mathcal M, \mathcal K) =
# a\sum_{k=1}^K \tilde R_k^\text{ZF,ul} + b\sum_{k=1}^K \tilde R_k^\text{ZF,dl}.
# \tag{39}
# \end{equation*}
#
# The terms are the bounds [(10)](#eq-10) and [(16)](#eq-16), and $a$ and $b$ are the data symbols
# per second from [(18)](#eq-18) and [(19)](#eq-19). Any other pair of bounds can take their place.
# Here is the selection in the first picture, which uses three antennas and two users.

# %%
import numpy as np

from mimo_ee import energy_efficiency
from mimo_ee.model import bounds, power

tiny = System(antennas=4, rf_chains=3)  # 20 dB, ZF/ZF, perfect CSI
beta = np.array([0.5, 0.01, 0.1])  # The three users' gains
m, k, served = 3, 2, [0, 2]

up = down = np.log2(1 + tiny.snr * (m - k) * beta[served])  # k rates
a, b = bounds.data_bandwidths(tiny, k)  # Hz
rate = a * up.sum() + b * down.sum()  # (39), bit/s
ee = rate / power.total_power(tiny, m, k, rate)  # (38), bit/J

agrees = np.isclose(ee, energy_efficiency(tiny, beta, served, m))
print(f"{ee / 1e6:.2f} Mbit/J. The package agrees: {agrees}")

# %% [markdown]
# :::{dropdown} The package's `bits_per_joule`
# (src-bits_per_joule)=
# ```{literalinclude} ../src/mimo_ee/model/efficiency.py
# :pyobject: bits_per_joule
# ```
# :::
#
# The rate appears twice in [(38)](#eq-38), but only once in its reciprocal:
#
# \begin{equation*}
# \frac{1}{\text{EE}} = \frac{c + dM}{\tilde R} + f .
# \end{equation*}
#
# Each bit costs its share of the *standing power* $c + dM$, plus $f$. So EE rises with the rate,
# and a lower bound on the rate gives a lower bound on EE.
#
# ## The problem
#
# The base station picks a subset $\mathcal M_1$ of its antennas and a subset $\mathcal K_1$ of its
# users. With $|\cdot|$ for the size of a set, its task is
#
# (eq-40)=
# \begin{equation*}
# \begin{aligned}
# \underset{\mathcal M_1\subseteq\mathcal M,\ \mathcal K_1\subseteq\mathcal K}{\text{maximize}}
# \quad & \text{EE}(\mathcal M_1, \mathcal K_1) \\
# \text{subject to}\quad & |\mathcal M_1| \le N_\text{RF}, \\
# & |\mathcal K_1| \le |\mathcal M_1| - 1 .
# \end{aligned}
# \tag{40}
# \end{equation*}
#
# The first constraint is the hardware. The second is the condition under which the ZF bounds hold.
# The two choices must be made together: the hill's ridge runs at a slant, so the best number of
# users depends on the number of antennas.
#
# The paper's algorithms work on the bits $\mathbf x$, so we write the EE in terms of them. Put the
# counts $K_1$ and $M_1$ into the ZF bounds, and multiply each gain $\beta_k$ by $x_k$. An idle user
# then adds $\log_2 1 = 0$, so the sum can run over everyone. With the transmit power $p$ and the
# noise power $\sigma^2$, the EE of the selection is
#
# (eq-41)=
# \begin{equation*}
# \begin{gathered}
# \phi(\mathbf x) = \frac{\tilde R(\mathbf x)}{c + dM_1 + f\tilde R(\mathbf x)}, \\
# \tilde R(\mathbf x) = (a + b)\sum_{k=1}^K \log_2(1 + x_k s_k), \\
# s_k = \frac{p\,(M_1 - K_1)\,\beta_k}{\sigma^2}.
# \end{gathered}
# \tag{41}
# \end{equation*}
#
# Here $s_k$ is user $k$'s received signal-to-noise ratio, as in [(10)](#eq-10). In $a$, $b$, $c$
# and $d$ too, we use the selected counts $M_1$ and $K_1$.
#
# In these terms, problem [(40)](#eq-40) is
#
# (eq-42)=
# \begin{equation*}
# \begin{aligned}
# \text{maximize}\quad & \phi(\mathbf x) \\
# \text{subject to}\quad & \sum_{i=K+1}^N x_i \le N_\text{RF}, \\
# & \sum_{i=1}^K x_i \le \sum_{i=K+1}^N x_i - 1, \\
# & x_i \in \{0, 1\},\ i = 1, \dots, N .
# \end{aligned}
# \tag{42}
# \end{equation*}
#
# A vector that meets the constraints is *feasible*. We add two small conditions: someone must be
# served, and the pilots must fit the frame.
#
# ```{dropdown} Where we depart from the paper's print
# The paper writes [(41)](#eq-41) as one fraction, with one sum for each link. The two sums are
# equal, because both links have the same power $p$.
#
# It prints $dM$ there, and keeps $M$ and $K$ inside $a$, $b$, $c$ and $d$. Then an idle antenna
# would draw as much as an active one, and switching it off could never help.
# [Readings and errata](readings.ipynb) shows that the paper's own results need the selected counts.
#
# In the paper, the last line of [(42)](#eq-42) stops at $K$, which is a slip.
# ```

# %% [markdown] tags=["side-road"]
# **Side road: solving the tiny cell by trying everything**
#
# The tiny cell has only $2^7$ vectors, so we can solve [(42)](#eq-42) by trying them all. The
# package's `Objective` is $\phi$, for a whole batch of vectors at once.

# %% tags=["side-road"]
from itertools import product

from mimo_ee.model.efficiency import Objective

every = np.array(list(product([0, 1], repeat=7)))  # 128 × 7
k1, m1 = every[:, :3].sum(axis=1), every[:, 3:].sum(axis=1)
feasible = every[(m1 <= 3) & (k1 <= m1 - 1) & (k1 >= 1)]  # (42)
values = Objective(tiny, beta)(feasible)  # (41), one per row

agrees = np.isclose(values.max(), solve(tiny, beta, "exact").ee)
print(f"{len(feasible)} of {len(every)} vectors are feasible.")
print(f"The best has {values.max() / 1e6:.2f} Mbit/J.", end=" ")
print(f"The package agrees: {agrees}")

# %% [markdown] tags=["side-road"]
# :::{dropdown} The package's `Objective` and `violation`
# (src-objective)=
# ```{literalinclude} ../src/mimo_ee/model/efficiency.py
# :pyobject: Objective.__call__
# :dedent:
# ```
#
# `violation` counts the antennas and users by which a vector misses being feasible.
# [Algorithm 2](sec5b_algorithm2.ipynb) steers by it. `max_users` is the most that both the chains
# and the frame allow.
#
# (src-violation)=
# ```{literalinclude} ../src/mimo_ee/model/efficiency.py
# :pyobject: violation
# ```
# :::

# %% [markdown]
# ## Too many selections to try
#
# For each number $m$ of antennas, there are $\binom Mm$ ways to choose them, and we may serve any
# $k < m$ users. So the number of feasible vectors is
#
# \begin{equation*}
# \sum_{m=2}^{N_\text{RF}}\binom Mm \sum_{k=1}^{m-1}\binom Kk .
# \end{equation*}

# %%
from decimal import Decimal  # The count can be too large for a float.

from mimo_ee.search.exhaustive import feasible_count

count = Decimal(feasible_count(limited, users))
years = count / (10**9 * 3600 * 24 * 365)
print(f"The cell of the map has {count:.1e} feasible vectors.")
print(f"Trying a billion per second would take {years:.1e} years.")

# %% [markdown]
# The paper calls the problem NP-hard, which would mean that no method is likely to solve every
# instance in polynomial time, and it turns to a random search. It gives no proof, and a large count
# is not one: a road map holds very many routes, yet the shortest is easy to find. Indeed, `solve`
# found the top of the hill without trying them all. You can [see how](#sort-and-scan) now, or first
# follow the paper for two chapters.
#
# Notice also what [(42)](#eq-42) leaves out: it never asks that every user get a turn.
# [The chapter on equal service](ext_fairness.ipynb) adds that demand.
#
# ## Exercises

# %% [markdown]
# ```{exercise} Write the objective
# :label: ex-phi
#
# Write $\phi(\mathbf x)$ of [(41)](#eq-41) for one feasible vector. Its bits may be 0 and 1, or
# `False` and `True`. Build it on `zf_rate` ({ref}`ex-zf-rate`) and `total_power` ({ref}`ex-power`).
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-phi
# :class: dropdown
# ```
#
# Only the selected counts $M_1$ and $K_1$ appear, in the rate and in the power alike.

# %% tags=["solution", "answer"]
import numpy as np

from mimo_ee.exercises import reference
from mimo_ee.model.bounds import data_bandwidths

# From the package. In the workbook, you build on your own code.
zf_rate = reference("zf_rate")  # (snr_db, antennas, users, gain)
total_power = reference("total_power")  # (system, antennas, users, rate)


def phi(system, gains, x):
    """(41) in bit/J. x holds the K user bits, then the M antenna bits."""
    x = np.asarray(x, dtype=bool)
    served, active = x[: len(gains)], x[len(gains) :]
    k1, m1 = served.sum(), active.sum()
    a, b = data_bandwidths(system, k1)  # Hz, uplink and downlink
    # you: each served user's bit/s/Hz, at system.snr_db
    per_hz = zf_rate(system.snr_db, m1, k1, gains[served])
    rate = (a + b) * per_hz.sum()  # you: the sum rate in bit/s
    return rate / total_power(system, m1, k1, rate)  # you: bit/J


# %% tags=["solution", "check"]
from mimo_ee.exercises import check

check("phi", globals())

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Cheaper chains
# :label: ex-cheap-chains
#
# Suppose that an RF chain drew 0.2 W in place of 1 W. Which way does the top of the hill move? Does
# a limit on the chains then cost more, or less?
# ```

# %% [markdown]
# ```{dropdown} Hint
# In $1/\text{EE} = (c + dM_1)/\tilde R + f$, compare the percentages by which one more antenna
# raises the top and the bottom of the fraction.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-cheap-chains
# :class: dropdown
# ```
#
# An antenna is worth adding while it raises the rate by a larger percentage than it raises the
# standing power $c + dM_1$. A cheaper chain lowers the second percentage, so the optimum moves to
# more antennas, if there are any left. The added dimensions make room for more users. A limit on
# RF chains then binds harder.

# %% tags=["solution"]
for factor in (1, 0.2):
    trial = replace(free, antenna_power_w=factor * free.antenna_power_w)
    result = solve(trial, gains, method="exact")
    held = solve(replace(trial, rf_chains=rf_chains), gains, "exact")
    sizes = f"{len(result.antennas)} antennas, {len(result.users)} users"
    print(f"{trial.antenna_power_w:g} W per chain: {sizes};", end=" ")
    print(f"the limit costs {abs(1 - held.ee / result.ee):.0%}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Dearer bits
# :label: ex-per-bit
#
# Suppose that decoding took a hundred times the energy. Which way does the top of the hill move
# now? What is the most that EE could ever be?
# ```

# %% [markdown]
# ```{dropdown} Hint
# Decoding is part of $f$. Write down the difference in $1/\text{EE}$ between two selections.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-per-bit
# :class: dropdown
# ```
#
# It does not move. In $1/\text{EE} = (c + dM_1)/\tilde R + f$, the energy per bit adds the same
# constant to every selection, so their order is unchanged. EE falls, and it can never exceed
# $1/f$, however high the rate.

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Which antennas?
# :label: ex-which-antennas
#
# Does it matter *which* antennas are on? Answer first for [(41)](#eq-41), and then for a base
# station that knows this frame's channel.
# ```

# %% [markdown]
# ```{dropdown} Hint
# Find every place where an antenna's bit enters [(41)](#eq-41). What were the rates averaged over?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-which-antennas
# :class: dropdown
# ```
#
# Not to [(41)](#eq-41). Its rates are averages over the fading, and every antenna has the same
# statistics. In one frame, though, some antennas happen to hear the scheduled users better, or to
# separate them better. A base station that knows $\mathbf G$ and can switch in every frame can
# gain from that. It is a different problem, which [has its own chapter](ext_channels.ipynb).

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ## What to remember
#
# - EE is the sum rate over the total power, [(38)](#eq-38), in bit/J.
# - A selection is a vector of bits, users first. The task [(42)](#eq-42) is to maximize
#   $\phi(\mathbf x)$ with at most $N_\text{RF}$ antennas, and fewer users than antennas.
# - The rate grows as the logarithm of the antennas and the power in proportion to them, so EE is a
#   hill. The best selection can leave antennas off and users out.
# - At the paper's size there are far too many vectors to try.
#
# Next: [the paper's way to search, by learning](sec5a_algorithm1.ipynb), or go straight to
# [the optimum](#sort-and-scan).
