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

# %% [markdown]
# ## What the paper reports
#
# It has 220 antennas with no limit on radio-frequency (RF) chains, and 150 users between 35 m and
# 250 m away, with a path-loss exponent of 3.76. Both links use zero forcing (ZF), with perfect or
# imperfect channel state information (CSI).
#
# The baseline, Björnson et al.'s design, gives every user the same rate, and optimizes only the
# numbers of antennas and users. The paper says that its power for user $k$ goes as
# $1/\|\mathbf g_k\|^2$, where $\mathbf g_k$ is the user's channel vector. The horizontal axis is
# the design parameter $\rho = p\beta_k/\sigma^2$, where $\beta_k$ is the user's large-scale gain
# and $\sigma^2$ the noise power.
#
# [Algorithm 2](sec5b_algorithm2.ipynb) gets the same total power, $K\rho\,\sigma^2 S_\beta$ with
# $S_\beta = \mathbb E\{1/\beta\}$. Its users share that power in one of four ways: equally, or in
# proportion to $\beta_k$, to $1/\beta_k$ or to $1/\|\mathbf g_k\|^2$. The authors report that:
#
# - equal power gains more than 40% on the baseline, with perfect CSI;
# - power ∝ β also wins, and both do with imperfect CSI;
# - power ∝ 1/β and power ∝ 1/‖g‖² give one curve.
#
# ## How we read it
#
# A user at $d$ metres has the gain $\beta = 10^{-3.53}/d^{3.76}$, as in the earlier paper, with no
# shadowing. The paper prints "35.3 dB at $d_\text{min}$" instead, and
# [the gain depends on which is meant](readings.ipynb).
#
# **The baseline** sends user $k$ the power $p_k = \rho\,\sigma^2/\beta_k$, as the definition of
# $\rho$ implies. That cancels the path loss. By [(10)](#eq-10), with $M_1$ active antennas and
# $K_1$ users, each then has the signal to interference and noise ratio
#
# \begin{equation*}
# \text{SINR} = \rho\,(M_1 - K_1),
# \end{equation*}
#
# wherever it stands. We optimize the two counts anew at each $\rho$.
#
# **The same power.** The paper does not say which $K$ is in its total. We take the scheduled users,
# so each has the baseline's mean power, $\rho\,\sigma^2 S_\beta$. Only they send pilots. Both sides
# pay for each link's amplifiers during that link's share of the frame.
#
# (evidence-16)=
# (evidence-17)=
# ## Our figures
#
# The crosses are [the proven optimum](structure.ipynb) for equal power. A realization, or *drop*,
# is one random placement of the users. The unequal powers are slow, and get fewer drops. The
# captions read the peaks from a finer grid of $\rho$ than is drawn.

# %% tags=["experiment"]
import numpy as np
import pandas as pd

from mimo_ee import Cell, System, bjornson_optimum
from mimo_ee.pages import Page, fields_of
from mimo_ee.report.same_power import UNITS, figure_tables
from mimo_ee.search.settings import Learning
from mimo_ee.study.same_power import sweep_rho


def experiment(rho, extra_points, same_power, slow_realizations, **setting):
    """Solve every drop at each ρ, and find the baseline's best there."""
    # ρ sets the SNR, and both kinds of CSI are swept.
    system = System(**fields_of(System, setting), snr_db=0, csi="perfect")
    cell = Cell(**fields_of(Cell, setting))
    search = fields_of(Learning, setting)
    drops, seed = setting["realizations"], setting["seed"]

    rho = np.ravel(rho).tolist()
    grid = sorted({*rho, *np.ravel(extra_points).tolist()})
    scenario = dict(system=system, cell=cell)
    baseline = pd.DataFrame(
        {"csi": kind, **vars(bjornson_optimum(kind, level, **scenario))}
        for kind in ("perfect", "imperfect")
        for level in grid
    )

    shared = dict(seed=seed, same_power=same_power, **scenario)
    few = min(drops, slow_realizations)
    unequal = ["gain", "inverse_gain", "inverse_norm"]
    runs = [
        sweep_rho(drops, **shared, rho=rho, **search),
        sweep_rho(few, **shared, rho=rho, **search, allocation=unequal),
    ]
    optimum = sweep_rho(drops, **shared, rho=grid, method="exact")
    return figure_tables(runs, optimum, baseline, same_power)


page = Page(globals(), "fig12_bjornson")
results = page.run(experiment, units=UNITS)

# %% tags=["drawing"]
from mimo_ee import plot
from mimo_ee.report import plots


