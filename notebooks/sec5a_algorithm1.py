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
# # Algorithm 1: learning a distribution
#
# *Section V-A of the paper.* [The last chapter](sec4b_problem.ipynb) left us a vector $\mathbf x$
# of $N$ bits, one for each user and each antenna, and its energy efficiency (EE) $\phi(\mathbf x)$
# to maximize. With the paper's 110 bits there are too many vectors to try, and bits have no
# gradient to follow. **Can we follow a gradient in the *probabilities* of the bits instead?**
#
# The idea is to toss a coin for each bit, and bias the coins towards the result, more strongly if
# its EE is high. The paper takes this method from {cite:t}`berny2001`. Machine learning knows it as
# REINFORCE {cite:p}`williams1992`.

# %% tags=["parameters"]
realizations: int = 50  # user drops in the comparison
seed: int = 0
output_dir: str = "results"  # gets each figure's PNG, PDF and CSV
antennas: int = 60
users: int = 50
rf_chains: int = 15  # the most antennas on; None for no limit
snr_db: float = 20  # signal-to-noise ratio before path loss
csi: str = "imperfect"  # channel knowledge; or "perfect"
uplink: str = "zf"  # or "mrc"
downlink: str = "zf"  # or "mrt"

# %% tags=["remove-cell"]
from mimo_ee.pages import Page, constant_kinds
from mimo_ee.report import plots, sketch
from mimo_ee.report.prose import say, show_table, supported
from mimo_ee.search.settings import Learning
from mimo_ee.verdicts.display import show_verdicts

takes = ["realizations", "antennas", "users", "rf_chains", "snr_db", "csi", "uplink", "downlink"]
takes += [*constant_kinds(), *(name for name in constant_kinds(Learning) if name != "population")]
page = Page(globals(), "sec5a_algorithm1", takes)

# %% [markdown]
# (see-three-bits)=
# ## Three bits, to see the idea
#
# The method minimizes any *cost* $\varphi(\mathbf x)$ over the set $\mathcal S = \{0, 1\}^N$ of all
# vectors. Mind the two forms of the letter: to maximize the EE $\phi$, we will set
# $\varphi = -\phi$.
#
# Take three bits. The first and third lower the cost but clash, like two users who interfere, and
# the second only raises it:
#
# \begin{equation*}
# \varphi(\mathbf x) = -2x_1 + x_2 - 3x_3 + 4x_1x_3 .
# \end{equation*}

# %%
from itertools import product

import numpy as np
import pandas as pd


def cost(x):
    x1, x2, x3 = np.transpose(x)
    return -2.0 * x1 + x2 - 3.0 * x3 + 4.0 * x1 * x3


every_x = np.array(list(product([0, 1], repeat=3)))  # 8 × 3
names = ["".join(map(str, x)) for x in every_x]
pd.DataFrame([cost(every_x)], index=["cost"], columns=names)

# %% [markdown]
# The best vector is 001. The vector 100 is a trap: flipping any one of its bits makes it worse.
#
# Now switch bit $i$ on with probability $p_i$. With independent bits the *mean* cost is
# $-2p_1 + p_2 - 3p_3 + 4p_1p_3$, a smooth surface on which we can walk downhill. We draw it for
# $p_2 = 0$. Each corner of the square is one vector.

# %% tags=["remove-input"]
from mimo_ee.search import learning

rule = Learning(update="literal", learning_rate=0.1, max_iterations=300)
paths = [
    learning.algorithm1(
        lambda x: -cost(x), 3, None, rule, np.random.default_rng([seed, run]), history=True
    ).history.probabilities
    for run in range(20)
]
endings = ["".join(f"{p:.0f}" for p in path[-1]) for path in paths]

