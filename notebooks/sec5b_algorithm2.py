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
# # Algorithm 2 and subset simulation
#
# *Section V-B of the paper.* [Algorithm 1](sec5a_algorithm1.ipynb) draws a vector $\mathbf x$ of
# bits, one for each user and each antenna, and moves each bit's probability $p_i$ towards it. It
# has two faults. Its steps are mostly noise. And when there are few radio-frequency (RF) chains, so
# that few antennas may be on, it can hardly draw a feasible vector at all. **How does the paper
# repair both?**

# %% tags=["parameters"]
seed: int = 0
output_dir: str = "results"  # gets each figure's PNG, PDF and CSV
antennas: int = 60
users: int = 50
rf_chains: int = 15  # the most antennas on; None for no limit
snr_db: float = 20  # signal-to-noise ratio before path loss
csi: str = "imperfect"  # channel knowledge; or "perfect"
uplink: str = "zf"  # or "mrc"
downlink: str = "zf"  # or "mrt"
population: int = 128  # N1, samples per iteration
learning_rate: float = 0.15  # alpha

# %% tags=["remove-cell"]
from mimo_ee.pages import Page, constant_kinds
from mimo_ee.report import plots, sketch
from mimo_ee.report.live import show_live
from mimo_ee.report.prose import say
from mimo_ee.search.settings import Learning
from mimo_ee.verdicts.display import show_verdicts

takes = ["antennas", "users", "rf_chains", "snr_db", "csi", "uplink", "downlink"]
page = Page(globals(), "sec5b_algorithm2", [*takes, *constant_kinds(), *constant_kinds(Learning)])

# %% [markdown]
# (see-iteration)=
# ## The algorithm
#
# Draw a whole *population* of $N_1$ vectors, and learn only from the one with the highest energy
# efficiency (EE), which we call the *fittest*. If none of them is feasible, make some that are, by
# a method called *subset simulation*. Everything else is Algorithm 1.

# %% tags=["remove-input"]
import numpy as np

from mimo_ee import System
from mimo_ee.model.efficiency import Objective
from mimo_ee.search import learning
from mimo_ee.search.constraints import Constraints

tiny = System(antennas=4, rf_chains=3)
rows = ["0101100", "1001111", "1011101", "1100111"]
drawn = np.array([[bit == "1" for bit in row] for row in rows])
allowed = Constraints(tiny, 3)(drawn) == 0
scores = Objective(tiny, np.array([0.5, 0.01, 0.1]))(drawn) * allowed
moved = learning.updated_theta(np.zeros(7), drawn[scores.argmax()], -1, Learning(learning_rate=0.5))

figure, axes = sketch.canvas(9)
places = 1.35 + 0.75 * np.arange(7) + 0.3 * (np.arange(7) > 2)
colours = [sketch.BLUE] * 3 + [sketch.ORANGE] * 4
for floor, heights in ((7, 0.5), (0.2, learning.probabilities(moved))):
    axes.bar(places, 1.3, 0.6, floor, color="0.92")
    axes.bar(places, 1.3 * heights, 0.6, floor, color=colours)
    axes.hlines(floor + 0.65, 0.95, 6.55, sketch.INK, ":", linewidth=1)
for row, bits in enumerate(drawn):
    y, fittest = 5.5 - 0.8 * row, row == scores.argmax()
    if fittest:
        sketch.box(axes, (5.4, y), (9, 0.78), colour=sketch.GREEN)
    for place, bit, colour in zip(places, bits, colours, strict=True):
        if bit:
            sketch.box(
                axes, (place, y), (0.6, 0.56), colour=colour if allowed[row] else sketch.GREY
            )
        axes.text(place, y - 0.03, int(bit), ha="center", va="center", size=14)
    words = f"{scores[row] / 1e6:.1f} Mbit/J" if allowed[row] else "infeasible"
    words = f"{words}: fittest" if fittest else words
    axes.text(6.8, y, words, va="center", size=14, color=sketch.INK if allowed[row] else sketch.RED)
axes.text(places[1], 8.5, "Users", ha="center", size=14)
axes.text(places[3:].mean(), 8.5, "Antennas", ha="center", size=14)
axes.text(6.8, 7.65, "Probabilities", va="center", size=14)
axes.text(6.8, 0.85, "New probabilities", va="center", size=14)
for top, words in ((6.85, "Draw a population, and score it"), (2.55, "Move towards the fittest")):
    sketch.arrow(axes, (3, top), (3, top - 0.85))
    axes.text(3.3, top - 0.42, words, va="center", size=14, weight="bold")
