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
#
# The figures come from the stored study, and you can [run them yourself](#run-fig12). A *drop* is
# one random placing of the users.

# %% tags=["parameters"]
realizations: int = 200  # drops per point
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
import pandas as pd

from mimo_ee.report import plots, published
from mimo_ee.report.notebook import Notebook, percent, say, show_table
from mimo_ee.study.grid import ALWAYS_SHOWN, CELL_AXES
from mimo_ee.study.statistics import Estimate, spans

notebook = Notebook(
    globals(),
    constants=True,
    realizations=int,
    slow_realizations=int,
    antennas=int,
    users=int,
    rf_chains=int,
    rho=list[float],
    extra_points=list[float],
    same_power=str,
    population=int,
    learning_rate=float,
)
# The text gives the stored study's cell, so its captions need not.
IN_THE_TEXT = {name: [] for name in (*CELL_AXES[1:], "same_power", "amplifier")}
IN_THE_TEXT["slow_realizations"] = []


def fewer_drops(table):
    """A sentence for a caption, if some curves rest on fewer drops than others."""
    least = int(table.drops.min())
    fewer = f" The three unequal allocations use the first {least:,} drops."
    return fewer if least < table.drops.max() else ""


def draw(axes, table, ylabel=plots.EE, unit=1e6, behind=None):
    """The four allocations, the optimum for equal power and the baseline, against ρ."""
    black = {"exact": ("+-", plots.label("method", "exact")), "bjornson": ("x:", "Björnson et al.")}
    for solver, (line, name) in black.items():
        if len(rows := table[table.method == solver].sort_values("rho")):
            look = {"color": "k", "linewidth": 1, "markersize": 5, "label": name}
            axes.plot(rows.rho, rows["mean"] / unit, line, **look)
    if behind is not None:
        behind = behind[behind.method == "algorithm2"].drop(columns="method")
    coloured = table[~table.method.isin(list(black))]
    plots.curves(axes, coloured, "rho", "allocation", ylabel, unit, True, behind=behind)
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set_ylim(bottom=0)


def draw_cost(table, behind=None):
    figure, both = plots.panels(2, height=3.6, sharex=True)
    names = {"unserved_percent": "Users left unserved (%)", "jain": "Jain's index"}
    for axes, (quantity, name) in zip(both, names.items(), strict=True):
        stored = None if behind is None else behind[behind.quantity == quantity]
        draw(axes, table[table.quantity == quantity], name, 1, stored)
    return figure


def draw_gains(table):
    figure, both = plots.panels(2, height=3.4, sharex=True, sharey=True)
    both[0].axhline(40, color="0.3", linestyle="--", linewidth=1, label="The paper's 40%")
    for axes, kind in zip(both, ("perfect", "imperfect"), strict=True):
        rows = table[(table.csi == kind) & (table.method != "exact")]
        draw(axes, rows, f"Gain, {kind} CSI (%)", 1)
    both[0].set_ylim(0, 1.06 * table.high.max())
    return figure


def show_gains(table):
    """A row for each ρ at which all the allocations were solved."""
    solved = table[table.method != "exact"]
    solved = solved[solved.groupby(["csi", "rho"]).rho.transform("size") > 1]
    rows = [
        {"CSI": kind, "ρ": f"{level:g}"}
        | {
            plots.label("allocation", row.allocation): percent(
                Estimate(row.mean, row.low, row.high)
            )
            for row in point.itertuples()
        }
        for kind, curves in solved.groupby("csi", sort=False)
        for level, point in curves.groupby("rho")
    ]
    show_table(pd.DataFrame(rows))


def say_range(table):
    """Where the best selection with equal power and perfect CSI gains 40%."""
    rows = table.query("csi == 'perfect' and allocation == 'equal' and method != 'algorithm2'")
    rows = rows.sort_values("rho")
    found = spans(list(rows.rho), list(rows["mean"]), 40)
    where = " and ".join(f"from {start:.2g} to {end:.2g}" for start, end in found)
    say(
        f"For ρ from {rows.rho.min():g} to {rows.rho.max():g}, the best selection with equal power "
        f"and perfect CSI gains between {rows['mean'].min():.0f}% and {rows['mean'].max():.0f}%. "
        + (f"**The paper's 40% holds for ρ {where}.**" if found else "**It never reaches 40%.**")
    )


# %% [markdown]
# ## What the paper reports
#
# It takes over the earlier paper's cell: 220 antennas with no limit on radio-frequency (RF)
# chains, and 150 users between 35 m and 250 m away. A user at $d$ metres has the mean channel gain
# $\beta = 10^{-3.53}/d^{3.76}$, with no shadowing. Both links use zero-forcing (ZF), and the base
# station's channel state information (CSI) is either perfect or estimated from pilots.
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
# **The paper's method** gets "the same power", which we read as that same mean for each user it
# serves. [Algorithm 2](sec5b_algorithm2.ipynb) chooses the users, and they share the power in one
# of four ways: equally, in proportion to $\beta_k$, to $1/\beta_k$, or to $1/\|\mathbf g_k\|^2$,
# where $\mathbf g_k$ is the user's channel vector. Both sides pay for each link's amplifiers
# during that link's share of the frame. The authors report that:
#
# - equal power gains more than 40% on the baseline, with perfect CSI;
# - power ∝ β also wins, and both do with imperfect CSI;
# - power ∝ 1/β and power ∝ 1/‖g‖² give one curve.
#
# ## Our figures

