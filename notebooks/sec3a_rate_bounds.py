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
# # Rates and their bounds
#
# *Section III-A of the paper.* A search will score tens of thousands of choices of antennas and
# users, and cannot simulate the fading for each. **Is there a simple formula for a user's rate,
# and how much do we lose by using it?**
#
# We first separate the users with a matrix, and find each one's rate in one frame. Then we average
# over the fading. In this chapter the base station knows the channel matrix $\mathbf G$ exactly,
# which is called *perfect* channel state information (CSI), and it serves all $K$ users with all
# $M$ antennas.

# %% tags=["parameters"]
realizations: int = 200  # ten draws of the fading for each
seed: int = 0
output_dir: str = "results"  # gets each figure as PNG, PDF and CSV
antennas: int = 16
users: int = 6
snr_db: list[float] = [0, 10, 20, 30, 40, 50]  # the figure's axis

# %% tags=["remove-cell"]
from mimo_ee import Cell
from mimo_ee.report import plots
from mimo_ee.report.notebook import Notebook, say
from mimo_ee.report.parameters import constant_kinds

notebook = Notebook(
    globals(),
    constants=[
        *constant_kinds(Cell),
        "bandwidth_hz",
        "coherence_symbols",
        "uplink_share",
        "uplink_pilot_factor",
        "downlink_pilot_factor",
    ],
    realizations=int,
    antennas=int,
    users=int,
    snr_db=list[float],
)
if realizations < 1:
    raise ValueError(f"realizations must be at least 1; got {realizations}")
if users >= antennas:
    raise ValueError(f"users must be fewer than the {antennas} antennas; got {users}")

# %% [markdown]
# ## Separating the users on the uplink
#
# By [(2)](#eq-2), every antenna hears a mixture of all the users' symbols $\mathbf x$, each sent
# with power $p$, and noise $\mathbf n$ of power $\sigma^2$. A *linear* receiver multiplies what it
# hears by a $K \times M$ *combining matrix* $\mathbf A$, to get one output for each user:
#
# (eq-4)=
# \begin{equation*}
# \hat{\mathbf y}^\text{ul} = \sqrt p\,\mathbf A\mathbf G\mathbf x + \mathbf A\mathbf n .
# \tag{4}
# \end{equation*}
#
# The paper considers two choices:
#
# (eq-5)=
# \begin{equation*}
# \mathbf A =
# \begin{cases}
# \mathbf G^H & \text{for MRC,} \\
# (\mathbf G^H\mathbf G)^{-1}\mathbf G^H & \text{for ZF.}
# \end{cases}
# \tag{5}
# \end{equation*}
#
# *Maximum-ratio combining* (MRC) lines each row up with its own user's channel. By the
# Cauchy–Schwarz inequality, no row of the same length collects more of that user's signal. It
# ignores the other users.
#
# *Zero forcing* (ZF) solves [(2)](#eq-2) by least squares. It makes
# $\mathbf A\mathbf G = \mathbf I$, so the other users vanish, and we shall see that it gives up
# some signal for that. The function `combiner` returns either matrix.
#
# (src-combiner)=
# ```{literalinclude} ../src/mimo_ee/model/processing.py
# :pyobject: combiner
# ```
#
# It finds the ZF line of [(5)](#eq-5) as a pseudo-inverse. Here is the size of each entry of
# $\mathbf A\mathbf G$ for three users of equal gain on eight antennas. Whatever is off the
# diagonal is interference.

# %%
import numpy as np
import pandas as pd

from mimo_ee import Cell, System
from mimo_ee.model.channel import rayleigh_channel
from mimo_ee.model.processing import combiner

rng = np.random.default_rng(seed)
g = rayleigh_channel([1.0, 1.0, 1.0], 8, rng)
for scheme in ("mrc", "zf"):
    print(scheme.upper())
    print(abs(combiner(g, scheme) @ g).round(1))