axes.plot([0.9, 0.5, 0.5], [0.85, 0.85, 7.65], color=sketch.INK, linewidth=1.8)
sketch.arrow(axes, (0.5, 7.65), (0.95, 7.65))
axes.text(0.2, 4.3, "Repeat", rotation=90, ha="center", va="center", size=14, weight="bold")
caption = (
    "Three users, four antennas and three RF chains. The second sample needs four chains, and is "
    "thrown away. Each probability rises where the fittest sample has a 1, and falls where it has "
    "a 0."
)
sketch.show(figure, "One iteration of Algorithm 2", caption)

# %% [markdown]
# ```{prf:algorithm} Learning from the fittest of a population
# :label: algorithm-2
#
# **Given** the energy efficiency $\phi$ of [(41)](#eq-41), or its form for estimated channels,
# and the constraints [(42)](#eq-42).
#
# 1. Choose $\alpha$, $\beta$, $T$, the population $N_1$ and the starting $\boldsymbol\theta$.
# 2. Draw $N_1$ vectors from [(48)](#eq-48), with the $p_i$ of [(49)](#eq-49).
# 3. If none is feasible, replace them by $N_1$ feasible ones from subset simulation.
# 4. Evaluate $\phi$ for each feasible vector, and call the fittest $\mathbf x$.
# 5. Move $\boldsymbol\theta$ by [(51)](#eq-51), with the cost $\varphi = -\phi(\mathbf x)$.
# 6. Stop if $\phi(\mathbf x)$ has been steady more than 200 times in a row. Otherwise go back to
#    step 2.
# ```
#
# The steps are the paper's, but the only number that it gives is the 200. We take $N_1 = 128$, and
# keep [the choices made for Algorithm 1](#learning-choices).
#
# (live-learning)=
# ## Watch it learn
#
# This is a full-sized cell, with 15 RF chains and a perfectly known channel. Step through a few
# iterations, and then let it play. Before you set the population to 1, predict what the EE will do.

# %% tags=["remove-input"]
show_live("learning", System(rf_chains=15))

# %% [markdown]
# ```{dropdown} What a population of 1 does
# With one sample there is nothing to compare, so the probabilities follow whatever was drawn, good
# or bad, and the EE jumps about. That is Algorithm 1, and the fluctuation that the paper sets out
# to cure.
# ```
#
# ## The whole of it in NumPy
#
# First we need a cell, by default with estimated channels as in the paper's Fig. 2. For each row of
# bits, `objective` gives the EE, and `level` counts its surplus antennas and users: zero means
# feasible. You can add any field of `Learning` to the page's settings, such as
# `max_iterations = 500`.

# %%
import numpy as np

from mimo_ee import Cell, System, solve
from mimo_ee.model.efficiency import Objective
from mimo_ee.pages import constants
from mimo_ee.search.constraints import Constraints
from mimo_ee.search.settings import Learning
from mimo_ee.search.subset import subset_simulation

added = constants(globals(), System, Cell, Learning)
options = dict(population=population, learning_rate=learning_rate)
options |= constants(added, Learning)
rule = Learning(**options)
system = System(
    antennas=antennas,
    rf_chains=rf_chains,
    snr_db=snr_db,
    csi=csi,
    uplink=uplink,
    downlink=downlink,
    **constants(added, System),
)
cell = Cell(users=users, **constants(added, Cell))
gains = cell.draw_gains(seed)
objective, level = Objective(system, gains), Constraints(system, users)

# %% [markdown]
# Here is Algorithm 2, with $\beta = 1$, $T = 0$, and the EE divided by the best so far. The
# settings in `rule` say when to stop. We open up `subset_simulation` [further down](#see-subsets).

# %%
rng = np.random.default_rng(seed)
theta = np.zeros(users + antennas)  # Step 1: N fair coins
trace, best, steady = [], 0, 0

