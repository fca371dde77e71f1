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
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Figs 12–13: against Björnson et al.
#
# [Björnson et al.](../book/bibliography.md) give every served user the same rate, pick users at
# random, and optimise only the counts $M$ and $K$. The paper spends the same power a user,
# $\rho\sigma^2\,\mathbb E\{1/\beta\}$, but chooses its users and shares that power in four ways.
#
# Both sides pay for their amplifiers as in Section VII-D, weighted by each link's share of the
# frame. The baseline's counts are optimised anew at each $\rho$: by alternating optimisation under
# perfect CSI, and by a grid search under imperfect CSI.

# %% tags=["parameters"]
realizations: int = 200  # user drops a point
seed: int = 0
output_dir: str = "results"  # gets a PNG, a PDF and a CSV for each figure
antennas: int = 220
users: int = 150
rho: list[float] = [0.05, 0.3, 1, 3, 10]
amplifier: str = "time_shared"  # or "printed", as in equation 36
radius_m: float = 250
min_distance_m: float = 35
reference_distance_m: float = 1
reference_gain_db: float = -35.3
path_loss_exponent: float = 3.76
shadowing_db: float = 0
population: int = 128  # N1
learning_rate: float = 0.15  # alpha

# %% tags=["hide-input"]
import pandas as pd

from mimo_ee import bjornson_optimum
from mimo_ee.model.allocation import ALLOCATIONS
from mimo_ee.report import plots
from mimo_ee.report.page import Page, percent, say, show_table
from mimo_ee.study import bjornson
from mimo_ee.study.statistics import mean

page = Page(globals())

# %%
scenario, kinds = {"system": page.system(), "cell": page.cell()}, ["perfect", "imperfect"]
rho_at = {bjornson.snr_db(value, page.cell()): value for value in sorted(rho)}
runs = page.sweep(csi=kinds, snr_db=list(rho_at), allocation=ALLOCATIONS)
exact = page.sweep(csi=kinds, snr_db=list(rho_at), allocation="equal", method="exact")
baseline = pd.DataFrame(
    {"csi": csi, **vars(bjornson_optimum(csi, value, **scenario))}
    for csi in kinds
    for value in rho_at.values()
)


# %% tags=["hide-input"]
def draw(axes, curves, csi, theirs, *labels):
    """One quantity for the four allocations and the baseline. Returns the rows drawn."""
    ours = curves[curves.csi == csi].assign(rho=lambda rows: rows.snr_db.map(rho_at))
    theirs = baseline.assign(mean=theirs, method="bjornson")[baseline.csi == csi]
    unit = labels[-1] if labels else 1e6
    axes.semilogx(theirs.rho, theirs["mean"] / unit, "x--", color="0.3", label="Björnson et al.")
    plots.curves(axes, ours, "rho", ["allocation"], *labels, legend_below=True)
    axes.set_ylim(bottom=0)
    axes.set_xticks(theirs.rho, [f"{value:g}" for value in theirs.rho])
    return pd.concat([ours, theirs[["csi", "rho", "method", "mean"]]])


def energy(number, csi):
    figure, axes = plots.panels(height=5)
    rows = draw(axes, pd.concat([runs.curves(), exact.curves()]), csi, baseline.ee)
    caption = "Coloured curves are Algorithm 2. The optimum is proven for equal power only."
    page.show(figure, f"fig{number}", rows, f"Fig. {number}: EE against ρ", caption, csi=csi)


# %%
energy(12, "perfect")

# %%
energy(13, "imperfect")

# %% tags=["remove-input"]
for csi in kinds:
    best = bjornson_optimum(csi, **scenario)
    say(
        f"With {csi} CSI the baseline peaks at {best.ee / 1e6:.3f} Mbit/J, "
        f"with M = {best.antennas}, "
        f"K = {best.users} and ρ = {best.rho:.4f}."
    )
snr_at = {value: snr for snr, value in rho_at.items()}
rows = [
    {"CSI": row.csi, "ρ": row.rho}
    | {
        plots.label("allocation", name): percent(
            mean(runs.get(csi=row.csi, snr_db=snr_at[row.rho], allocation=name)).scaled(
                100 / row.ee, -100
            )
        )
        for name in ALLOCATIONS
    }
    for row in baseline.itertuples()
]
show_table(pd.DataFrame(rows))
say(
    f"*Gain over the baseline; {realizations:,} realizations, 95% intervals.* See "
    "[claims 15 to 17](verdicts.ipynb)."
)

# %% [markdown]
# ## What the gain costs
#
# *Our addition.* The two designs do not deliver the same service. The baseline serves users
# wherever they are, at equal rates. Algorithm 2 serves the ones that are cheap to reach, and would
# pick the same ones until they move.
#
# Jain's index is $(\sum R_k)^2/(K\sum R_k^2)$ over all $K$ users of the cell. It is 1 when all get
# the same rate, and $K_1/K$ when $K_1$ share equally and the rest get nothing.

# %% tags=["hide-input"]
unserved = runs.curves("selected_users")
unserved[["mean", "low", "high"]] = 100 * (1 - unserved[["mean", "high", "low"]].to_numpy() / users)
served = baseline.users / users
figure, (top, bottom) = plots.panels(2, sharex=True)
left_out = draw(top, unserved, "perfect", 100 * (1 - served), "Users left unserved (%)", 1)
fair = draw(bottom, runs.curves("fairness"), "perfect", served, "Jain's index", 1)
table = pd.concat([left_out.assign(quantity="unserved_percent"), fair.assign(quantity="jain")])
equal, theirs = left_out[left_out.allocation == "equal"], left_out[left_out.method == "bjornson"]
caption = (
    f"Equal power leaves out {equal['mean'].min():.0f}% to "
    f"{equal['mean'].max():.0f}% of the users, "
    f"and the baseline {theirs['mean'].min():.0f}% to {theirs['mean'].max():.0f}%."
)
page.show(figure, "fig12_cost", table, "Coverage and fairness", caption, csi="perfect")