# %% [markdown]
# Write $\mathbf a_k$ for row $k$ of $\mathbf A$, and $\mathbf g_k$ for column $k$ of $\mathbf G$.
# Output $k$ of [(4)](#eq-4) is user $k$'s symbol, then the other users' symbols, then noise:
#
# (eq-6)=
# \begin{equation*}
# \begin{aligned}
# \hat y_k^\text{ul} ={}& \sqrt p\,\mathbf a_k\mathbf g_k x_k \\
# &+ \sqrt p\sum_{i\ne k}\mathbf a_k\mathbf g_i x_i + \mathbf a_k\mathbf n .
# \end{aligned}
# \tag{6}
# \end{equation*}
#
# The terms are uncorrelated, so their powers add. The first one's power over that of the rest is
# the *signal-to-interference-plus-noise ratio* (SINR):
#
# (eq-7)=
# \begin{equation*}
# \text{SINR}_k^\text{ul} = \frac{p\,|\mathbf a_k\mathbf g_k|^2}
# {p\sum_{i\ne k}|\mathbf a_k\mathbf g_i|^2 + \lVert\mathbf a_k\rVert^2\sigma^2}.
# \tag{7}
# \end{equation*}
#
# The paper calls this $\gamma_k^\text{ul}$; we spell it out, as $\gamma$ is the path-loss exponent.
# Scaling $\mathbf a_k$ scales every term alike, so the code gives each row length one. The
# function `couplings` finds the numbers $\mathbf a_k\mathbf g_i$, and `output_sinr` turns them
# into [(7)](#eq-7). `Links` is a pair with the fields `uplink` and `downlink`.
#
# (src-couplings)=
# ```{literalinclude} ../src/mimo_ee/model/processing.py
# :pyobject: couplings
# ```
#
# (src-output_sinr)=
# ```{literalinclude} ../src/mimo_ee/model/processing.py
# :pyobject: output_sinr
# ```
#
# `instantaneous_sinr` does both for a given channel. We try it on our three users, at a low and a
# high signal-to-noise ratio (SNR) $p/\sigma^2$.

# %%
from mimo_ee.model.processing import instantaneous_sinr

for level in (-10, 20):
    for scheme in ("mrc", "zf"):
        sinr = instantaneous_sinr(System(snr_db=level, uplink=scheme), g)
        print(f"{level:3} dB, {scheme.upper():3}:", sinr.uplink.round(2))

# %% [markdown]
# When noise dominates, MRC's extra signal is what counts. When the signals are strong, MRC is held
# back by interference and ZF is not.
#
# If the receiver treats interference as Gaussian noise, Shannon's formula gives
# $\log_2(1 + \text{SINR})$ bits a symbol, or bit/s/Hz. The SINR changes with the fading from frame
# to frame. A code that spans many frames achieves the average, which is the *ergodic rate*:
#
# (eq-8)=
# \begin{equation*}
# R_k^\text{ul} = \mathbb E\big\{\log_2(1 + \text{SINR}_k^\text{ul})\big\}.
# \tag{8}
# \end{equation*}
#
# `simulate_rates` estimates it by drawing many channels. `soundings` hands them over in batches, to
# save memory, each with the base station's estimate of it. For now the estimate is exact.
#
# (src-simulate_rates)=
# ```{literalinclude} ../src/mimo_ee/model/processing.py
# :pyobject: simulate_rates
# ```

# %%
from mimo_ee.model.processing import simulate_rates

simulated = simulate_rates(System(snr_db=0), np.ones(3), 8, 4000, rng)
print("ZF at 0 dB, bit/s/Hz:", simulated.uplink.mean(axis=0).round(2))