# %% tags=["remove-input"]
figure, axes = plots.panels(height=5)
draw(axes, published.table("fig12"))
caption = (
    "Colour is Algorithm 2, and the curve for 1/‖g‖² hides that for 1/β. The thin black line is "
    "the optimum for equal power, at more values of ρ. The dotted baseline is the lowest."
) + fewer_drops(published.table("fig12"))
notebook.show_stored(
    figure, "fig12", "Fig. 12: EE against ρ", caption, csi="perfect", **IN_THE_TEXT
)

# %% tags=["remove-input"]
figure, axes = plots.panels(height=5)
draw(axes, published.table("fig13"))
caption = (
    "Estimating the channels lowers every curve, most on the left where the pilots are weak. "
    "Equal power is still the highest, and the baseline the lowest."
) + fewer_drops(published.table("fig13"))
notebook.show_stored(
    figure, "fig13", "Fig. 13: EE against ρ", caption, csi="imperfect", **IN_THE_TEXT
)

# %% [markdown]
# ## Why they have this shape
#
# ### A bell, because the amplifiers matter here
#
# The rate grows like $\log\rho$, and the amplifiers draw about $0.9\rho$ watts for each user: the
# mean power $\rho\,\sigma^2 S_\beta$ over their efficiency. For small $\rho$ they are nothing
# beside the circuits, so more power is a bargain. For large $\rho$ they dominate, and the EE falls.


# %% tags=["remove-input"]
def say_peaks(name):
    rows = published.table(name)
    ours, theirs = (
        rows.loc[rows["mean"][rows.method == solver].idxmax()] for solver in ("exact", "bjornson")
    )
    say(
        f"With {ours.csi} CSI, the highest point for equal power is {ours['mean'] / 1e6:.1f} "
        f"Mbit/J, at ρ = {ours.rho:g}. The baseline's is {theirs['mean'] / 1e6:.1f} Mbit/J, at "
        f"ρ = {theirs.rho:g}. Peak against peak, the gain is "
        f"**{ours['mean'] / theirs['mean'] - 1:.0%}**."
    )


say_peaks("fig12")
say_peaks("fig13")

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
# needed. Here is the factor at four distances:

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
stored_gains = published.table("fig12_gain")
caption = (
    "Figs 12 and 13 again, as Algorithm 2's gain over the baseline. It is largest at low power, "
    "and equal shares gain the most."
) + fewer_drops(stored_gains)
title = "The gain over the baseline"
notebook.show_stored(draw_gains(stored_gains), "fig12_gain", title, caption, **IN_THE_TEXT)
say_range(stored_gains)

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
cost = published.table("fig12_cost")
left_out = cost[cost.quantity == "unserved_percent"]
ours = left_out["mean"][left_out.allocation == "equal"]
theirs = left_out["mean"][
    (left_out.method == "bjornson") & left_out.rho.isin(left_out.rho[ours.index])
]
caption = (
    f"At Algorithm 2's {len(ours)} values of ρ, equal power leaves out {ours.min():.0f}% to "
    f"{ours.max():.0f}% of the users in a frame, and the baseline {theirs.min():.0f}% to "
    f"{theirs.max():.0f}%. Jain's index is far higher for the baseline."
) + fewer_drops(cost)
notebook.show_stored(
    draw_cost(cost), "fig12_cost", "Coverage and fairness", caption, csi="perfect", **IN_THE_TEXT
)

# %% [markdown]
# [The gain at equal service](ext_fairness.ipynb) asks what is left when everyone must be served.
#
# ## Verdicts
#
# We do not know the range of the paper's $\rho$ axis, so we judge over ours. The gain also hangs on
# what "the same power" means: [the same total](#reading-power), in place of the same power per
# served user, gives a very different one.

# %% tags=["remove-input"]
published.show_verdicts(15, 16, 17)

# %% [markdown]
# ## What to remember
#
# - The gain comes from serving near users, for whom the same power buys a far higher SINR. How
#   they share that power matters less.
# - It is largest at low power, and "more than 40%" is true over a range of $\rho$.
# - Most users are not served, so this is not a comparison at equal service.
#
# (run-fig12)=
# ## Run it yourself
#
# `sweep_rho` solves every drop at each $\rho$. Algorithm 2 runs at the values in `rho`, and the
# much quicker [exact solver](structure.ipynb) at those in `extra_points` too. The unequal
# allocations are slow, so they stop at `slow_realizations` drops. Both solvers need a fixed power
# per served user. If `same_power` fixes the *total*, our
# [scan of the strongest users](#reading-solvers) takes their place.