while steady <= rule.patience and len(trace) < rule.max_iterations:
    p = (1 + np.tanh(theta)) / 2  # (49)
    x = rng.random((population, p.size)) < p  # Step 2: N1 × N bits
    x = x[level(x) == 0]
    if len(x) == 0:  # Step 3
        x = subset_simulation(p, level, population, rng).samples

    values = objective(x)  # Step 4
    fittest, value = x[values.argmax()], values.max()
    if value > best:
        answer, best = fittest, value

    theta += 2 * learning_rate * (value / best) * (fittest - p)  # Step 5
    same = trace and abs(value - trace[-1]) <= rule.tolerance * trace[-1]
    steady = steady + 1 if same else 0  # Step 6
    trace.append(value)

print(f"{answer[:users].sum()} users on {answer[users:].sum()} antennas")
print(f"{best / 1e6:.3f} Mbit/J after {len(trace)} iterations")

# %% [markdown]
# With the same seed, the package's NumPy version should take the very same path. And
# [our exact solver](structure.ipynb) can tell us how good the answer is.

# %%
readable = dict(backend="numpy", history=True, **options)
result = solve(system, gains, "algorithm2", seed, **readable)
agrees = result.iterations == len(trace) and np.isclose(result.ee, best)
bound = solve(system, gains, "exact").upper_bound

print("The package agrees:", agrees)
print(f"No selection has more than {bound / 1e6:.3f} Mbit/J")

# %% tags=["remove-input"]
import pandas as pd

beyond = ["sharpness", "temperature", "initial_theta", "update", "sampler", "returns"]
if changed := [f"`{name}`" for name in beyond if getattr(rule, name) != getattr(Learning, name)]:
    say(
        f"You set {', '.join(changed)}, which the package follows and our short loop does not. So "
        "the two may differ, and the figure shows the package's run."
    )

p = result.history.probabilities[:100]
figure, both = plots.panels(2, height=3, sharex=True)
parts = {"User, strongest first": p[:, np.argsort(-gains)], "Antenna": p[:, users:]}
for axes, (name, part) in zip(both, parts.items(), strict=True):
    image = axes.imshow(part.T, aspect="auto", vmin=0, vmax=1, cmap="cividis", interpolation="none")
    axes.set(ylabel=name)
    axes.grid(False)
both[1].set(xlabel="Iteration")
figure.colorbar(image, ax=both, label="Probability of being selected")
caption = (
    "The start of that run. Each row is one bit, which turns bright if it is selected. The "
    "antennas are all alike, so chance decides among them."
)
table = pd.DataFrame(p).add_prefix("bit_")
title = "The probabilities as they learn"
record = page.record({"probabilities": table}, [system, cell, rule])
record.show(figure, "probabilities", title, caption, "One drop")

# %% [markdown]
# :::{dropdown} The package's `algorithm2`, with its draws and its loop
# (src-algorithm2)=
# ```{literalinclude} ../src/mimo_ee/search/learning.py
# :pyobject: algorithm2
# ```
#
# (src-feasible_draws)=
# ```{literalinclude} ../src/mimo_ee/search/learning.py
# :pyobject: _feasible_draws
# ```
#
# (src-learn)=
# ```{literalinclude} ../src/mimo_ee/search/learning.py
# :pyobject: _learn
# ```
# :::
#
# ## Why the fittest teaches more
#
# Suppose that a user adds 1% to the EE. In Algorithm 1, a sample with that user pulls only 1%
# harder than a sample without, which is almost no lesson. But when the samples in a population
# differ by only a few percent, that 1% often decides which of them *wins*. So the fittest sample
# holds the user much more often than not.
#
# Let us measure this on 20 fair bits, each adding 1 to a value near 100. The *signal* is the mean
# of a bit's step, and the *noise* is its standard deviation.

# %%
import pandas as pd

rng = np.random.default_rng(seed)


def steps(size, trials=2000):
    x = rng.random((trials, size, 20)) < 0.5
    values = 90 + x.sum(axis=2)  # trials × size
    fittest = x[np.arange(trials), values.argmax(axis=1)]  # trials × 20
    step = values.max(axis=1, keepdims=True) / 100 * (fittest - 0.5)
    return {"N1": size, "signal": step.mean(), "noise": step.std()}


pd.DataFrame(map(steps, [1, 8, 128])).set_index("N1").round(3)