figure, axes = plots.panels(height=5.8)
p1, p3 = np.meshgrid(*[np.linspace(0, 1, 41)] * 2)
shading = axes.contourf(p1, p3, -2 * p1 - 3 * p3 + 4 * p1 * p3, 12, cmap="Greys", alpha=0.4)
figure.colorbar(shading, label="Mean cost, with the second bit off", shrink=0.8)
downhill = (p1 * (1 - p1)) ** 2 * (2 - 4 * p3), (p3 * (1 - p3)) ** 2 * (3 - 4 * p1)
axes.streamplot(p1, p3, *downhill, density=0.55, color="0.45", linewidth=0.7)
for end, name, colour, line, place, side in (
    ("001", "the best", sketch.BLUE, "o-", (0, 1.04), "left"),
    ("100", "the trap", sketch.RED, "s--", (1, -0.09), "right"),
):
    words = f"{end}, {name}: {endings.count(end)} of 20 runs end here"
    axes.text(*place, words, ha=side, color=colour, weight="bold")
    if end in endings:
        axes.plot(*paths[endings.index(end)][:, ::2].T, line, color=colour, markersize=3.5)
axes.plot(0.5, 0.5, "ko", markersize=9)
axes.annotate("Start", (0.5, 0.5), (-10, -16), textcoords="offset points", ha="right", size=14)
axes.set(xlabel="$p_1$, the first bit's probability", ylabel="$p_3$, the third bit's probability")
axes.set(xlim=(-0.03, 1.03), ylim=(-0.13, 1.13))
axes.grid(False)
caption = (
    "Lighter is better, and the grey arrows lead downhill. Algorithm 1 takes each step from one "
    "random sample, so it follows them only on average."
)
steps = [pd.DataFrame(path, columns=["p1", "p2", "p3"]) for path in paths]
table = pd.concat(steps, keys=range(20), names=["run", "iteration"]).reset_index()
example = Page({"seed": seed, "output_dir": output_dir}, "sec5a_algorithm1")  # It has no cell.
record = example.record({"three_bits": table})
record.show(figure, "three_bits", "Algorithm 1 on three bits", caption, "Two of 20 runs")

# %% [markdown]
# With 110 bits we cannot compute this surface. Yet a single sample can tell us which way is down.
# We get there in three steps.
#
# ## Step 1: a smooth cost
#
# Draw the vector from a distribution $p$. (In this chapter and the next, $p$ is always a
# probability, never the transmit power.) The paper judges $p$ by what physicists call its *free
# energy*:
#
# (eq-45)=
# \begin{equation*}
# F = \sum_{\mathbf x \in \mathcal S} p(\mathbf x)\,\varphi(\mathbf x)
# + T \sum_{\mathbf x \in \mathcal S} p(\mathbf x) \ln p(\mathbf x) .
# \tag{45}
# \end{equation*}
#
# The first sum is the mean cost. The second is minus the *entropy* of $p$, and is lowest when all
# vectors are equally likely. So a high *temperature* $T$ favours staying undecided. At $T = 0$, $F$
# is the mean cost alone, the surface in the picture.

# %% [markdown] tags=["side-road"]
# **Side road: how the paper reaches the free energy, from the Gibbs distribution**
#
# The *Gibbs distribution* gives each vector a probability that falls exponentially with its cost:
#
# (eq-43)=
# \begin{equation*}
# p^*_T(\mathbf x) = \frac{e^{-\varphi(\mathbf x)/T}}
# {\sum_{\mathbf y \in \mathcal S} e^{-\varphi(\mathbf y)/T}} .
# \tag{43}
# \end{equation*}
#
# The temperature $T > 0$ sets how sharply. Call the denominator $Z$; it makes the probabilities
# add up to one. (The paper prints $\varphi(\mathbf x)$ inside the sum, which is a slip.)
#
# A vector that costs $\Delta$ more than the best is $e^{-\Delta/T}$ times as likely. As $T \to 0$
# that ratio goes to zero, and all the probability gathers on the best vectors.


# %% tags=["side-road"]
def gibbs(T):
    weights = np.exp(-cost(every_x) / T)  # One per vector
    return weights / weights.sum()  # (43)