# %% [markdown]
# That took 4,000 matrix inversions for one choice of users. We want a formula.
#
# (jensen-step)=
# ## The Jensen step
#
# The logarithm in [(8)](#eq-8) is what makes the average hard. Write the rate in terms of
# $u = 1/\text{SINR}$, as $\ell(u) = \log_2(1 + 1/u)$. This function is convex for $u > 0$, because
#
# \begin{equation*}
# \ell''(u) = \frac{1}{\ln 2}\left(\frac{1}{u^2} - \frac{1}{(u+1)^2}\right) > 0 .
# \end{equation*}
#
# A convex function lies above each of its tangents. Take the tangent at the mean
# $\bar u = \mathbb E\{u\}$:
#
# \begin{equation*}
# \ell(u) \ge \ell(\bar u) + \ell'(\bar u)\,(u - \bar u).
# \end{equation*}
#
# Now average both sides. The last term has mean zero, which leaves Jensen's inequality,
# $\mathbb E\{\ell(u)\} \ge \ell(\bar u)$. In our terms,
#
# \begin{equation*}
# R_k \ge \log_2\left(1 + \frac{1}{\mathbb E\{1/\text{SINR}_k\}}\right).
# \end{equation*}
#
# Why average the reciprocal? The rate is *concave* in the SINR itself, so the mean SINR would give
# an upper bound, and promise a rate that may not be there. We write $\tilde R_k$ for a lower
# bound. Each one needs only the mean of $1/\text{SINR}_k$, and that follows from two facts about a
# vector $\mathbf h$ of $n$ independent $\mathcal{CN}(0, 1)$ entries.
#
# (two-facts)=
# **Fact 1: it has no favourite direction.** Its coordinates in any orthonormal basis that is
# independent of it are again independent $\mathcal{CN}(0, 1)$. In particular,
# $\mathbf v^H\mathbf h$ is $\mathcal{CN}(0, 1)$ for any such unit vector $\mathbf v$.
#
# **Fact 2: the mean of its inverse power is**
#
# \begin{equation*}
# \mathbb E\left\{\frac{1}{\lVert\mathbf h\rVert^2}\right\} = \frac{1}{n - 1}.
# \end{equation*}
#
# ````{dropdown} Proofs of the two facts
# The density of $\mathbf h$ is $\pi^{-n}e^{-\lVert\mathbf h\rVert^2}$. It depends only on the
# length of $\mathbf h$, and a change of orthonormal basis keeps both lengths and volumes. So the
# new coordinates have the same density, which is Fact 1.
#
# The squared length is a sum of $n$ independent exponential variables of mean 1. It has the gamma
# density $t^{n-1}e^{-t}/(n-1)!$, and therefore
#
# \begin{equation*}
# \begin{aligned}
# \mathbb E\left\{\frac{1}{\lVert\mathbf h\rVert^2}\right\}
# &= \int_0^\infty \frac{t^{n-2}e^{-t}}{(n-1)!}\,dt \\
# &= \frac{(n-2)!}{(n-1)!} = \frac{1}{n-1}.
# \end{aligned}
# \end{equation*}
#
# For $n = 1$ the integral diverges at zero: with one dimension, deep fades are too common.
# ````
#
# ## The uplink bounds
#
# These two bounds are due to {cite:t}`ngo2013`. Recall that
# $\mathbf g_k = \sqrt{\beta_k}\,\mathbf h_k$, where $\beta_k$ is the user's gain and $\mathbf h_k$
# its fading.
#
# ### Maximum-ratio combining
#
# Put $\mathbf a_k = \mathbf g_k^H$ in [(7)](#eq-7), and divide above and below by
# $\lVert\mathbf g_k\rVert^2$. With the unit vector
# $\mathbf v = \mathbf g_k/\lVert\mathbf g_k\rVert$,
#
# \begin{equation*}
# \frac{1}{\text{SINR}_k^\text{ul}} =
# \frac{p\sum_{i\ne k}|\mathbf v^H\mathbf g_i|^2 + \sigma^2}{p\,\lVert\mathbf g_k\rVert^2}.
# \end{equation*}
#
# Hold $\mathbf g_k$ fixed and average over the other users. By Fact 1, each
# $|\mathbf v^H\mathbf g_i|^2$ has the mean $\beta_i$, whatever $\mathbf g_k$ is. Then average over
# $\mathbf g_k$. By Fact 2 with $n = M$, the mean of $1/\lVert\mathbf g_k\rVert^2$ is
# $1/((M-1)\beta_k)$. Jensen's inequality turns the product of the two into
#
# (eq-9)=
# \begin{equation*}
# \tilde R_k^\text{MRC,ul} = \log_2\left(1 +
# \frac{p\,(M-1)\,\beta_k}{p\sum_{i\ne k}\beta_i + \sigma^2}\right).
# \tag{9}
# \end{equation*}
#
# Nearly the whole array works for user $k$. But every other user interferes at full strength, so
# one strong user can drown a weak one.
#
# ### Zero forcing
#
# Now $\mathbf A\mathbf G = \mathbf I$, so in [(7)](#eq-7) the signal is $p$ and the interference
# is zero. Only $\lVert\mathbf a_k\rVert^2$ is left, which is a diagonal entry of
# $\mathbf A\mathbf A^H = (\mathbf G^H\mathbf G)^{-1}$:
#
# \begin{equation*}
# \frac{1}{\text{SINR}_k^\text{ul}} =
# \frac{\sigma^2}{p}\,\big[(\mathbf G^H\mathbf G)^{-1}\big]_{kk}.
# \end{equation*}
#
# For a Gaussian $\mathbf G$, the product $\mathbf G^H\mathbf G$ is called a *Wishart matrix*. We
# need the mean of its inverse, which has the diagonal
#
# \begin{equation*}
# \mathbb E\Big\{\big[(\mathbf G^H\mathbf G)^{-1}\big]_{kk}\Big\} = \frac{1}{(M-K)\,\beta_k}.
# \end{equation*}
#
# The reason is geometric. To cancel the other $K - 1$ users, ZF discards the part of $\mathbf g_k$
# that lies in the span of their channels. What remains has $M - K + 1$ dimensions, and Fact 2
# takes off one more.
#
# ````{dropdown} The mean of the inverse Wishart matrix, step by step
# Split $\mathbf g_k = \mathbf q + \mathbf r$, where $\mathbf r$ lies in the span of the other
# users' channels and $\mathbf q$ is orthogonal to it.
#
# 1. By [(5)](#eq-5), $\mathbf a_k^H$ is a combination of the columns of $\mathbf G$. It is also
#    orthogonal to every $\mathbf g_i$ with $i \ne k$, because $\mathbf A\mathbf G = \mathbf I$.
#    The only such direction is $\mathbf q$.
# 2. Its scale is fixed by $\mathbf a_k\mathbf g_k = 1$. Since
#    $\mathbf q^H\mathbf g_k = \lVert\mathbf q\rVert^2$, this gives
#    $\mathbf a_k = \mathbf q^H/\lVert\mathbf q\rVert^2$, and so
#    $\lVert\mathbf a_k\rVert^2 = 1/\lVert\mathbf q\rVert^2$.
# 3. Hold the other channels fixed. With probability one they span $K - 1$ dimensions. Choose an
#    orthonormal basis for the $n = M - K + 1$ that are left. It is independent of $\mathbf g_k$,
#    so by Fact 1 the coordinates of $\mathbf q$ in it are $n$ independent
#    $\mathcal{CN}(0, \beta_k)$ variables.
# 4. By Fact 2, the mean of $1/\lVert\mathbf q\rVert^2$ is $1/((n-1)\beta_k)$. That does not depend
#    on the channels that we held fixed, so it is the overall mean, and $n - 1 = M - K$.
# ````
#
# We can check it on one drop of users.