# %% [markdown]
# The noise stays about the same, and the signal grows to rival it. With one sample the true signal
# is 0.0025, too small for this experiment to measure well. Over $n$ steps the signal adds up as $n$
# and the noise as $\sqrt n$, so learning a bit takes about $(\text{noise}/\text{signal})^2$ steps.
# Here the population easily repays its extra evaluations.
#
# ```{dropdown} Where those signals come from
# Divide $\phi$ by its typical value $\bar\phi$, much as our code does. At $T = 0$ the step in
# $\theta_i$ is $2\alpha\beta$ times $(\phi/\bar\phi)(x_i - p_i)$. Suppose that switching bit $i$ on
# adds $w_i$ to $\phi$, so that the covariance of $x_i$ with $\phi$ is $p_i(1 - p_i)\,w_i$.
#
# **With one sample**, the signal is that covariance over $\bar\phi$.
#
# **With the fittest of $N_1$**, the factor $\phi/\bar\phi$ is still near 1, but $x_i$ is no longer
# a fair draw. A sum over many bits is nearly Gaussian, with some standard deviation $\sigma_\phi$.
# The largest of $N_1$ such values lies about $\xi\sigma_\phi$ above their mean, where $\xi$
# is 1.4 for 8 samples and 2.6 for 128. Linear regression of $x_i$ on $\phi$ has the slope
# covariance over variance, so the fittest vector has
#
# \begin{equation*}
# \mathbb E\{x_i - p_i\} \approx \frac{p_i(1 - p_i)\,w_i}{\sigma_\phi^2}\cdot\xi\sigma_\phi .
# \end{equation*}
#
# This is $\xi\bar\phi/\sigma_\phi$ times the signal of one sample. In the example
# $\sigma_\phi = \sqrt{20}/2$, so the formulas predict 0.0025, 0.16 and 0.29. The first is too faint
# to measure well in 2,000 trials.
# ```
#
# With one sample, a bit's effect has to stand out against the whole EE. In a population, it need
# only stand out against the *spread* of the samples' EEs. As the important bits are decided the
# spread shrinks, and the lesser bits come into focus in their turn. The price is that the step is
# no longer an unbiased gradient of the free energy [(45)](#eq-45), so Algorithm 2 has to be
# [judged by experiment](fig03_exhaustive.ipynb).
#
# ```{dropdown} Its relatives: PBIL and the cross-entropy method
# Learning from the best samples is a well-known idea. *Population-based incremental learning*
# (PBIL) {cite:p}`baluja1994` moves the probabilities themselves a little towards the fittest
# sample, where Algorithm 2 moves $\boldsymbol\theta$. The *cross-entropy method*
# {cite:p}`deboer2005` fits them to the best few samples. {cite:t}`ollivier2017` derive both of
# these from one principle.
# ```
#
# (see-subsets)=
# ## Reaching a rare event in stages
#
# At the start every bit is a fair coin, so about half of the antennas are on. Under a tight RF
# limit almost no such draw is feasible. Subset simulation {cite:p}`au2001` gets there in stages. A
# vector's *level* counts its antennas beyond $N_\text{RF}$, plus its users beyond
# $\min(M_1, N_\text{RF}) - 1$. We allow a high level at first, and lower it to zero.

# %% tags=["remove-input"]
from itertools import pairwise

from matplotlib.patches import Polygon
from scipy.stats import binom

from mimo_ee.model.efficiency import violation

m, k = np.meshgrid(np.arange(31), np.arange(25))
chance, miss = binom.pmf(m, 30, 0.5) * binom.pmf(k, 24, 0.5), violation(m, k, 7, 6)
limits = [9, 5, 2, 0]
dots = np.random.default_rng(0)
figure, axes = plots.panels(height=5)
for stage, slack in enumerate(limits, start=1):
    corners = [(1.5, 0.5), (7.5 + slack, 0.5), (7.5 + slack, 6)]
    edge = Polygon([*corners, (7, 6.5 + slack), (1.5, 1 + slack)])
    axes.add_patch(edge).set(facecolor=(sketch.BLUE, 0.11), edgecolor=sketch.BLUE, linewidth=1.2)
    name = f"$F_{stage}$" if slack else "Feasible, $F$"
    axes.text(7.3 + slack, 0.9, name, ha="right", va="bottom", size=15)