# %% tags=["remove-input", "side-road"]
figure, axes = plots.panels(height=2.8)
for index, (T, word) in enumerate([(10, "hot"), (1, "cool"), (0.2, "cold")]):
    look = {"color": plots.colours()[[3, 2, 0][index]], "hatch": ["//", "..", ""][index]}
    axes.bar(np.arange(8) + 0.28 * (index - 1), gibbs(T), 0.28, label=f"T = {T}, {word}", **look)
axes.set(xticks=range(8), xticklabels=names, xlabel="Vector", ylabel="Probability")
axes.grid(False, axis="x")
plots.legend(axes)
caption = "When it is hot, all eight vectors are about as likely. When it is cold, 001 dominates."
sketch.show(figure, "The Gibbs distribution on three bits", caption)

# %% [markdown] tags=["side-road"]
# One draw from a cold Gibbs distribution would solve the problem. But $Z$ is a sum over all $2^N$
# vectors, which is the very search that we want to avoid.
#
# So take a distribution $p$ that is easy to draw from, and move it towards $p^*_T$. Measure the
# mismatch by the Kullback–Leibler divergence:
#
# (eq-44)=
# \begin{equation*}
# D(p, p^*_T) = -\sum_{\mathbf x \in \mathcal S} p(\mathbf x)
# \ln\frac{p^*_T(\mathbf x)}{p(\mathbf x)} .
# \tag{44}
# \end{equation*}
#
# Put $u = p^*_T/p$ in $\ln u \le u - 1$. This gives $D \ge \sum_{\mathbf x} (p - p^*_T) = 0$, with
# equality only when $p = p^*_T$. So lowering $D$ to zero would give us the Gibbs distribution.
#
# Now put in $\ln p^*_T(\mathbf x) = -\varphi(\mathbf x)/T - \ln Z$, and multiply by $T$:
#
# \begin{equation*}
# T D = \sum_{\mathbf x} p(\mathbf x)\big(\varphi(\mathbf x) + T \ln p(\mathbf x)\big) + T \ln Z .
# \end{equation*}
#
# The troublesome $Z$ stands alone, in a term that does not depend on $p$. To minimize $D$ we need
# only minimize the rest, which is the free energy [(45)](#eq-45). That keeps its meaning at
# $T = 0$, where [(43)](#eq-43) has none.