# %%
from mimo_ee.report.parameters import constants

gains = Cell(users=users, **constants(globals(), Cell)).draw_gains(seed)
many = rayleigh_channel(gains, antennas, rng, batch=(4000,))
wishart = many.conj().swapaxes(1, 2) @ many
diagonal = np.linalg.inv(wishart).mean(axis=0).diagonal().real
print("M - K:    ", antennas - users)
print("Simulated:", np.round(1 / (diagonal * gains), 1))

# %% [markdown]
# Jensen's inequality now gives the formula on which the rest of the paper rests:
#
# (eq-10)=
# \begin{equation*}
# \tilde R_k^\text{ZF,ul} = \log_2\left(1 + \frac{p\,(M-K)\,\beta_k}{\sigma^2}\right).
# \tag{10}
# \end{equation*}
#
# Compare it with [(9)](#eq-9). The interference has gone, and the array gain has fallen from
# $M - 1$ to $M - K$. **Under ZF, each user costs every other user one antenna.** The bound needs
# $M \ge K + 1$. MRC has no such need: the paper states [(9)](#eq-9) for $M \ge K$.
#
# The function `uplink_terms` holds both bounds, and their two counterparts in the next chapter.
# Here, read `estimate` as $\beta_k$ and `error` as zero. As always `snr` is $p/\sigma^2$.
# `uplink_load` is what one user adds to the interference. The mark `@formula` lets the compiled
# solvers call the same functions.
#
# (src-uplink_terms)=
# ```{literalinclude} ../src/mimo_ee/model/bounds.py
# :pyobject: uplink_terms
# ```
#
# (src-uplink_load)=
# ```{literalinclude} ../src/mimo_ee/model/bounds.py
# :pyobject: uplink_load
# ```

# %%
from mimo_ee.model.bounds import uplink_terms