centres = []
for slack, colour, marker, name in [
    (99, "0.45", "o", "First draw"),
    (5, sketch.ORANGE, "s", "After two stages"),
    (0, sketch.GREEN, "^", "After four stages"),
]:
    weights = (chance * (miss <= slack)).ravel()
    picked = dots.choice(weights.size, 60, p=weights / weights.sum())
    cloud = np.array([m.flat[picked], k.flat[picked]]) + dots.uniform(-0.22, 0.22, (2, 60))
    axes.plot(*cloud, marker, color=colour, markersize=4.5, label=name)
    centres.append(cloud.mean(axis=1))
for start, end in pairwise(centres):
    sketch.arrow(axes, start, end + 0.2 * (start - end))
axes.set(xlim=(1, 24), ylim=(0, 18), xlabel="Active antennas, M₁", ylabel="Scheduled users, K₁")
axes.set(xticks=[2, 7, 10, 15, 20], yticks=[1, 6, 10, 15])
axes.grid(False)
axes.legend(loc="lower right", fontsize="small", markerscale=1.6, handletextpad=0.1)
caption = (
    "A cell of 30 antennas, 24 users and 7 RF chains. The outlines enclose the levels up to "
    f"{limits[0]}, {limits[1]}, {limits[2]} and 0. The first draw misses F, but some samples fall "
    "in F₁. Copies of those wander inside F₁, some fall in F₂, and so on inwards."
)
sketch.show(figure, "The nested sets of subset simulation", caption)

# %% [markdown]
# Call the rare event $F$: for us, that $\mathbf x$ is feasible. (This is not the free energy.) We
# have enclosed it in ever less rare events, $F = F_m \subset F_{m-1} \subset \dots \subset F_1$.
# Since $F_j$ lies inside $F_{j-1}$, its conditional probability is
# $P(F_j \mid F_{j-1}) = P(F_j)/P(F_{j-1})$. Multiply these together, and all but the last $P(F_j)$
# cancel:
#
# (eq-52)=
# \begin{equation*}
# P(F) = P(F_1)\prod_{j=2}^m P(F_j \mid F_{j-1}) .
# \tag{52}
# \end{equation*}
#
# If each factor is about a tenth, an event of probability $10^{-8}$ is eight easy problems in place
# of one that needs $10^8$ draws. The paper only outlines how to find the events and their samples
# {cite:p}`zuev2021`, so the details below are ours.
#
# **The events.** The event $F_j$ is that the level is at most some threshold. We choose each
# threshold so that about the best tenth of the present samples survive, and the share that does
# estimates $P(F_j \mid F_{j-1})$.
#
# **The samples.** The survivors are already draws from $F_j$, but there are too few. So we copy
# them until the population is full again, and let each copy wander: toss two of its coins afresh,
# and undo the move if it leaves $F_j$. Such a random walk is called a *Markov chain*. Each copy
# drifts away from its twins while it remains a draw from [(48)](#eq-48) conditioned on $F_j$.
#
# ```{dropdown} Why the wandering keeps the distribution
#
# Take $\mathbf x$ and $\mathbf y$ in $F_j$ that differ at most in the two chosen bits. By
# independence, $p(\mathbf x) = r\,q(\mathbf x)$ and $p(\mathbf y) = r\,q(\mathbf y)$, where $q$ is
# the probability of those two bits and $r$ that of all the others.
#
# A chain at $\mathbf x$ moves to $\mathbf y$ with probability $q(\mathbf y)$. So the probability
# that flows from $\mathbf x$ to $\mathbf y$ is $r\,q(\mathbf x)\,q(\mathbf y)/P(F_j)$. This is
# symmetric, so just as much flows back. None flows out of $F_j$, as such moves are undone. Every
# vector therefore keeps its probability.
#
# One bit at a time would be valid too. Two let a chain on the edge of $F_j$ trade one antenna for
# another in a single move.
# ```
#
# Algorithm 2 never uses the probability $P(F)$. It wants the by-product, the feasible samples left
# at the last stage.

# %% [markdown] tags=["side-road"]
# **Side road: subset simulation in NumPy, against the exact probability**
#
# Here it is for the paper's cell. The counts $M_1$ and $K_1$ are binomial, so the package can also
# compute $P(F)$ exactly.

# %% tags=["side-road"]
level_of = Constraints(System(antennas=60, rf_chains=15), users=50)
x = rng.random((1000, 110)) < 0.5  # 1,000 chains of 110 fair bits
estimate, limit = 1.0, np.inf