# %% [markdown]
# ## Step 2: a gradient from one sample
#
# Let $p$ depend smoothly on real parameters $\boldsymbol\theta = (\theta_1, \dots, \theta_N)$. Then
# $F$ is a smooth function of $\boldsymbol\theta$, though $\mathbf x$ is discrete. Let the
# parameters slide downhill as a time $t$ passes:
#
# (eq-46)=
# \begin{equation*}
# \frac{\partial \boldsymbol\theta}{\partial t} + \frac{\partial F}{\partial \boldsymbol\theta} = 0.
# \tag{46}
# \end{equation*}
#
# To find the gradient, differentiate [(45)](#eq-45) term by term. The cost does not depend on
# $\boldsymbol\theta$, and the derivative of $p \ln p$ with respect to $p$ is $1 + \ln p$:
#
# \begin{equation*}
# \frac{\partial F}{\partial \theta_i} = \sum_{\mathbf x}
# \Big(\varphi(\mathbf x) + T\big(1 + \ln p(\mathbf x)\big)\Big)
# \frac{\partial p(\mathbf x)}{\partial \theta_i} .
# \end{equation*}
#
# This is still a sum of $2^N$ terms. The key step is the identity
# $\partial p/\partial\theta_i = p \cdot \partial \ln p/\partial\theta_i$. It puts a factor
# $p(\mathbf x)$ into every term, and so turns the sum into a mean over draws from $p$:
#
# \begin{equation*}
# \frac{\partial F}{\partial \theta_i} = \mathbb E\left\{
# \Big(\varphi(\mathbf x) + T\big(1 + \ln p(\mathbf x)\big)\Big)
# \frac{\partial \ln p(\mathbf x)}{\partial \theta_i}\right\} .
# \end{equation*}
#
# A mean can be estimated without bias from a single draw. Do that, and follow [(46)](#eq-46) in
# time steps of size $\alpha$, the *learning rate*, with $t$ counting the steps:
#
# (eq-47)=
# \begin{equation*}
# \begin{aligned}
# &\theta_i(t + 1) = \theta_i(t) - \alpha\,\frac{\partial \ln p(\mathbf x)}{\partial \theta_i} \\
# &\qquad\times \Big(\varphi(\mathbf x) + T\big(1 + \ln p(\mathbf x)\big)\Big) .
# \end{aligned}
# \tag{47}
# \end{equation*}
#
# This is stochastic gradient descent, and at $T = 0$ it is exactly the REINFORCE rule. It
# differentiates only our own $p$. The cost is evaluated once per step, and may be any black box.
#
# ## Step 3: independent bits
#
# The easiest $p$ to draw from tosses a separate coin for each bit. If bit $i$ is on with
# probability $p_i$, the whole vector has the probability
#
# (eq-48)=
# \begin{equation*}
# p(\mathbf x) = \prod_{i=1}^N \big(x_i p_i + (1 - x_i)(1 - p_i)\big) .
# \tag{48}
# \end{equation*}
#
# Each factor is $p_i$ if $x_i = 1$, and $1 - p_i$ if $x_i = 0$. A gradient step could push $p_i$
# out of $[0, 1]$, so we steer it through an unbounded parameter:
#
# (eq-49)=
# \begin{equation*}
# p_i = \tfrac12\big(1 + \tanh(\beta\theta_i)\big) .
# \tag{49}
# \end{equation*}
#
# A fair coin is $\theta_i = 0$. The constant $\beta > 0$ sets the slope. It has nothing to do with
# a user's gain $\beta_k$.
#
# It remains to differentiate $\ln p(\mathbf x)$. Only one factor of [(48)](#eq-48) holds
# $\theta_i$, and its logarithm is $x_i \ln p_i + (1 - x_i)\ln(1 - p_i)$. With
# $\tanh' = 1 - \tanh^2$, the two links of the chain rule are
#
# \begin{equation*}
# \begin{aligned}
# \frac{\partial \ln p(\mathbf x)}{\partial p_i}
# &= \frac{x_i}{p_i} - \frac{1 - x_i}{1 - p_i} = \frac{x_i - p_i}{p_i(1 - p_i)}, \\
# \frac{d p_i}{d \theta_i}
# &= \frac{\beta}{2}\big(1 - \tanh^2(\beta\theta_i)\big) = 2\beta\,p_i(1 - p_i) .
# \end{aligned}
# \end{equation*}
#
# In their product $p_i(1 - p_i)$ cancels, which is the reason for choosing tanh:
#
# (eq-50)=
# \begin{equation*}
# \frac{\partial \ln p(\mathbf x)}{\partial \theta_i} = 2\beta\,(x_i - p_i) .
# \tag{50}
# \end{equation*}
#
# Statisticians call this the *score*. Its mean is zero, because $\mathbb E\{x_i\} = p_i$. Putting
# it into [(47)](#eq-47) gives the whole method:
#
# (eq-51)=
# \begin{equation*}
# \begin{aligned}
# &\theta_i(t + 1) = \theta_i(t) - 2\alpha\beta\,(x_i - p_i) \\
# &\qquad\times \Big(\varphi(\mathbf x) + T\big(1 + \ln p(\mathbf x)\big)\Big) .
# \end{aligned}
# \tag{51}
# \end{equation*}
#
# Read it at $T = 0$, with $\varphi = -\phi$. The step is $+2\alpha\beta\,\phi(\mathbf x)(x_i -
# p_i)$: every probability moves towards the bit that was just drawn, and further if the draw was
# good.
#
# With three bits we can test the derivation. We work out the step that each of the
# eight vectors would cause, with $\alpha = \beta = 1$. Their mean should be minus the gradient of
# $F$, which we find by finite differences.