def curves(axes, name, rows="rho > 0", y="ee"):
    """Some rows of a table, at the values of ρ that every curve has."""
    table, stored = results[name].query(rows), results.behind(name, "rho")
    table = table[table.rho.isin(np.ravel(results.parameters["rho"]))]
    ours = table.method != "bjornson"
    plot(table[ours], "rho", ["allocation", "method"], axes, y=y)
    for line in axes.lines:  # Dashes let the curve beneath it show.
        if "‖g‖" in line.get_label():
            line.set(linestyle=(0, (3, 4)))
    if len(theirs := table[~ours]):
        level = theirs["mean"] / (1e6 if y == "ee" else 1)
        axes.plot(theirs.rho, level, "kx--", label="Björnson et al.")
    if stored is not None:
        stored = stored.query(f"{rows} and method == 'algorithm2'")
        plots.grey(axes, stored, "rho", y=y)
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter("{x:g}")


def draw(name):
    figure, axes = plots.panels(height=5)
    curves(axes, name)
    axes.set_ylim(bottom=0)
    plots.legend(axes, below=True)
    return figure


def draw_two(name, column, labels):
    """A panel for each of two values of a column."""
    figure, both = plots.panels(2, height=3.8, sharex=True)
    for axes, (value, label) in zip(both, labels.items(), strict=True):
        curves(axes, name, f"{column} == '{value}'", "mean")
        axes.set(ylabel=label)
    plots.legend(both[0], below=True)
    return figure


# %% tags=["remove-input"]
from mimo_ee.report.optimum import against_the_optimum
from mimo_ee.report.prose import say, span

for number in (12, 13):
    table = results[name := f"fig{number}"]
    equal, theirs = table.query("allocation == 'equal'"), table.query("method == 'bjornson'")
    ours, theirs = (side.loc[side["mean"].idxmax()] for side in (equal, theirs))
    caption = (
        f"Of the values tried, equal power does best at ρ = {ours.rho:g}, with "
        f"{ours['mean'] / 1e6:.1f} Mbit/J, and the baseline at ρ = {theirs.rho:g}, with "
        f"{theirs['mean'] / 1e6:.1f} Mbit/J: a gain of **{ours['mean'] / theirs['mean'] - 1:.0%}**."
    )
    if "exact" in set(table.method):
        caption += f" With equal power, {against_the_optimum(equal)}"
    results.show(draw(name), name, f"Fig. {number}: EE against ρ", caption)

# %% tags=["remove-input"]
from mimo_ee.verdicts.findings import peak_gains

say(
    "At the paper's setting with perfect CSI, the gain is {:.0f}% in our reading. It is "
    "**{:.0f}%** [if all users send pilots](#reading-pilots), as the paper's equations are "
    "printed.".format(*peak_gains())
)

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
#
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
#
# (evidence-15)=
# ### The gain at each power

# %% tags=["remove-input"]
labels = {kind: f"Gain, {kind} CSI (%)" for kind in ("perfect", "imperfect")}
figure = draw_two("fig12_gain", "csi", labels)
figure.axes[0].axhline(40, color="k", linestyle=":")
rows = results["fig12_gain"].query("csi == 'perfect' and allocation == 'equal'")
caption = (
    "Figs 12 and 13 again, as the gain at the same ρ. The dotted level is the paper's 40%. With "
    f"equal power and perfect CSI, the gain is {span(rows['mean'], '{:.0f}%')}."
)
results.show(figure, "fig12_gain", "The gain over the baseline", caption)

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
left_out = results["fig12_cost"].query("quantity == 'unserved_percent'")
ours = left_out.query("allocation == 'equal'")
theirs = left_out.query("method == 'bjornson' and rho in @ours.rho")
caption = (
    f"Over ρ = {span(ours.rho)}, equal power leaves out {span(ours['mean'], '{:.0f}%')} of the "
    f"users in a frame, and the baseline {span(theirs['mean'], '{:.0f}%')}."
)
labels = {"unserved_percent": "Users left unserved (%)", "jain": "Jain's index"}
figure = draw_two("fig12_cost", "quantity", labels)
results.show(figure, "fig12_cost", "Coverage and fairness", caption)

# %% [markdown]
# [The gain at equal service](ext_fairness.ipynb) asks what is left when everyone must be served.
#
# ## Verdicts
#
# We do not know the range of the paper's $\rho$ axis, so we judge over ours. The gain also hangs on
# what "the same power" means: [the same total](#reading-power), in place of the same power per
# served user, raises it at both ends of the axis, and lowers it in the middle.

# %% tags=["remove-input"]
from mimo_ee.verdicts.display import show_verdicts

show_verdicts(15, 16, 17)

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
# Change any of this page's settings, and the figures above become your own run. They are drawn at
# the values in `rho`. The much quicker [exact solver](structure.ipynb) and the baseline also run at
# those in `extra_points`, for the peaks in the captions and for the CSV files. Both solvers need
# a fixed power per served user. If `same_power` fixes the *total*, our
# [scan of the strongest users](#reading-solvers) takes their place.

# %% tags=["remove-input"]
page.rerun("-p rho 0.1,1,10 -p same_power baseline_total", results)