terms = uplink_terms(
    zf=True,
    antennas=8,
    users=3,
    estimate=1.0,
    error=0.0,
    snr=1.0,
    load=0.0,
)
bound = np.log2(1 + terms.signal / terms.disturbance)
print(f"Bound: {bound:.2f} bit/s/Hz")
print(f"Simulated earlier: {simulated.uplink.mean():.2f}")

# %% [markdown]
# ## The downlink
#
# The channel is the same in both directions, so a row that listens well to user $k$ also speaks
# well to it. The beams of [(3)](#eq-3) are the rows of [(5)](#eq-5), scaled to length one so that
# each user is sent the power $p$:
#
# (eq-11)=
# \begin{equation*}
# \mathbf w_k = \frac{\mathbf a_k^H}{\lVert\mathbf a_k\rVert}.
# \tag{11}
# \end{equation*}
#
# On the downlink, the maximum-ratio choice is called *maximum-ratio transmission* (MRT). The
# function `precoder` returns the beams.
#
# (src-precoder)=
# ```{literalinclude} ../src/mimo_ee/model/processing.py
# :pyobject: precoder
# ```

# %%
from mimo_ee.model.processing import precoder

w = precoder(g, "zf")
print("Lengths:", np.linalg.norm(w, axis=0).round(2))
print(abs(g.conj().T @ w).round(1))  # Row k is what user k hears.

# %% [markdown]
# User $k$ receives its own beam, the other users' beams, and its own noise $n_k$:
#
# (eq-12)=
# \begin{equation*}
# \begin{aligned}
# y_k^\text{dl} ={}& \sqrt p\,\mathbf g_k^H\mathbf w_k x_k \\
# &+ \sqrt p\sum_{i\ne k}\mathbf g_k^H\mathbf w_i x_i + n_k .
# \end{aligned}
# \tag{12}
# \end{equation*}
#
# Its SINR and its ergodic rate follow as before:
#
# (eq-13)=
# \begin{equation*}
# \text{SINR}_k^\text{dl} = \frac{p\,|\mathbf g_k^H\mathbf w_k|^2}
# {p\sum_{i\ne k}|\mathbf g_k^H\mathbf w_i|^2 + \sigma^2},
# \tag{13}
# \end{equation*}
#
# (eq-14)=
# \begin{equation*}
# R_k^\text{dl} = \mathbb E\big\{\log_2(1 + \text{SINR}_k^\text{dl})\big\}.
# \tag{14}
# \end{equation*}
#
# Note one difference from [(7)](#eq-7). There, interference came through the other users'
# channels. Here it all comes through user $k$'s own channel. Note also that a user can decode at
# this rate only if it knows the number $\mathbf g_k^H\mathbf w_k$ in every frame. The downlink
# pilots are there to supply it, and [the next chapter](#downlink-knowledge) measures what that
# knowledge is worth.
#
# **With MRT**, the signal is $p\lVert\mathbf g_k\rVert^2$. Each of the other $K - 1$ beams is a
# unit vector independent of $\mathbf g_k$, so by Fact 1 it brings a mean power of $p\beta_k$.
# Proceeding as for [(9)](#eq-9), and then overstating the interference by the factor $M/(M-1)$,
# gives the paper's bound. The fold below has both steps.
#
# (eq-15)=
# \begin{equation*}
# \begin{aligned}
# &\tilde R_k^\text{MRT,dl} = \\
# &\log_2\left(1 + \frac{p\,(M-1)\,\beta_k}{p\,(K-1)\,\beta_k + \sigma^2}\right).
# \end{aligned}
# \tag{15}
# \end{equation*}
#
# ````{dropdown} The two steps
# Signal and interference both pass through $\mathbf g_k$, so they are not independent, and we
# should average with more care. With $\mathbf v = \mathbf g_k/\lVert\mathbf g_k\rVert$,
#
# \begin{equation*}
# \frac{1}{\text{SINR}_k^\text{dl}} =
# \sum_{i\ne k}|\mathbf v^H\mathbf w_i|^2 + \frac{\sigma^2}{p\,\lVert\mathbf g_k\rVert^2}.
# \end{equation*}
#
# The beam $\mathbf w_i$ has length one and no favourite direction, so each of its $M$ coordinates
# holds $1/M$ of its power on average. With Fact 2 for the last term,
#
# \begin{equation*}
# \mathbb E\left\{\frac{1}{\text{SINR}_k^\text{dl}}\right\} =
# \frac{K-1}{M} + \frac{\sigma^2}{p\,(M-1)\,\beta_k}.
# \end{equation*}
#
# The paper's [(15)](#eq-15) has $M - 1$ in place of the first $M$. That overstates the
# interference a little, so it is still a lower bound.
# ````
#
# **With ZF**, $\mathbf g_k^H\mathbf w_i$ is zero for $i \ne k$, and $1/\lVert\mathbf a_k\rVert$
# for $i = k$. The SINR is $p/(\sigma^2\lVert\mathbf a_k\rVert^2)$, exactly as on the uplink, and
# so is the bound:
#
# (eq-16)=
# \begin{equation*}
# \tilde R_k^\text{ZF,dl} = \log_2\left(1 + \frac{p\,(M-K)\,\beta_k}{\sigma^2}\right).
# \tag{16}
# \end{equation*}
#
# Both downlink bounds are in `downlink_terms`.
#
# (src-downlink_terms)=
# ```{literalinclude} ../src/mimo_ee/model/bounds.py
# :pyobject: downlink_terms
# ```

