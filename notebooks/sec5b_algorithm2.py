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
# # Algorithm 2 and subset simulation
#
# *Section V-B.* Algorithm 1 learns from noise, and under a tight RF limit it can hardly draw a
# feasible vector at all. **How does the paper repair both?**

# %% tags=["parameters"]
seed: int = 0
output_dir: str = "results"  # gets a PNG, a PDF and a CSV for each figure
antennas: int = 60
users: int = 50
rf_chains: int = 15  # none for no limit
snr_db: float = 20
csi: str = "imperfect"  # or "perfect"
population: int = 128  # N1
learning_rate: float = 0.15  # alpha

# %% tags=["hide-input"]
import numpy as np
import pandas as pd

from mimo_ee import solve
from mimo_ee.report import plots
from mimo_ee.report.page import Page, say
from mimo_ee.search.constraints import Constraints
from mimo_ee.search.subset import subset_simulation

page = Page(globals())

# %% [markdown]
# ## Learn from the fittest
#
# 1. Start with every $\theta_i = 0$.
# 2. Draw $N_1$ vectors from (48).
# 3. If none meets (42), draw $N_1$ that do by subset simulation.
# 4. Score the feasible ones, and keep the best.
# 5. Apply (51) to it, with $\varphi = -\phi$.
# 6. Stop once its value has been steady more than 200 times in a row.
#
# `mimo_ee.search.learning` follows these steps line by line. `backend="numpy"` runs that version
# in place of the compiled one.

# %%
system, gains = page.system(), page.cell().draw_gains(seed)
options = {"population": population, "learning_rate": learning_rate}
result = solve(system, gains, "algorithm2", seed, backend="numpy", history=True, **options)
optimum = solve(system, gains, "exact")
say(
    f"It found {result.ee / 1e6:.4f} Mbit/J in {result.iterations} iterations. "
    f"No selection can exceed {optimum.upper_bound / 1e6:.4f} Mbit/J."
)

# %% tags=["hide-input"]
p = result.history.probabilities[:100]
by_strength = np.argsort(-gains)
figure, both = plots.panels(2, height=3.6, sharex=True)
parts = {"User, strongest first": p[:, by_strength], "Antenna": p[:, users:]}
for axes, (name, part) in zip(both, parts.items(), strict=True):
    image = axes.imshow(part.T, aspect="auto", vmin=0, vmax=1, cmap="cividis", interpolation="none")
    axes.set(ylabel=name)
    axes.grid(False)
both[1].set(xlabel="Iteration")
figure.colorbar(image, ax=both, label="Probability of being selected")
caption = "It learns to keep the strong users. The antennas all score alike, so chance picks them."
table = pd.DataFrame(p).add_prefix("bit_")
page.show(figure, "probabilities", table, "The probabilities as they learn", caption, "One drop")

# %% [markdown]
# ## Reaching a rare event
#
# At the start half of the bits are on, far too many. Subset simulation walks there through nested
# events, each fairly likely given the last:
#
# \begin{equation*}
# P(F) = P(F_1)\prod_{j=2}^m P(F_j \mid F_{j-1}).
# \tag{52}
# \end{equation*}
#
# Our $F_j$ allows at most a certain number of surplus antennas and users. At each level we keep
# about the best tenth of the samples, and grow them back with a Markov chain that stays inside
# $F_j$. Both counts are sums of independent bits, so the true $P(F)$ can be computed, and the
# estimate checked.

# %%
rng, half, walks = np.random.default_rng(seed), np.full(users + antennas, 0.5), {}
for limit in (15, 10, 5):
    constraints = Constraints(page.system(rf_chains=limit), users)
    walk = subset_simulation(half, constraints, samples=1000, rng=rng)
    walks[limit] = walk, constraints.probability(half)
    say(f"RF {limit}: estimated {walk.probability:.1e}, exactly {walks[limit][1]:.1e}.")

# %% tags=["hide-input"]
figure, axes = plots.panels()
tables = []
for index, (limit, (walk, exact)) in enumerate(walks.items()):
    steps = pd.DataFrame({"level": walk.levels, "probability": np.cumprod(walk.conditionals)})
    axes.semilogy(steps.level, steps.probability, label=f"RF {limit}", **plots.style(index))
    axes.plot(0, exact, "k+", markersize=12, label="Exact" if index == 2 else None)
    tables.append(steps.assign(rf_chains=limit, exact_at_level_0=exact))
axes.set(xlabel="Level: surplus antennas and users allowed", ylabel="Probability")
axes.invert_xaxis()
axes.legend(fontsize="small")
caption = "Each marker is one factor of (52). Level zero is the feasible set."
title, count = "The levels of subset simulation", "One run of 1,000 chains a curve"
page.show(
    figure, "subsets", pd.concat(tables), title, caption, count, rf_chains=[], snr_db=[], csi=[]
)

# %% [markdown]
# ## Exercises
#
# **1.** For how many iterations is subset simulation needed? Find when a population first has an
# even chance of holding a feasible vector.

# %% tags=["solution"]
chances = np.array([Constraints(system, users).probability(row) for row in p[:40]])
first = np.argmax(1 - (1 - chances) ** population > 0.5) + 1
say(
    f"At iteration {first}, out of {result.iterations}. It gets the search "
    "started and then retires."
)

# %% [markdown]
# **2.** How small can the population be? Average the shortfall over 20 drops.

# %% tags=["solution"]
drops = [page.cell().draw_gains(drop) for drop in range(20)]
truth = np.mean([solve(system, drop, "exact").ee for drop in drops])
for size in (2, 8, 32, 128):
    found = [solve(system, drop, seed=seed, population=size) for drop in drops]
    ee, steps = np.mean([(run.ee, run.iterations) for run in found], axis=0)
    say(f"N₁ = {size}: {abs(1 - ee / truth):.2%} short, after {steps:,.0f} iterations.")