while limit > 0:
    limit = min(int(np.quantile(level_of(x), 0.1)), limit - 1)
    survivors = x[level_of(x) <= limit]
    estimate *= len(survivors) / len(x)  # One more factor of (52)
    x = np.resize(survivors, x.shape)  # Copy them
    for _ in range(110):  # Let them wander
        y, pair = x.copy(), rng.choice(110, 2, replace=False)
        y[:, pair] = rng.random((1000, 2)) < 0.5
        x = np.where(level_of(y)[:, None] <= limit, y, x)

exact = level_of.probability(np.full(110, 0.5))
print(f"P(F): estimated {estimate:.2e}, exact {exact:.2e}")
print(f"{(level_of(x) == 0).sum()} of the 1000 samples are feasible.")

# %% [markdown] tags=["side-road"]
# :::{dropdown} The package's `subset_simulation`, and its wandering
# (src-subset_simulation)=
# ```{literalinclude} ../src/mimo_ee/search/subset.py
# :pyobject: subset_simulation
# ```
#
# ```{literalinclude} ../src/mimo_ee/search/subset.py
# :pyobject: _sweep
# ```
# :::
#
# (evidence-20)=
# A tighter limit makes the event far rarer, but only adds stages.

# %% tags=["remove-input", "side-road"]
from dataclasses import replace

figure, axes = plots.panels(height=3.8)
fair, tables = np.full(users + antennas, 0.5), []
for index, limit in enumerate((15, 10, 5)):
    tight = Constraints(replace(system, rf_chains=limit), users)
    walk, truth = subset_simulation(fair, tight, 1000, rng), tight.probability(fair)
    stages = pd.DataFrame({"level": walk.levels, "probability": np.cumprod(walk.conditionals)})
    look = plots.style(index) | {"markersize": 5, "label": f"RF {limit}"}
    axes.semilogy(stages.level, stages.probability, **look)
    axes.plot([3, -3], [truth, truth], "k:", label="Exact P(F)" if limit == 5 else None)
    tables.append(stages.assign(rf_chains=limit, exact_at_level_0=truth))
axes.invert_xaxis()
axes.xaxis.get_major_locator().set_params(integer=True)
axes.set(
    xlabel="Limit on the level: surplus antennas and users allowed", ylabel="Estimate of $P(F_j)$"
)
axes.legend(loc="lower left", fontsize="small")
caption = (
    "From left to right, each marker is one more stage, and one more factor of the product. At "
    "level zero the samples are feasible, and the estimate should meet its dotted line."
)
title, count = "The stages of subset simulation", "One run of 1,000 chains per curve"
unused = {name: [] for name in ("snr_db", "csi", "uplink", "downlink")}
record = page.record({"subsets": pd.concat(tables)}, [system, cell])
record.show(figure, "subsets", title, caption, count, **unused)

# %% [markdown] tags=["side-road"]
# The errors of the factors multiply, so a close match is partly luck: rely only on the power of
# ten.

# %% [markdown]
# [Fig. 3](fig03_exhaustive.ipynb) measures how well Algorithm 2 does over many cells, and
# [Fig. 4](fig04_iterations.ipynb) how fast. These are the verdicts on the two repairs:

# %% tags=["remove-input"]
show_verdicts(4, 20)

# %% [markdown]
# ## Exercises

# %% [markdown]
# ```{exercise} Write Algorithm 2
# :label: ex-algorithm2
#
# Make Algorithm 2 a function, built on `update` ({ref}`ex-update`) with $\beta = 1$ and $T = 0$.
# This version runs for a fixed number of iterations, `rounds`, and returns the probabilities that
# it has learned. A sample's *cost* is minus its EE, divided by the best EE so far, this one
# included. `objective` and `level` take one sample, or a batch with one to a row. Take every draw
# from `rng`.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-algorithm2
# :class: dropdown
# ```
#
# The function knows nothing about antennas. It treats the objective and the constraints as black
# boxes, which is the method's real strength.

# %% tags=["solution", "answer"]
import numpy as np

from mimo_ee.exercises import reference
from mimo_ee.search.subset import subset_simulation

# From the package. In the workbook, you build on your own code.
update = reference("update")  # (theta, x, cost, alpha)