# %%
T, theta = 0.5, np.array([0.3, -0.5, 0.1])


def law(theta):
    p = (1 + np.tanh(theta)) / 2  # (49), 3 bits
    return np.where(every_x, p, 1 - p).prod(axis=1)  # (48), 8 vectors


def F(theta):
    return law(theta) @ (cost(every_x) + T * np.log(law(theta)))  # (45)


p = (1 + np.tanh(theta)) / 2
scores = 2 * (every_x - p)  # (50), 8 × 3
weights = cost(every_x) + T * (1 + np.log(law(theta)))  # 8
steps = -weights[:, None] * scores  # (51), 8 × 3

slope = [(F(theta + h) - F(theta - h)) / 2e-6 for h in 1e-6 * np.eye(3)]
print("mean step:", (law(theta) @ steps).round(4))
print("-gradient:", -np.round(slope, 4))

# %%
from mimo_ee.search.learning import updated_theta
from mimo_ee.search.settings import Learning

rule = Learning(learning_rate=1, temperature=T)
after = [updated_theta(theta, x, cost(x), rule) for x in every_x]
print("The package agrees:", np.allclose(after, theta + steps))

# %% [markdown]
# :::{dropdown} The package's versions of these four equations
# (src-probabilities)=
# ```{literalinclude} ../src/mimo_ee/search/learning.py
# :pyobject: probabilities
# ```
#
# Writing out the tanh gives $p_i = 1/(1 + e^{-2\beta\theta_i})$, and $1 - p_i$ is the same with
# $-\theta_i$. SciPy's `log_expit(u)` is $\ln(1/(1 + e^{-u}))$.
#
# (src-log_probability)=
# ```{literalinclude} ../src/mimo_ee/search/learning.py
# :pyobject: log_probability
# ```
#
# (src-score)=
# ```{literalinclude} ../src/mimo_ee/search/learning.py
# :pyobject: score
# ```
#
# (src-updated_theta)=
# ```{literalinclude} ../src/mimo_ee/search/learning.py
# :pyobject: updated_theta
# ```
# :::
#
# (learning-choices)=
# ## The algorithm
#
# ```{prf:algorithm} Learning from one sample at a time
# :label: algorithm-1
#
# **Given** a cost $\varphi$ and its constraints, for us [(42)](#eq-42).
#
# 1. Choose $\alpha$, $\beta$, $T$ and the starting $\boldsymbol\theta$.
# 2. Draw one feasible $\mathbf x$ from [(48)](#eq-48), with the $p_i$ of [(49)](#eq-49).
# 3. Evaluate $\varphi(\mathbf x)$.
# 4. Move $\boldsymbol\theta$ by [(51)](#eq-51).
# 5. Unless the stopping rule is met, go back to step 2.
# ```
#
# The paper gives none of the values in the algorithm's first step, so these choices are ours:
#
# | Choice | Default | Why |
# | --- | --- | --- |
# | Start | $\boldsymbol\theta = 0$ | It favours no vector. |
# | $\beta$ | 1 | It only rescales $\alpha$ ({ref}`ex-sharpness`). |
# | $T$ | 0 | We want the best vector, not a spread. |
# | $\alpha$ | 0.15 | It suits [Algorithm 2](sec5b_algorithm2.ipynb). |
# | Scale of $\phi$ | Divided by the best so far | One $\alpha$ then serves at any EE. |
# | Answer | The best vector seen | It costs nothing to remember. |
#
# A run stops, as in the paper, when the sample's EE has been steady more than 200 times in a row.
# We take "steady" to mean within one part in a million, and give up after 5,000 iterations. Under a
# tight limit on the radio-frequency (RF) chains hardly any draw is feasible at first, so line 2
# borrows the next chapter's remedy, subset simulation.
#
# :::{dropdown} The package's `Learning` and `algorithm1`
# `Learning` holds the settings. `update="literal"` turns off the division by the best so far, as we
# did on the three bits, where $\alpha$ was 0.1. `algorithm1` maximizes, and shares its loop with
# [Algorithm 2](#src-learn).
#
# (src-learning)=
# ```{literalinclude} ../src/mimo_ee/search/settings.py
# :start-at: "class Learning"
# :end-at: "returns: str ="
# ```
#
# (src-algorithm1)=
# ```{literalinclude} ../src/mimo_ee/search/learning.py
# :pyobject: algorithm1
# ```
# :::
#
# [The first picture](#see-three-bits) shows two weaknesses. First, descent can end in any *local*
# minimum of $F$, such as the trap 100. Second, near a corner the factor $x_i - p_i$ is almost
# always tiny, so a run that has committed itself hardly ever leaves. The paper says that enough
# iterations reach the optimum, but the derivation does not promise it for independent bits and a
# fixed learning rate.
#
# ## On the paper's problem
#
# From here on the channel state information (CSI) is by default imperfect, as in the paper's Fig.
# 2. So $\phi$ is [(41)](#eq-41) with the bounds [(27)](#eq-27) and [(31)](#eq-31), and the EE is
# lower than in the last chapter.
#
# The paper expects Algorithm 1 to beat *simulated annealing*. That method keeps one vector and
# proposes a small change. It accepts any improvement, and a rise $\Delta$ in cost with probability
# $e^{-\Delta/T}$, while its own temperature $T$ is slowly lowered. Each method evaluates $\phi$
# once per iteration, so we compare them at equal iterations. Our $\alpha$ was chosen for Algorithm
# 2, and a side road below tries a smaller one.
#
# ```{dropdown} Two details: our annealing, and drawing only feasible vectors
# Our annealing flips one or two bits. It lowers $T$ geometrically from 5% to 0.001% of the best EE
# so far, over however many evaluations it is allowed. So a run of 500 cools ten times as fast as
# one of 5,000.
#
# Algorithm 1 draws only feasible vectors, so the mean behind [(47)](#eq-47) is a sum over those
# alone, divided by their probability. Write $\phi_0$ for $\phi$ with every infeasible vector
# counted as zero. At $T = 0$,
#
# \begin{equation*}
# \mathbb E\Big\{\phi\,\frac{\partial \ln p}{\partial \theta_i} \,\Big|\, \text{feasible}\Big\}
# = \frac{\partial\,\mathbb E\{\phi_0\}/\partial\theta_i}{P(\text{feasible})} .
# \end{equation*}
#
# The mean step still points uphill, now for $\phi_0$, so the probabilities also learn to respect
# the constraints.
# ```
#
# We run both on one drop. `Learning` holds the algorithm's settings. Add one to this page's, such
# as `max_iterations = 500`, and `constants` passes it on.