# %% tags=["own-run"]
from pandas import DataFrame, concat

from mimo_ee import Cell, System, bjornson_optimum
from mimo_ee.report.parameters import constants
from mimo_ee.study.same_power import sweep_rho

model = constants(globals())  # the settings' constants, and any you add
hardware = constants(model, System)
system = System(antennas=antennas, rf_chains=rf_chains, **hardware)
cell = Cell(users=users, **constants(model, Cell))
scenario = dict(system=system, cell=cell)
setting = dict(seed=seed, same_power=same_power, **scenario)
search = dict(rho=rho, population=population, learning_rate=learning_rate)

few = min(realizations, slow_realizations)
unequal = ["gain", "inverse_gain", "inverse_norm"]
grid = sorted({*rho, *extra_points})
runs = [
    sweep_rho(realizations, **setting, **search),
    sweep_rho(few, **setting, **search, allocation=unequal),
]
optimum = sweep_rho(realizations, **setting, rho=grid, method="exact")
baseline = DataFrame(
    {"csi": kind, **vars(bjornson_optimum(kind, level, **scenario))}
    for kind in ("perfect", "imperfect")
    for level in grid
)

means = concat(part.curves() for part in runs)
means = means.pivot_table("mean", ["csi", "allocation"], "rho")
(means / 1e6).round(1)  # Mbit/J

# %% [markdown]
# Left to choose $\rho$ too, the baseline finds its overall best design. In the paper's cell and
# with perfect CSI, Björnson et al. publish 165 antennas, 104 users and $\rho = 0.8747$.

# %%
kinds = ["perfect", "imperfect"]
designs = [bjornson_optimum(kind, **scenario) for kind in kinds]
best = DataFrame(designs, index=kinds)
best.assign(ee=best.ee / 1e6).round({"rho": 4, "ee": 3})

# %% tags=["remove-input", "own-run"]
solved_at = [level for level in extra_points if level in grid]
used = [system, cell, setting, search, {"extra_points": solved_at or grid}]
used += [{"realizations": optimum.values.shape[1]}]
ends, own = ["mean", "low", "high"], {"used": used, "slow_realizations": []}


def with_drops(parts, field="ee"):
    """The curves of some sweeps, and the number of drops behind each point."""
    return pd.concat(part.curves(field).assign(drops=part.values.shape[1]) for part in parts)


def with_baseline(ours, theirs):
    """Our rows and the baseline's, in the columns that a figure saves."""
    theirs = baseline.assign(mean=theirs, method="bjornson")[["csi", "rho", "method", "mean"]]
    columns = [*ALWAYS_SHOWN, "amplifier", *CELL_AXES[1:], "population", "learning_rate"]
    columns += ["allocation", *ends, "rho"]
    both = pd.concat([ours, theirs], ignore_index=True)
    return both.reindex(columns=columns).assign(same_power=same_power, drops=both.drops)


solved = with_drops([*runs, optimum])
solved = solved.drop_duplicates(["csi", "allocation", "method", "rho"])
table = with_baseline(solved, baseline.ee)
solver = "Algorithm 2" if "algorithm2" in set(solved.method) else "our scan of the strongest users"
caption = f"Colour is {solver} at your settings, and grey is Algorithm 2 in the stored study."
caption += fewer_drops(table)
for number, kind in ((12, "perfect"), (13, "imperfect")):
    figure, axes = plots.panels(height=5)
    rows = table[table.csi == kind]
    draw(axes, rows, behind=published.table(f"fig{number}"))
    title = f"Fig. {number}, your run: EE against ρ"
    notebook.show(figure, f"fig{number}", rows, title, caption, csi=kind, **own)

# %% tags=["remove-input", "own-run"]
gains = solved.merge(baseline[["csi", "rho", "ee"]])
gains[ends] = 100 * (gains[ends].div(gains.ee, axis=0) - 1)
gains = gains[["csi", "allocation", "method", "rho", *ends, "drops"]]
notebook.save("fig12_gain", gains, used=used)
say("The gains over the baseline in this run:")
show_gains(gains)
say_range(gains)

# %% tags=["remove-input", "own-run"]
unserved = with_drops(runs, "selected_users")
unserved[ends] = 100 * (1 - unserved[["mean", "high", "low"]].to_numpy() / users)
served = baseline.users / users
parts = [
    with_baseline(unserved, 100 * (1 - served)).assign(quantity="unserved_percent"),
    with_baseline(with_drops(runs, "fairness"), served).assign(quantity="jain"),
]
rows = pd.concat(parts).query("csi == 'perfect'")
figure = draw_cost(rows, behind=published.table("fig12_cost"))
title = "Coverage and fairness, your run"
notebook.show(figure, "fig12_cost", rows, title, caption, csi="perfect", **own)

# %% [markdown]
# ### From the command line

# %% tags=["remove-input"]
notebook.rerun("fig12_bjornson", "-p rho 0.1,1,10 -p same_power baseline_total")