def algorithm2(objective, level, size, rng, n1=128, alpha=0.15, rounds=80):
    """Learn `size` probabilities, from populations of n1 samples."""
    theta, best = np.zeros(size), 0
    for _ in range(rounds):
        p = (1 + np.tanh(theta)) / 2
        samples = rng.random((n1, size)) < p
        # you: the feasible rows, which are those whose level is 0
        samples = samples[level(samples) == 0]
        if len(samples) == 0:
            samples = subset_simulation(p, level, n1, rng).samples
        values = objective(samples)
        winner = values.argmax()  # you: the index of the fittest
        best = max(best, values[winner])
        cost = -values[winner] / best  # you: the fittest sample's cost
        theta = update(theta, samples[winner], cost, alpha)  # you: (51)
    return (1 + np.tanh(theta)) / 2


# %% tags=["solution", "check"]
from mimo_ee.exercises import check

check("algorithm2", globals())

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} How small can the population be?
# :label: ex-population
#
# Cut the population from 128 to 32, 8 and 2. Predict what happens to the EE that is found, and to
# the number of iterations. Does a quarter of the population do a quarter of the work? Then try it,
# in [the live figure](#live-learning) or with `solve`.
# ```

# %% [markdown]
# ```{dropdown} Hint
# The best of $N_1$ Gaussian values lies roughly $\sqrt{2\ln N_1}$ standard deviations above their
# mean. And think about what restarts the count of 200.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-population
# :class: dropdown
# ```
#
# The signal grows with the lead of the fittest sample over the rest. That rises quickly at first
# and then very slowly, so the first few samples matter most.
#
# A small population saves less than it seems to. Its fittest sample keeps changing, which restarts
# the count of 200, so it needs more iterations. Even so, at the paper's settings a modest
# population does about as well as 128, with fewer evaluations in all. The table averages only 20
# drops, so differences of a few hundredths of a percent are chance.

# %% tags=["solution"]
drops = [cell.draw_gains(rng) for _ in range(20)]
best = np.mean([solve(system, drop, "exact").ee for drop in drops])


def trial(size):
    changed = options | {"population": size}
    runs = [solve(system, drop, seed=rng, **changed) for drop in drops]
    return {
        "N1": size,
        "EE lost (%)": 100 * abs(1 - np.mean([r.ee for r in runs]) / best),
        "iterations": np.mean([r.iterations for r in runs]),
        "evaluations": np.mean([r.evaluations for r in runs]),
    }


pd.DataFrame(map(trial, [2, 8, 32, 128])).set_index("N1").round(2)

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} When subset simulation retires
# :label: ex-retirement
#
# One draw is feasible with probability $P(F)$. How large must that be for a population of 128 to
# have an even chance of holding a feasible vector? Why does a run soon get there?
# ```

# %% [markdown]
# ```{dropdown} Hint
# Find the chance that all $N_1$ draws fail. Then ask what every fittest sample has in common.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-retirement
# :class: dropdown
# ```
#
# All $N_1$ draws fail with probability $(1 - P(F))^{N_1}$. That is one half at
# $P(F) \approx (\ln 2)/N_1$, or about 0.5% for 128.
#
# Every update moves the probabilities towards a feasible vector, whatever its merit. Under a tight
# limit most of that vector's bits are off, so most $p_i$ fall, and the mean counts approach the
# limits. Subset simulation gets the search started, and then retires.

# %% tags=["solution"]
for iteration, p in enumerate(result.history.probabilities, start=1):
    if (1 - level.probability(p)) ** population < 0.5:
        print(f"Our run got there at iteration {iteration}.")
        break
else:
    print("Our run never got there.")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ## What to remember
#
# - Algorithm 2 draws a population, and moves the probabilities towards its fittest sample.
# - That measures each bit against the spread of the values, not their size. The signal grows
#   greatly, and the noise does not.
# - Subset simulation reaches a rare event through a chain of likely ones, [(52)](#eq-52). Here it
#   supplies the first feasible samples, and is soon not needed.
# - Algorithm 2 needs nothing but a way to evaluate a vector and to say how infeasible it is. In
#   return it proves nothing about its answer.
#
# Next: [the paper's figures](fig01_frame.ipynb), or [a way to prove the optimum](structure.ipynb).