# %%
from mimo_ee import Cell, System, solve
from mimo_ee.pages import constants

added = constants(globals(), System, Cell, Learning)
point = dict(
    antennas=antennas,
    rf_chains=rf_chains,
    snr_db=snr_db,
    csi=csi,
    uplink=uplink,
    downlink=downlink,
)
system = System(**point, **constants(added, System))
cell = Cell(users=users, **constants(added, Cell))
gains = cell.draw_gains(seed)

options = constants(added, Learning)
most = Learning(**options).max_iterations

methods = {
    "algorithm1": options,
    "annealing": dict(max_iterations=most),
    "exact": {},
}
results = {}
for name, taken in methods.items():
    results[name] = solve(system, gains, name, seed, history=True, **taken)

# %% [markdown]
# (evidence-4)=
# (evidence-19)=
# The figure follows each method's sample, and marks the proven optimum.

# %% tags=["remove-input"]
figure, axes = plots.panels()
traces = {name: pd.Series(results[name].history.ee) for name in ("algorithm1", "annealing")}
for (name, trace), width in zip(traces.items(), (0.5, 2), strict=True):
    axes.plot(trace / 1e6, label=plots.label("method", name), linewidth=width)
optimum = results["exact"].ee
proven = "Proven optimum (ours)" if results["exact"].converged else "Exact solver's best (ours)"
axes.axhline(optimum / 1e6, color="k", linestyle=":", label=proven)
axes.set(xlabel="Evaluation", ylabel=plots.EE)
axes.legend(loc="lower right", fontsize="small")
table = pd.DataFrame(traces).assign(optimum=optimum).reset_index(names="evaluation")
short = [abs(1 - results[name].ee / optimum) for name in traces]
caption = (
    "The EE of each method's current sample. An answer is the best sample that a run saw. "
    f"Algorithm 1's falls {short[0]:.1%} short of the dotted line, "
    f"and annealing's {short[1]:.1%}."
)
units = dict.fromkeys([*traces, "optimum"], "bit/J")
record = page.record({"algorithm1": table}, [system, cell, Learning(**options)], units)
record.show(figure, "algorithm1", "Algorithm 1 against annealing", caption, "One drop")

