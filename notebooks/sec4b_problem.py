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
# # The selection problem
#
# *Section IV-B.* A user adds a stream but takes a dimension from everyone else. An antenna adds a
# dimension but costs a watt. **Where is the balance, and what does a shortage of RF chains do to
# it?**

# %% tags=["parameters"]
seed: int = 0
output_dir: str = "results"  # gets a PNG, a PDF and a CSV for each figure
antennas: int = 60
users: int = 50
rf_chains: int = 15  # none for no limit
snr_db: float = 20
uplink: str = "zf"  # or "mrc"
downlink: str = "zf"  # or "mrt"
csi: str = "perfect"

# %% tags=["hide-input"]
import numpy as np
import pandas as pd

from mimo_ee import energy_efficiency, solve
from mimo_ee.report import plots
from mimo_ee.report.page import Page, say
from mimo_ee.search.exhaustive import feasible_count

page = Page(globals())

# %% [markdown]
# ## Bits per joule
#
# Energy efficiency (EE) is the sum rate (39) of the scheduled users over the power (32):
#
# \begin{equation*}
# \text{EE} = \frac{\tilde R}{c + dM_1 + f\tilde R}.
# \tag{38}
# \end{equation*}
#
# Problem (40) asks for the best $M_1$ antennas and $K_1$ users. Write a selection as a 0/1 vector
# $\mathbf x$, users first. For ZF with perfect CSI, its EE is
#
# \begin{equation*}
# \begin{gathered}
# \phi(\mathbf x) = \frac{\tilde R}{c + dM_1 + f\tilde R}, \\
# \tilde R = (a+b)\sum_{k} \log_2(1 + x_k s_k), \\
# s_k = p(M_1-K_1)\beta_k/\sigma^2,
# \end{gathered}
# \tag{41}
# \end{equation*}
#
# and the task is
#
# \begin{equation*}
# \max_{\mathbf x}\ \phi(\mathbf x) \quad\text{with}\quad 1 \le K_1 < M_1 \le N_\text{RF}.
# \tag{42}
# \end{equation*}
#
# We also rule out selections whose pilots do not fit the frame.

# %%
gains, limited, free = page.cell().draw_gains(seed), page.system(), page.system(rf_chains=None)
best = {"the RF limit": solve(limited, gains, "exact"), "no limit": solve(free, gains, "exact")}
for name, result in best.items():
    counts = f"{len(result.antennas)} antennas and {len(result.users)} users"
    say(f"With {name}: {result.ee / 1e6:.2f} Mbit/J, from {counts}.")
say(f"The limited problem has {feasible_count(limited, users):.1e} feasible vectors.")

# %% tags=["hide-input"]
order = np.argsort(-gains)
pairs = [(m, k) for m in range(2, antennas + 1) for k in range(1, min(m, users + 1))]
surface = pd.DataFrame(pairs, columns=["antennas", "users"])
surface["ee"] = [energy_efficiency(free, gains, order[:k], m) for m, k in pairs]
grid = surface.pivot(index="users", columns="antennas", values="ee") / 1e6
figure, axes = plots.panels(height=5)
figure.colorbar(axes.contourf(grid.columns, grid.index, grid, 14, cmap="viridis"), label=plots.EE)
axes.axvline(limited.max_antennas, color="k", linestyle="--")
for (name, result), marker in zip(best.items(), "o*", strict=True):
    point = len(result.antennas), len(result.users)
    axes.plot(*point, marker, color="w", mec="k", ms=13, label=f"Optimum with {name}")
axes.set(xlabel="Active antennas, M₁", ylabel="Scheduled users, K₁")
axes.legend(loc="upper left", fontsize="small", framealpha=1)
caption = (
    "EE when the strongest users are scheduled. The RF limit rules out all right of the dashes."
)
page.show(figure, "surface", surface, "The EE surface", caption, "One drop")

# %% [markdown]
# So many vectors, and yet a smooth surface over two counts. [The structure of
# (41)](structure.ipynb) turns that observation into an exact solver.
#
# ## Exercises
#
# **1.** Does it matter *which* antennas are on?

# %% tags=["solution"]
chosen = best["the RF limit"]
first, last = (
    energy_efficiency(limited, gains, chosen.users, antennas=block[: len(chosen.antennas)])
    for block in (range(antennas), range(antennas)[::-1])
)
say(
    f"Not to (41): the first ones give {first / 1e6:.4f} Mbit/J and the last {last / 1e6:.4f}. "
    "It does matter [on a known channel](ext_channels.ipynb)."
)

# %% [markdown]
# **2.** Suppose that an RF chain needed 0.2 W in place of 1 W. Which way does the optimum move?

# %% tags=["solution"]
cheap = solve(page.system(rf_chains=None, antenna_power_w=0.2), gains, "exact")
say(
    f"From {len(best['no limit'].antennas)} antennas to {len(cheap.antennas)}, "
    f"and from {len(best['no limit'].users)} users to {len(cheap.users)}."
)