# %%
from mimo_ee.model.bounds import downlink_terms

for name in ("ZF", "MRT"):
    terms = downlink_terms(
        zf=name == "ZF",
        antennas=8,
        users=3,
        estimate=1.0,
        error=0.0,
        snr=100.0,
        total_snr=300.0,
    )
    print(f"{name} at 20 dB: SINR {terms.signal / terms.disturbance:.1f}")

# %% [markdown]
# ## How much do the bounds give away?
#
# `rate_bounds` calls `uplink_terms` and `downlink_terms` for a whole set of users, and returns the
# bit/s/Hz of each on both links. We put it beside the simulation, for one drop. The loop also
# covers *imperfect* CSI, whose four bounds [the next chapter](sec3b_estimation.ipynb) derives.

# %%
from itertools import product

from mimo_ee.model.bounds import rate_bounds
from mimo_ee.study.statistics import mean

cell = Cell(users=users, **constants(globals(), Cell))
rng = np.random.default_rng(seed)
gains = cell.draw_gains(rng)
frame = constants(globals(), System)
draws = 10 * realizations
kinds = ["perfect", "imperfect"]
pairs = [("zf", "zf"), ("mrc", "mrt")]

rows = []
for kind, (up, down), level in product(kinds, pairs, snr_db):
    system = System(
        antennas=antennas,
        snr_db=level,
        csi=kind,
        uplink=up,
        downlink=down,
        **frame,
    )
    bounds = rate_bounds(system, gains, antennas)
    rates = simulate_rates(system, gains, antennas, draws, rng)
    names = f"{up.upper()} uplink", f"{down.upper()} downlink"
    for name, bound, rate in zip(names, bounds, rates, strict=True):
        average = mean(rate.sum(axis=1))  # With its 95% interval
        rows.append((kind, name, level, bound.sum(), *average))

columns = ["csi", "scheme", "snr_db", "bound", "mean", "low", "high"]
table = pd.DataFrame(rows, columns=columns)

# %% tags=["hide-input"]
figure, (*both, below) = plots.panels(3, height=3.6, sharex=True)
for axes, (kind, part) in zip(both, table.groupby("csi", sort=False), strict=True):
    for index, (name, rows) in enumerate(part.groupby("scheme", sort=False)):
        curve, look = rows.sort_values("snr_db"), plots.style(index)
        dashes = "--" if index % 2 else "-"
        axes.plot(curve.snr_db, curve.bound, dashes, marker=".", color=look["color"])
        errors = curve.high - curve["mean"]
        axes.errorbar(curve.snr_db, curve["mean"], errors, linestyle="", label=name, **look)
        if kind == "perfect":
            given = 100 * (1 - curve.bound / curve["mean"])
            spread = 100 * errors * curve.bound / curve["mean"] ** 2
            below.errorbar(curve.snr_db, given, spread, linestyle=dashes, **look)
    axes.set(title=f"{kind.capitalize()} CSI", ylabel="Sum rate (bit/s/Hz)")
