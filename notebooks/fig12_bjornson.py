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
# # Figs 12–13: against Björnson et al.
#
# *Section VI-D.* An earlier design, by {cite:t}`bjornson2015`, also maximizes energy
# efficiency (EE), but it picks its users at random and gives them all the same rate. **How much is
# gained by choosing whom to serve, and who pays for it?**

# %% tags=["parameters"]
realizations: int = None  # drops per point; a re-run takes 200
slow_realizations: int = 500  # the most drops for the unequal powers
seed: int = 0
output_dir: str = "results"  # gets each figure's PNG, PDF and CSV
antennas: int = 220
users: int = 150
rf_chains: int = None  # None for no limit
rho: list[float] = [0.05, 0.3, 0.5, 1, 3, 10, 30]  # for Algorithm 2
extra_points: list[float] = [0.1, 0.2, 0.4, 0.7, 2, 5, 7, 12, 20]
same_power: str = "per_user"  # or "baseline_total"; "cell_total" is more
amplifier: str = "time_shared"  # or "printed", as in equation 36
radius_m: float = 250
min_distance_m: float = 35
reference_distance_m: float = 1
reference_gain_db: float = -35.3
path_loss_exponent: float = 3.76
shadowing_db: float = 0
population: int = 128  # N1, Algorithm 2's samples per iteration
learning_rate: float = 0.15  # alpha, its step

# %% tags=["remove-cell"]
from mimo_ee.report import plots, published
from mimo_ee.report.notebook import Notebook, say
from mimo_ee.report.optimum import against_the_optimum
from mimo_ee.report.prose import span
from mimo_ee.report.results import Results
from mimo_ee.study.statistics import spans

notebook = Notebook(
    globals(),
    constants=True,
    learning=True,
    realizations=int | None,
    slow_realizations=int,
    antennas=int,
    users=int,
    rf_chains=int,
    rho=list[float],
    extra_points=list[float],
    same_power=str,
)


def solvers_in_words(table):
    """Which curve is which solver's, and how far they can be trusted."""
    words = "Colour is our scan of the strongest users, a heuristic that can share a fixed total."
    if "exact" in set(table.method):
        words = "Colour is Algorithm 2, and the thin black line is the optimum for equal power."
        if table.rho.nunique() > table.rho[table.method == "algorithm2"].nunique():
            words += " It has more points, so the lines can part between the markers."
        equal = against_the_optimum(table[table.allocation == "equal"])
        words += " " + equal.replace("Algorithm 2", "With equal power, Algorithm 2", 1)
    if table.drops.min() < table.drops.max():
        words += " The unequal powers have fewer drops (`slow_realizations`)."
    return words


def draw(axes, table, ylabel=plots.EE, unit=1e6, behind=None):
    """The four allocations, the optimum for equal power and the baseline, against ρ."""
    black = {"exact": ("+-", plots.label("method", "exact")), "bjornson": ("x:", "Björnson et al.")}
    for solver, (line, name) in black.items():
        if len(rows := table[table.method == solver].sort_values("rho")):
            if solver == "exact" and "not_converged" in rows and rows.not_converged.any():
                name = plots.UNPROVEN
            look = {"color": "k", "linewidth": 1, "markersize": 5, "label": name}
            axes.plot(rows.rho, rows["mean"] / unit, line, **look)
    if behind is not None:
        behind = behind[behind.method == "algorithm2"].drop(columns="method")
    coloured = table[~table.method.isin(list(black))]
    plots.curves(axes, coloured, "rho", "allocation", ylabel, unit, True, behind=behind)
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter("{x:g}")
    if table["mean"].min() >= 0:  # A gain can be negative.
        axes.set_ylim(bottom=0)


def draw_cost(table, behind=None):
    figure, both = plots.panels(2, height=3.6, sharex=True)
    names = {"unserved_percent": "Users left unserved (%)", "jain": "Jain's index"}
    for axes, (quantity, name) in zip(both, names.items(), strict=True):
        stored = None if behind is None else behind[behind.quantity == quantity]
        draw(axes, table[table.quantity == quantity], name, 1, stored)
    return figure