# %% [markdown]
# Why does Algorithm 1 scatter? EE is always positive, so *every* sample pulls the probabilities
# towards itself, and a good one pulls only a little harder than a bad one. A few very strong users
# change $\phi$ enough to stand out, and are learned. For the other bits, the useful part of the
# step is lost in its noise.
#
# The learning rate $\alpha$ poses a dilemma. A large one commits the bits before the small
# differences have added up, and a small one averages the noise away but needs many more
# evaluations. The [next chapter](sec5b_algorithm2.ipynb) escapes it.

# %% [markdown] tags=["side-road"]
# **Side road: the race over many drops**
#
# (evidence-3)=
# One run proves little, and our default step was chosen for Algorithm 2. So we let `sweep` repeat
# `solve` on many drops, and give Algorithm 1 a smaller step as well.

# %% tags=["side-road"]
from mimo_ee import sweep

setting = dict(realizations=realizations, seed=seed, users=users)
setting |= point | constants(added)  # Merge the three dictionaries
step = Learning(**options).learning_rate
rivals = {}
for alpha in (step, step / 5):
    rival = dict(method="algorithm1", learning_rate=alpha)
    rivals[f"Algorithm 1, α = {alpha:g}"] = options | rival
rivals["Simulated annealing"] = dict(method="annealing")
budgets = max(most // 10, 1), most


def each_drop(**rival):
    return sweep(**setting, **rival, per_realization=True).ee.to_numpy()


best = each_drop(method="exact")
reached = {
    (name, budget): each_drop(**rival | dict(max_iterations=budget))
    for name, rival in rivals.items()
    for budget in budgets
}

# %% tags=["remove-input", "side-road"]
from mimo_ee.study.statistics import shortfall_percent

page.check(setting | options)
rows = [
    {"Method": name}
    | {
        f"Shortfall, {n:,} evaluations": supported(*shortfall_percent(reached[name, n], best)) + "%"
        for n in budgets
    }
    for name in rivals
]
show_table(pd.DataFrame(rows))
say(
    "*How far each method's mean EE falls below the optimum's, over "
    f"{plots.label('realizations', len(best))}.*"
)

# %% [markdown]
# These are the verdicts on the paper's claims. No run of finite length can refute "given enough
# iterations", so a miss leaves that claim inconclusive.

# %% tags=["remove-input"]
show_verdicts(3, 19)

# %% [markdown]
# ## Exercises

# %% [markdown]
# ```{exercise} Write the update
# :label: ex-update
#
# Write one step of [(51)](#eq-51), for a single sample $\mathbf x$ and any $\alpha$, $\beta$ and
# $T$. The bits may be 0 and 1, or `False` and `True`. You will build Algorithm 2 on this function.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-update
# :class: dropdown
# ```
#
# The bracket in [(51)](#eq-51) is one number for the whole vector, and only $x_i - p_i$ differs
# from bit to bit.

# %% tags=["solution", "answer"]
import numpy as np


def update(theta, x, cost, alpha, beta=1.0, T=0.0):
    """The next θ by (51). theta and x have N entries; cost is a number."""
    p = (1 + np.tanh(beta * theta)) / 2  # you: the N probabilities, (49)
    log_p = np.log(np.where(x, p, 1 - p)).sum()  # you: ln p(x), by (48)
    weight = cost + T * (1 + log_p)  # you: the bracket of (51)
    return theta - 2 * alpha * beta * (x - p) * weight  # you: the new θ


# %% tags=["solution", "check"]
from mimo_ee.exercises import check

check("update", globals())

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} A constant that should not matter
# :label: ex-shift
#
# Subtract a constant $C$ from the cost of every vector, which leaves the best one where it was.
# Show that the mean of the step [(51)](#eq-51) does not change. Will as many runs on the three bits
# end at 001 when $C = 20$?
# ```