both[0].legend(fontsize="small")
below.set(title="The gap, under perfect CSI", xlabel="SNR (dB)", ylabel="Share of the rate (%)")
below.set_ylim(bottom=min(0, below.get_ylim()[0]))
caption = (
    "In the first two panels, lines are the bounds and open markers the simulated rates. ZF gains "
    "from every rise in power, while interference puts a ceiling on maximum ratio. The last panel "
    "shows how far each bound of the first lies below its rate."
)
count = f"One drop and {draws:,} fading draws a point, with 95% intervals"
taken = {**frame, "realizations": draws // 10, "snr_db": list(table.snr_db.unique())}
taken["seed"] = rng.bit_generator.seed_seq.entropy
notebook.show(
    figure, "bounds", table, "Bound against simulation", caption, count, used=[cell, system, taken]
)

# %% tags=["remove-input"]
known = table[table.csi == "perfect"]
slack = 1 - known.bound / known["mean"]
forced = known.scheme.str.startswith("ZF")
say(
    f"With perfect CSI, the ZF bounds give away {slack[forced].min():.1%} to "
    f"{slack[forced].max():.1%} of the sum rate, and the maximum-ratio bounds "
    f"{slack[~forced].min():.1%} to {slack[~forced].max():.1%}. "
    "[Claim 1](#claim-1) checks all eight bounds user by user."
)

# %% [markdown]
# Jensen's inequality is tight when $1/\text{SINR}$ hardly varies. Under ZF it is the inverse of a
# sum over $M - K + 1$ dimensions, which is steady if there are antennas to spare. Under MRC it can
# hang on one strong interferer, whose coupling $|\mathbf v^H\mathbf g_i|^2$ fades as deeply on a
# large array as on a single antenna.
#
# ## Paying for pilots
#
# So far, rates are in bits a data symbol. To get bit/s we multiply by the number of data symbols a
# second, which is $a$ on the uplink and $b$ on the downlink. The bound on the *sum rate* of all
# users on both links is
#
# (eq-17)=
# \begin{equation*}
# \tilde R = a\sum_{k=1}^K \tilde R_k^\text{ul} + b\sum_{k=1}^K \tilde R_k^\text{dl}.
# \tag{17}
# \end{equation*}
#
# The band carries $B$ symbols a second. The uplink has a share $\varsigma^\text{ul}$ of them, and
# in each frame of $U$ symbols it spends $\tau^\text{ul}K$ of its $U\varsigma^\text{ul}$ on pilots.
# The downlink does likewise. So
#
# (eq-18)=
# \begin{equation*}
# a = \varsigma^\text{ul}\left(1 - \frac{\tau^\text{ul}K}{U\varsigma^\text{ul}}\right)B,
# \tag{18}
# \end{equation*}
#
# (eq-19)=
# \begin{equation*}
# b = \varsigma^\text{dl}\left(1 - \frac{\tau^\text{dl}K}{U\varsigma^\text{dl}}\right)B .
# \tag{19}
# \end{equation*}
#
# The paper charges for pilots under perfect CSI too: perfect means that they give an exact answer,
# and not that they are free. `data_bandwidths` gives $a$ and $b$, and `net_rate` is
# [(17)](#eq-17).
#
# (src-data_bandwidths)=
# ```{literalinclude} ../src/mimo_ee/model/bounds.py
# :pyobject: data_bandwidths
# ```
#
# (src-net_rate)=
# ```{literalinclude} ../src/mimo_ee/model/bounds.py
# :pyobject: net_rate
# ```

# %%
from mimo_ee.model.bounds import data_bandwidths, net_rate

system = System(snr_db=20, **constants(globals(), System))
a, b = data_bandwidths(system, users)
bounds = rate_bounds(system, gains, antennas)
each = net_rate(system, users, bounds.uplink, bounds.downlink)
print(f"a = {a / 1e6:.2f} MHz and b = {b / 1e6:.2f} MHz")
print("Mbit/s of each user:", np.round(each / 1e6, 1))
print(f"Sum rate: {each.sum() / 1e6:.1f} Mbit/s")

# %% [markdown]
# ## Exercises

# %% [markdown]
# ```{exercise}
# :label: ex-pilot-share
#
# With the paper's frame, what share of the band do the pilots of 50 users take? How many users can
# a frame hold at all?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-pilot-share
# :class: dropdown
# ```
#
# By [(18)](#eq-18) and [(19)](#eq-19), $a + b$ falls short of $B$ by the share
# $(\tau^\text{ul} + \tau^\text{dl})K/U$. The frame is full when $a$ or $b$ reaches zero. The
# uplink is the shorter part and fills first, at $K = U\varsigma^\text{ul}/\tau^\text{ul}$. In the
# paper's cell, antennas run out long before pilots do.

# %% tags=["solution"]
large = System(antennas=2048)  # So that antennas are not the limit
lost = 1 - sum(data_bandwidths(large, 50)) / large.bandwidth_hz
print(f"They take {lost:.1%}. The frame holds {large.max_users} users.")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: ex-mrt-ceiling
#
# MRT levels off as the power grows. Find its limit from [(15)](#eq-15), and check it for 16
# antennas and 6 users. Why does a user's gain not matter?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-mrt-ceiling
# :class: dropdown
# ```
#
# As $p$ grows, $\sigma^2$ becomes negligible and $p\beta_k$ cancels, which leaves
# $\log_2(1 + (M-1)/(K-1))$. The gain cancels because the wanted beam and the interfering beams all
# reach the user through the same channel. Only more antennas, or fewer users, can raise the
# ceiling.

# %% tags=["solution"]
loud = System(snr_db=150, downlink="mrt")
found = rate_bounds(loud, np.logspace(-5, 0, 6), 16).downlink
print(f"Limit: {np.log2(1 + 15 / 5):.3f}")
print("At 150 dB:", found.round(3))

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: ex-crossover
#
# Let all users have the same gain $\beta$. Below what value of $s = p\beta/\sigma^2$ is the MRC
# bound [(9)](#eq-9) higher than the ZF bound [(10)](#eq-10)?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-crossover
# :class: dropdown
# ```
#
# MRC is higher when
#
# \begin{equation*}
# \frac{(M-1)s}{(K-1)s + 1} > (M-K)s .
# \end{equation*}
#
# Multiplying out gives $K - 1 > (M-K)(K-1)s$, that is, $(M-K)s < 1$. The left side is ZF's own
# SINR. So MRC wins only where ZF gives less than one bit a symbol. For users who are heard any
# better, ZF is the one to choose, and the paper concentrates on it.

# %% tags=["solution"]
for s in (0.05, 0.1, 0.2):  # With M - K = 10 they cross at 0.1.
    alike = np.full(6, s)
    mrc = rate_bounds(System(snr_db=0, uplink="mrc"), alike, 16).uplink
    zf = rate_bounds(System(snr_db=0, uplink="zf"), alike, 16).uplink
    print(f"s = {s:.2f}: MRC {mrc[0]:.3f}, ZF {zf[0]:.3f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: ex-jensen-gap
#
# At high SNR, how many bits does [(10)](#eq-10) give away? Show that the answer depends only on
# $M - K$.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-jensen-gap
# :class: dropdown
# ```
#
# The true SINR is $p\beta_k X/\sigma^2$, where $X$ is the squared length of a Gaussian vector with
# $n = M - K + 1$ dimensions. The bound puts $n - 1$ in place of $X$. At high SNR we can drop the 1
# in both logarithms, and then $p\beta_k/\sigma^2$ cancels. The gap is
# $\mathbb E\{\log_2 X\} - \log_2(n-1)$. The mean of $\ln X$ is the digamma function of $n$, close
# to $\ln(n - \tfrac12)$, so the gap is about $1/(2(M-K)\ln 2)$ bits. The bound is loosest when
# there are almost as many users as antennas.

# %% tags=["solution"]
from scipy.special import digamma

loud = System(snr_db=60)
for spare in (1, 4, 16):
    m = 4 + spare
    true = simulate_rates(loud, np.ones(4), m, 4000, rng).uplink.mean()
    gap = true - rate_bounds(loud, np.ones(4), m).uplink[0]
    limit = (digamma(spare + 1) - np.log(spare)) / np.log(2)
    print(f"M - K = {spare:2}: simulated {gap:.2f}, formula {limit:.2f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ## What to remember
#
# - Maximum ratio collects the most signal and suffers interference. ZF removes the interference,
#   and pays one antenna for each other user.
# - Jensen's inequality bounds an ergodic rate from below through the mean of $1/\text{SINR}$.
# - Under ZF, the bound's SINR is $p(M-K)\beta_k/\sigma^2$ on both links: [(10)](#eq-10) and
#   [(16)](#eq-16).
# - The fading has been averaged out. The bounds see each user's gain, but only the *number* of
#   antennas.
#
# Next: [what if the base station has only an estimate of the channel?](sec3b_estimation.ipynb)