def draw_gains(table, behind=None):
    figure, both = plots.panels(2, height=3.4, sharex=True, sharey=True)
    both[0].axhline(40, color="0.3", linestyle="--", linewidth=1, label="The paper's 40%")
    for axes, kind in zip(both, ("perfect", "imperfect"), strict=True):
        rows = table[(table.csi == kind) & (table.method != "exact")]
        draw(axes, rows, f"Gain, {kind} CSI (%)", 1, behind)
    means = table["mean"] if behind is None else [*table["mean"], *behind["mean"]]
    both[0].set_ylim(1.15 * min(*means, 0), 1.1 * max(*means, 40))
    return figure


def say_range(table):
    """Where the best selection with equal power and perfect CSI gains 40%."""
    rows = table.query("csi == 'perfect' and allocation == 'equal' and method != 'algorithm2'")
    rows = rows.sort_values("rho")
    found = spans(list(rows.rho), list(rows["mean"]), 40)
    where = " and ".join(f"from {start:.2g} to {end:.2g}" for start, end in found)
    verdict = f"holds for ρ {where}" if found else "is not reached"
    if rows["mean"].min() >= 40:
        verdict = "holds wherever we tried"
    unsure = results.own and ((rows.low < 40) & (rows.high > 40)).any()
    say(
        f"For ρ = {span(rows.rho)}, the best selection found with equal power and "
        f"perfect CSI gains {span(rows['mean'], '{:.0f}%')}. **The paper's 40% {verdict}.**"
        + " That is by the means, and some of their intervals reach across 40%."
        * bool(unsure)
    )


# %% [markdown]
# ## What the paper reports
#
# It takes over the earlier paper's cell: 220 antennas with no limit on radio-frequency (RF)
# chains, and 150 users between 35 m and 250 m away. A user at $d$ metres has the mean channel gain
# $\beta = 10^{-3.53}/d^{3.76}$, with no shadowing. Both links use zero-forcing (ZF), and the base
# station's channel state information (CSI) is either perfect or estimated from pilots. A *drop* is
# one random placing of the users.
#
# **The baseline**, Björnson's design, sends user $k$ the power $p_k = \rho\,\sigma^2/\beta_k$,
# where $\sigma^2$ is the noise power and $\rho$ a design parameter. That cancels the path loss. By
# [(10)](#eq-10), with $M_1$ active antennas and $K_1$ users, each then has the signal to
# interference and noise ratio
#
# \begin{equation*}
# \text{SINR} = \rho\,(M_1 - K_1),
# \end{equation*}
#
# wherever it stands. Only the two counts are left to choose, and we optimize them anew at each
# $\rho$. A random user costs on average the power $\rho\,\sigma^2 S_\beta$, where
# $S_\beta = \mathbb E\{1/\beta\}$ is a mean over the cell.
#
# **The paper's method** gets the same total power, which it writes as $K$ times that mean, without
# saying which $K$. We give that mean to each user that it serves.
# [Algorithm 2](sec5b_algorithm2.ipynb) chooses the users, and they share the power in one of four
# ways: equally, in proportion to $\beta_k$, to $1/\beta_k$, or to $1/\|\mathbf g_k\|^2$, where
# $\mathbf g_k$ is the user's channel vector. Both sides pay for each link's amplifiers during that
# link's share of the frame. The authors report that:
#
# - equal power gains more than 40% on the baseline, with perfect CSI;
# - power ∝ β also wins, and both do with imperfect CSI;
# - power ∝ 1/β and power ∝ 1/‖g‖² give one curve.
#
# ## Our figures

# %% tags=["experiment"]
import pandas as pd

from mimo_ee import Cell, System, bjornson_optimum
from mimo_ee.report.parameters import constants
from mimo_ee.report.same_power import figure_tables
from mimo_ee.search.settings import Learning
from mimo_ee.study.same_power import sweep_rho