# %% [markdown]
# ```{dropdown} Hint
# Write down the term that $C$ adds to the step. Find its mean, and then its variance.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-shift
# :class: dropdown
# ```
#
# The step gains the term $2\alpha\beta\,C\,(x_i - p_i)$. Its mean is zero, as the score's is. But
# its variance is $4\alpha^2\beta^2 C^2 p_i(1 - p_i)$, which grows with $C^2$. The same signal is
# buried in more noise, and the runs end almost anywhere.
#
# This is the trouble with EE, whose values are all positive. REINFORCE's usual cure is to subtract
# a *baseline*, such as a running mean of $\phi$. The paper's is to compare samples with each other.

# %% tags=["solution"]
from mimo_ee.search.learning import algorithm1

rule = Learning(update="literal", learning_rate=0.1, max_iterations=300)


def ends_at_001(C, run):
    rng = np.random.default_rng([seed, run])
    found = algorithm1(lambda x: C - cost(x), 3, None, rule, rng, True)
    return (found.history.probabilities[-1].round() == [0, 0, 1]).all()


for C in (0, 20):
    right = sum(ends_at_001(C, run) for run in range(20))
    print(f"C = {C}: {right} of 20 runs end at 001")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Two constants, or one?
# :label: ex-sharpness
#
# The paper has two constants, $\alpha$ and $\beta$. Show that, from $\boldsymbol\theta = 0$, only
# one combination of them matters.
# ```

# %% [markdown]
# ```{dropdown} Hint
# Write [(49)](#eq-49) and [(51)](#eq-51) in terms of $u_i = \beta\theta_i$.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-sharpness
# :class: dropdown
# ```
#
# The probabilities [(49)](#eq-49) depend only on $u_i = \beta\theta_i$. Multiply [(51)](#eq-51) by
# $\beta$, and it becomes an update of $u_i$ in which the constants appear only as $\alpha\beta^2$.
# So doubling $\beta$ and quartering $\alpha$ gives the same run, draw for draw, and fixing
# $\beta = 1$ loses nothing.

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ## What to remember
#
# - A search over bits becomes a smooth problem when we minimize the *mean* cost of a distribution
#   over them. That is the free energy [(45)](#eq-45), with an optional reward for entropy.
# - Its gradient is a mean, so one sample estimates it, and the cost is never differentiated. This
#   is REINFORCE.
# - For independent bits, the update [(51)](#eq-51) moves each probability towards the sample, in
#   proportion to the sample's EE.
# - The step is right on average but very noisy, and descent finds only a local minimum.
#
# Next: [the paper's repairs](sec5b_algorithm2.ipynb) for the noise, and for infeasible draws.
