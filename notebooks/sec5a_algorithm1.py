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
# # Algorithm 1: learning a distribution
#
# *Section V-A.* A 0/1 vector has no gradient. **Can we descend on the *probabilities* of its bits
# instead?**

# %% tags=["parameters"]
realizations: int = 200  # user drops a point
seed: int = 0
output_dir: str = "results"  # gets a PNG, a PDF and a CSV for each figure
antennas: int = 60
users: int = 50
rf_chains: int = 15  # none for no limit
snr_db: float = 20
csi: str = "imperfect"  # or "perfect"

# %% tags=["hide-input"]
import numpy as np
import pandas as pd

from mimo_ee import solve
from mimo_ee.report import plots
from mimo_ee.report.evidence import BUDGETS
from mimo_ee.report.page import Page, percent, say, show_table
from mimo_ee.search.learning import algorithm1
from mimo_ee.search.settings import Learning
from mimo_ee.study.statistics import shortfall_percent

page = Page(globals())

# %% [markdown]
# ## From a Gibbs law to an update
#
# To minimise a cost $\varphi$, here $-\phi$, consider the law that piles up on its minima as $T
# \to 0$:
#
# \begin{equation*}
# p^*_T(\mathbf x) = \frac{e^{-\varphi(\mathbf x)/T}}{\sum_{\mathbf y} e^{-\varphi(\mathbf y)/T}}.
# \tag{43}
# \end{equation*}
#
# We cannot sample it, but we can bring a simpler law close to it in the divergence (44). That is
# the same as lowering the free energy
#
# \begin{equation*}
# F = \mathbb E\{\varphi(\mathbf x) + T\ln p(\mathbf x)\}.
# \tag{45}
# \end{equation*}
#
# The simpler law (48) has independent bits, each on with probability
#
# \begin{equation*}
# p_i = \tfrac12\big(1 + \tanh\beta\theta_i\big).
# \tag{49}
# \end{equation*}
#
# One sample estimates the gradient flow (46), giving (47). With the score (50) it reads
#
# \begin{equation*}
# \begin{aligned}
# \theta_i \leftarrow \theta_i - 2\alpha\beta\,&\big(\varphi(\mathbf x) + T(1 + \ln p(\mathbf
# x))\big) \\
# &\times (x_i - p_i).
# \end{aligned}
# \tag{51}
# \end{equation*}
#
# Algorithm 1 repeats three steps: draw one feasible $\mathbf x$, score it, apply (51). Because
# $\phi$ varies a hundredfold along the SNR axis, we divide it by the best value so far;
# `update="literal"` turns that off.
#
# The NumPy version takes any objective. Here it packs the two most valuable of eight items.

# %%
values = np.arange(1.0, 9.0)
found = algorithm1(
    objective=lambda x: x @ values,
    size=8,
    level=lambda x: np.maximum(x.sum(axis=1) - 2, 0),  # zero when feasible
    settings=Learning(learning_rate=0.02),
    seed=seed,
)
say(f"It picked the items worth {values[found.x].tolist()} in {found.iterations:,} iterations.")

# %% [markdown]
# ## On the paper's problem
#
# At $T = 0$ every sample pulls the probabilities towards itself, a good one only a little harder
# than a bad one. So the bits commit before the differences add up. We compare with simulated
# annealing, whose moves and cooling are ours, for equal numbers of evaluations.

# %% tags=["hide-input"]
system, gains = page.system(), page.cell().draw_gains(seed)
figure, axes = plots.panels()
traces = {}
for index, method in enumerate(("algorithm1", "annealing")):
    traces[method] = pd.Series(solve(system, gains, method, seed, history=True).history.ee)
    look = plots.style(index) | {"markevery": 500, "linewidth": 0.7}
    axes.plot(traces[method] / 1e6, label=plots.label("method", method), **look)
optimum = solve(system, gains, "exact").ee
axes.axhline(optimum / 1e6, color="k", linestyle=":", label=plots.label("method", "exact"))
axes.set(xlabel="Evaluation", ylabel=plots.EE)
axes.legend(fontsize="small", loc="lower right", framealpha=1)
table = pd.DataFrame(traces).assign(optimum=optimum).reset_index(names="evaluation")
caption = "The EE of each method's current sample."
page.show(figure, "algorithm1", table, "Algorithm 1 against annealing", caption, "One drop")

# %% [markdown]
# One run proves little, and our default step was chosen for Algorithm 2. So the table gives
# Algorithm 1 a smaller step as well. It shows how far the best value found falls short of the
# optimum.

# %% tags=["hide-input"]
truth, rows = page.sweep(method="exact").get(), []
for method, steps in (("algorithm1", (0.15, 0.03)), ("annealing", [None])):
    for step in steps:
        options = {"learning_rate": step} if step else {}
        runs = page.sweep(method=method, max_iterations=BUDGETS, **options)
        gaps = [percent(shortfall_percent(runs.get(max_iterations=n), truth)) for n in BUDGETS]
        rows.append([plots.label("method", method) + (f", α = {step}" if step else ""), *gaps])
show_table(pd.DataFrame(rows, columns=["Method", *(f"{n:,} evaluations" for n in BUDGETS)]))
say(
    f"*Means of {realizations:,} realizations, with 95% intervals.* See "
    "[claims 3 and 4](verdicts.ipynb)."
)

# %% [markdown]
# ## Exercises
#
# **1.** What does $T > 0$ do? Give every vector the same value, and see how far the probabilities
# stray from one half.

# %% tags=["solution"]
for temperature in (0, 0.5):
    settings = Learning(temperature=temperature, learning_rate=0.02, patience=2000)
    flat = algorithm1(lambda x: np.ones(len(x)), 8, None, settings, seed, history=True)
    stray = abs(flat.history.probabilities[-500:] - 0.5).mean()
    say(f"T = {temperature}: on average {stray:.2f} away.")
say("Without the entropy term, the bits drift into a decision that nothing called for.")

# %% [markdown]
# **2.** Adding a constant to $\phi$ leaves the mean of (51) unchanged. Does it leave the algorithm
# unchanged? Use the literal update.

# %% tags=["solution"]
settings = Learning(update="literal", learning_rate=0.002, max_iterations=1000)
for shift in (0, 300):
    run = algorithm1(lambda x, c=shift: x @ values - 18 + c, 8, None, settings, seed, True)
    right = run.history.probabilities[-1].mean()
    say(f"Shift {shift}: a bit ends up right with probability {right:.2f}.")
say("The constant adds variance to every step. Algorithm 2 overcomes it by selection.")