def experiment(realizations, slow_realizations, rho, **setting):
    """Solve every drop at each ρ, and find the baseline's best there."""
    sizes = {name: setting[name] for name in ("antennas", "rf_chains")}
    scenario = dict(
        system=System(**sizes, **constants(setting, System)),
        cell=Cell(users=setting["users"], **constants(setting, Cell)),
    )
    shared = {name: setting[name] for name in ("seed", "same_power")}
    shared |= scenario
    search = dict(rho=rho, **constants(setting, Learning))

    few = min(realizations, slow_realizations)
    unequal = ["gain", "inverse_gain", "inverse_norm"]
    grid = sorted({*rho, *setting["extra_points"]})
    runs = [
        sweep_rho(realizations, **shared, **search),
        sweep_rho(few, **shared, **search, allocation=unequal),
    ]
    optimum = sweep_rho(realizations, **shared, rho=grid, method="exact")
    baseline = pd.DataFrame(
        {"csi": kind, **vars(bjornson_optimum(kind, level, **scenario))}
        for kind in ("perfect", "imperfect")
        for level in grid
    )
    return figure_tables(runs, optimum, baseline, setting["same_power"])


# %% tags=["remove-input"]
def show_curves(number, kind, at_the_papers_setting):
    name = f"fig{number}"
    figure, axes = plots.panels(height=5)
    draw(axes, results[name], behind=results.behind(name))
    caption = solvers_in_words(results[name]) + f" {at_the_papers_setting}" * (not results.own)
    results.show(figure, name, f"Fig. {number}: EE against ρ", caption, csi=kind)


results = Results(notebook, experiment, ["fig12", "fig13", "fig12_gain", "fig12_cost"])
show_curves(12, "perfect", "The curve for 1/‖g‖² hides that for 1/β.")

# %% tags=["remove-input"]
show_curves(13, "imperfect", "Estimation lowers every curve, most where the pilots are weak.")

# %% [markdown]
# ## Why they have this shape
#
# The explanations are about the paper's setting. The figures, and the sentences that read numbers
# from them, follow this page's settings.
#
# ### A bell, because the amplifiers matter here
#
# The rate grows like $\log\rho$, and the amplifiers draw about $0.9\rho$ watts for each user: the
# mean power $\rho\,\sigma^2 S_\beta$ over their efficiency. For small $\rho$ they are nothing
# beside the circuits, so more power is a bargain. For large $\rho$ they dominate, and the EE falls.


# %% tags=["remove-input"]
def say_peaks(name):
    rows = results[name]
    sides = rows.query("allocation == 'equal' and method != 'algorithm2'")
    sides = sides, rows.query("method == 'bjornson'")
    ours, theirs = (side.loc[side["mean"].idxmax()] for side in sides)
    gain = f"**{ours['mean'] / theirs['mean'] - 1:.0%}**".replace("-", "−")
    at_an_end = {ours.rho, theirs.rho} & {rows.rho.min(), rows.rho.max()}
    say(
        f"With {ours.csi} CSI, the highest point for equal power is {ours['mean'] / 1e6:.3g} "
        f"Mbit/J, at ρ = {ours.rho:g}. The baseline's is {theirs['mean'] / 1e6:.3g} Mbit/J, at "
        f"ρ = {theirs.rho:g}. From one highest point to the other, the gain is {gain}."
        + " A curve is highest at an end of the axis, so its peak may lie beyond."
        * bool(at_an_end)
    )


say_peaks("fig12")
say_peaks("fig13")

# %% [markdown]
# Left to choose $\rho$ too, the baseline finds its overall best design. In the paper's cell and
# with perfect CSI, Björnson et al. publish 165 antennas, 104 users and $\rho = 0.8747$. We get the
# same in that cell:

# %%
design = bjornson_optimum("perfect")
design.antennas, design.users, round(design.rho, 4)

# %% [markdown]
# ### A gain, because near users are cheap
#
# Give user $k$ the mean power $\rho\,\sigma^2 S_\beta$ in place of $\rho\,\sigma^2/\beta_k$, and
#
# \begin{equation*}
# \text{SINR}_k = \rho\,(M_1 - K_1)\cdot\beta_k S_\beta .
# \end{equation*}
#
# The factor $\beta_k S_\beta$ is the whole advantage. $S_\beta$ is large, because most users live
# near the edge, where $1/\beta$ is large. So a near user gets far more power than it would have
# needed. Here is the factor at four distances in the paper's cell:

# %%
import numpy as np

from mimo_ee.study.bjornson import CELL

rings = np.linspace(35, 250, 100_000)  # distances, in metres
inverse_gains = 10**3.53 * rings**3.76  # 1/β on each ring
s_beta = np.average(inverse_gains, weights=rings)  # long rings hold more
assert np.isclose(s_beta, CELL.mean_inverse_gain(), rtol=1e-4)

for metres in (50, 100, 150, 250):
    print(f"{metres} m: {10**-3.53 / metres**3.76 * s_beta:.1f}")

# %% [markdown]
# About a seventh of the users live within 100 m, and Algorithm 2 serves only the near ones. A
# factor in the SINR adds a fixed number of bits to $\log_2(1 + \text{SINR})$. That counts for much
# when $\rho$ is small and rates are low, and for less as $\rho$ grows, so the lead over the
# baseline shrinks.
#
# How the served users share the power matters less than who they are. A rate grows only like the
# logarithm of its power, so at a high SINR equal shares are nearly the best. Power ∝ β does worse,
# because it gives most to the users who have plenty already. And with 220 antennas
# $\|\mathbf g_k\|^2$ is typically within 7% of $220\beta_k$, so power ∝ 1/‖g‖² is almost power ∝
# 1/β.

# %% tags=["remove-input"]
gains = results["fig12_gain"]
caption = "Figs 12 and 13 again, as the gain over the baseline."
if not results.own:
    caption += " It is largest at low power, and equal shares gain the most."
figure = draw_gains(gains, results.behind("fig12_gain"))
results.show(figure, "fig12_gain", "The gain over the baseline", caption)
say_range(gains)

# %% [markdown]
# ### What the gain costs
#
# *Our addition.* The two designs do not deliver the same service. The baseline serves users
# wherever they are, so over many frames everyone has a turn. Algorithm 2 picks the same near users
# until they move.
#
# Jain's index measures how evenly the rates $R_k$ of all $K$ users in the cell are spread. It is
# $(\sum_k R_k)^2/(K\sum_k R_k^2)$, which is 1 when all get the same rate, and $K_1/K$ when $K_1$
# share equally and the rest get nothing.

# %% tags=["remove-input"]
cost = results["fig12_cost"]
left_out = cost[cost.quantity == "unserved_percent"]
ours = left_out[left_out.allocation == "equal"]
theirs = left_out[left_out.method == "bjornson"]
caption = (
    f"Over the points shown, equal power leaves out {span(ours['mean'], '{:.0f}%')} of the "
    f"users in a frame, and the baseline {span(theirs['mean'], '{:.0f}%')}."
)
if not results.own:
    caption += " Jain's index is far higher for the baseline."
figure = draw_cost(cost, results.behind("fig12_cost"))
results.show(figure, "fig12_cost", "Coverage and fairness", caption, csi="perfect")

# %% [markdown]
# [The gain at equal service](ext_fairness.ipynb) asks what is left when everyone must be served.
#
# ## Verdicts
#
# We do not know the range of the paper's $\rho$ axis, so we judge over ours. The gain also hangs on
# what "the same power" means: [the same total](#reading-power), in place of the same power per
# served user, raises it at both ends of the axis, and lowers it in the middle.

# %% tags=["remove-input"]
published.show_verdicts(15, 16, 17)

# %% [markdown]
# ## What to remember
#
# At the paper's setting:
#
# - The gain comes from favouring near users, for whom the same power buys a far higher SINR. How
#   they share that power matters less.
# - It is largest at low power, and "more than 40%" is true over a range of $\rho$.
# - Most users are not served, so this is not a comparison at equal service.
#
# (run-fig12)=
# ## Run it yourself
#
# Change any of this page's settings, and the figures above become your own run. Algorithm 2 runs at
# the values in `rho`, and the much quicker [exact solver](structure.ipynb) at those in
# `extra_points` too. Both need a fixed power per served user. If `same_power` fixes the *total*,
# our [scan of the strongest users](#reading-solvers) takes their place.

# %% tags=["remove-input"]
notebook.rerun("fig12_bjornson", "-p rho 0.1,1,10 -p same_power baseline_total")
