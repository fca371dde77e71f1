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
# We first separate the users by beamforming, and find each one's rate in one frame. Then we
# average over the fading. In this chapter the base station knows the channel matrix $\mathbf G$
# exactly, which is called *perfect* channel state information (CSI), and it serves all $K$ users
# with all $M$ antennas.

# %% tags=["parameters"]
realizations: int = 200  # the figure draws ten times as many channels
seed: int = 0
output_dir: str = "results"  # gets each figure as PNG, PDF and CSV
antennas: int = 16
users: int = 6
snr_db: list[float] = [0, 10, 20, 30, 40, 50]  # the figure's axis

# %% tags=["remove-cell"]
from mimo_ee import Cell
from mimo_ee.pages import Page, constant_kinds
from mimo_ee.report import plots, sketch
from mimo_ee.report.prose import say

takes = ["realizations", "antennas", "users", "snr_db", *constant_kinds(Cell), "bandwidth_hz"]
takes += ["coherence_symbols", "uplink_share", "uplink_pilot_factor", "downlink_pilot_factor"]
page = Page(globals(), "sec3a_rate_bounds", takes)
if realizations is None or realizations < 1:
    raise ValueError(f"realizations must be at least 1; got {realizations}")
if users >= antennas:
    raise ValueError(f"users must be fewer than the {antennas} antennas; got {users}")

# %% [markdown]
# (live-beams)=
# ## Two kinds of beamforming
#
# There are two classic ways to aim a beam. *Maximum-ratio transmission* (MRT) points it straight at
# its user, and ignores everyone else. *Zero forcing* (ZF) first makes sure that no other user hears
# it, and then sends its own user as much as it can. We judge them by the
# *signal-to-interference-plus-noise ratio* (SINR): the power that a user wants, over all the power
# that it does not.
#
# **Move one user towards the other, and watch both kinds of beam. Why does the winner change?**

# %% tags=["remove-input"]
from mimo_ee.report.live import show_live

show_live("beams")

# %% [markdown]
# Under the paper's Rayleigh fading, paths come from all directions, and two users are "close" when
# their channel vectors are nearly parallel.
#
# ```{dropdown} Why the winner changes
# While the users are apart, ZF can put a null on the other user and lose little signal, so it wins
# unless noise matters more than interference. As they meet, the null comes right beside the user
# that it is aiming at, and its signal falls to nothing. MRT keeps all its signal. At worst each
# user hears the other's beam as loudly as its own, so with strong signals its SINR levels off near
# 0 dB.
# ```
#
# (see-projection)=
# ## Zero forcing is a projection
#
# An array listens with the same beams that it sends with, and we start with listening. Think of
# each user's channel as an arrow in $M$ dimensions. To listen in some direction is to keep only
# what lies along it.

# %% tags=["remove-input"]
import numpy as np

figure, axes = sketch.canvas(4.9)
for left, degrees, title in [(0.5, 62, "Users far apart"), (5.4, 18, "Users close together")]:
    turn = np.radians(degrees)
    foot, tip = 1.1, (left + 3.4 * np.cos(turn), 1.1 + 3.4 * np.sin(turn))
    axes.plot([left, tip[0], tip[0]], [tip[1], tip[1], foot], ":", color=sketch.GREY)
    axes.plot([left, left + 0.25, left + 0.25], [foot + 0.25] * 2 + [foot], color=sketch.GREY)
    sketch.arrow(axes, (left, foot), (left + 4.1, foot), sketch.ORANGE)
    sketch.arrow(axes, (left, foot), tip, sketch.BLUE)
    sketch.arrow(axes, (left, foot), (left, tip[1]), sketch.GREEN)
    axes.text(left + 4.1, foot - 0.15, r"$\mathbf{g}_2$", size=17, ha="right", va="top")
    axes.text(tip[0] + 0.1, tip[1], r"$\mathbf{g}_1$", size=17, va="center")
    axes.text(left - 0.15, tip[1] - 0.2, r"$\mathbf{q}$", size=17, ha="right", va="center")
    axes.text(left + 2, 4.6, title, size=15, ha="center", weight="bold")
    kept = f"ZF keeps {np.sin(turn) ** 2:.0%} of the power"
    axes.text(left + 2, 0.1, kept, size=14, ha="center")
sketch.show(
    figure,
    "Zero forcing as a projection",
    "To hear user 1, maximum ratio listens along its channel g₁, and picks up some of user 2 as "
    "well. ZF listens along q, the part of g₁ at right angles to g₂. It hears nothing of user 2, "
    "but little of user 1 is left when the two channels are nearly parallel.",
)

# %% [markdown]
# Now the algebra. By [(2)](#eq-2), every antenna hears a mixture of all the users' symbols
# $\mathbf x$, each sent with power $p$, and noise $\mathbf n$ of power $\sigma^2$. A *linear*
# receiver multiplies what it hears by a $K \times M$ *combining matrix* $\mathbf A$, whose row $k$
# listens for user $k$:
#
# (eq-4)=
# \begin{equation*}
# \hat{\mathbf y}^\text{ul} = \sqrt p\,\mathbf A\mathbf G\mathbf x + \mathbf A\mathbf n .
# \tag{4}
# \end{equation*}
#
# The picture's two directions become two choices of $\mathbf A$:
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
# Cauchy–Schwarz inequality, no row of the same length collects more of that user's signal. ZF
# solves [(2)](#eq-2) by least squares: its matrix is the *pseudo-inverse* of $\mathbf G$, and makes
# $\mathbf A\mathbf G = \mathbf I$.
#
# Here is the size of each entry of $\mathbf A\mathbf G$ for three users of equal gain on eight
# antennas. Whatever is off the diagonal is interference.

# %%
import numpy as np

from mimo_ee.model.channel import rayleigh_channel
from mimo_ee.model.processing import combiner

rng = np.random.default_rng(seed)
M, K = 8, 3
g = rayleigh_channel(np.ones(K), M, rng)  # M × K
mrc = g.conj().T  # K × M
zf = np.linalg.pinv(g)  # K × M

print("MRC", abs(mrc @ g).round(1), sep="\n")
print("ZF", abs(zf @ g).round(1), sep="\n")
print("The package agrees:", np.allclose(zf, combiner(g, "zf")))

# %% [markdown]
# :::{dropdown} The package's `combiner`
#
# (src-combiner)=
# ```{literalinclude} ../src/mimo_ee/model/processing.py
# :pyobject: combiner
# ```
# :::
#
# ## From a beam to a rate
#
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
# The terms are uncorrelated, so their powers add. The SINR is the power of the first over the
# power of the rest:
#
# (eq-7)=
# \begin{equation*}
# \text{SINR}_k^\text{ul} = \frac{p\,|\mathbf a_k\mathbf g_k|^2}
# {p\sum_{i\ne k}|\mathbf a_k\mathbf g_i|^2 + \lVert\mathbf a_k\rVert^2\sigma^2}.
# \tag{7}
# \end{equation*}
#
# We try it on our three users, at a low and a high signal-to-noise ratio (SNR) $p/\sigma^2$.

# %%
from mimo_ee import System
from mimo_ee.model.processing import instantaneous_sinr


def uplink_sinr(a, g, snr):
    power = snr * abs(a @ g) ** 2  # K × K: user i at output k
    signal = power.diagonal()
    interference = power.sum(axis=1) - signal
    noise = np.sum(abs(a) ** 2, axis=1)  # In units of σ²
    return signal / (interference + noise)


for level, snr in [(-10, 0.1), (20, 100)]:
    print(f"{level:3} dB, MRC:", uplink_sinr(mrc, g, snr).round(2))
    print(f"{level:3} dB, ZF: ", uplink_sinr(zf, g, snr).round(2))

theirs = instantaneous_sinr(System(snr_db=20, uplink="mrc"), g).uplink
print("The package agrees:", np.allclose(uplink_sinr(mrc, g, 100), theirs))

# %% [markdown]
# When noise dominates, MRC's extra signal is what counts. When the signals are strong, MRC is held
# back by interference and ZF is not.
#
# If the receiver treats interference as Gaussian noise, Shannon's formula gives
# $\log_2(1 + \text{SINR})$ bits per symbol, or bit/s/Hz. The SINR changes with the fading from
# frame to frame. A code that spans many frames achieves the average, which is the *ergodic rate*:
#
# (eq-8)=
# \begin{equation*}
# R_k^\text{ul} = \mathbb E\big\{\log_2(1 + \text{SINR}_k^\text{ul})\big\}.
# \tag{8}
# \end{equation*}
#
# To estimate it, we draw many channels and average.

# %%
from mimo_ee.model.processing import simulate_rates

many = rayleigh_channel(np.ones(K), M, seed, batch=(4000,))  # 4000 × M × K
sinrs = np.array([uplink_sinr(np.linalg.pinv(h), h, 1) for h in many])
ergodic = np.log2(1 + sinrs).mean()
print(f"ZF at 0 dB: {ergodic:.2f} bit/s/Hz per user")

theirs = simulate_rates(System(snr_db=0), np.ones(K), M, 4000, seed).uplink
print("The package agrees:", np.allclose(ergodic, theirs.mean()))

# %% [markdown]
# :::{dropdown} The package's `couplings`, `output_sinr` and `simulate_rates`
# Scaling $\mathbf a_k$ leaves [(7)](#eq-7) as it is, so the package gives each row length one.
# `Links` is a pair with the fields `uplink` and `downlink`.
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
# (src-simulate_rates)=
# ```{literalinclude} ../src/mimo_ee/model/processing.py
# :pyobject: simulate_rates
# ```
# :::
#
# That took 4,000 matrix inversions for one choice of users. We want a formula.
#
# (jensen-step)=
# ## The Jensen step
#
# (see-jensen)=
# The logarithm in [(8)](#eq-8) is what makes the average hard, so we would like to average first
# and take the logarithm afterwards. To see what that does, plot the rate against
# $u = 1/\text{SINR}$, and suppose that there are only two kinds of frame, equally likely.

# %% tags=["remove-input"]
figure, axes = plots.panels(height=4.2)
u, two = np.linspace(0.04, 1.1, 200), np.array([0.1, 0.9])
centre, heights = two.mean(), np.log2(1 + 1 / two)
touch, slope = np.log2(1 + 1 / centre), -1 / (np.log(2) * centre * (1 + centre))
axes.plot(u, np.log2(1 + 1 / u), color=sketch.BLUE, linewidth=2.5)
axes.plot(u, touch + slope * (u - centre), "--", color=sketch.ORANGE, linewidth=2)
axes.plot(two, heights, "o:", color=sketch.INK, markersize=9)
axes.plot(centre, heights.mean(), "D", color=sketch.GREEN, markersize=11)
axes.plot(centre, touch, "s", color=sketch.ORANGE, markersize=11)
axes.vlines(centre, 0, heights.mean(), color=sketch.GREY, linewidth=1, zorder=1)
for x, y, words, side in [
    (two[0] + 0.03, heights[0], "A good frame", "left"),
    (two[1] + 0.09, heights[1] + 0.3, "A bad frame", "center"),
    (centre + 0.03, heights.mean() + 0.1, "The mean rate", "left"),
    (centre - 0.02, touch - 0.4, "The bound", "right"),
    (0.8, 0.5, "The tangent", "center"),
]:
    axes.text(x, y, words, size=14, ha=side)
axes.set(xlabel="u = 1/SINR", ylabel="Rate (bit/s/Hz)", xlim=(0, 1.12), ylim=(0, 4.2))
axes.set_xticks([0, centre, 1], ["0", "The mean of u", "1"])
axes.grid(False)
sketch.show(
    figure,
    "Jensen's inequality",
    "The curve bends upwards, so every frame lies on or above the tangent at the mean of u. The "
    "mean rate therefore lies above the point of contact, which is our bound. The less u varies, "
    "the smaller the gap.",
)

# %% [markdown]
# The picture shows Jensen's inequality: the mean of a convex function is at least its value at the
# mean. In our terms,
#
# \begin{equation*}
# R_k \ge \log_2\left(1 + \frac{1}{\mathbb E\{1/\text{SINR}_k\}}\right).
# \end{equation*}
#
# ```{dropdown} The picture as a proof
# The curve is $\ell(u) = \log_2(1 + 1/u)$. It is convex for $u > 0$, because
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
# $\mathbb E\{\ell(u)\} \ge \ell(\bar u)$.
# ```
#
# Why average the reciprocal? The rate is *concave* in the SINR itself, so the mean SINR would give
# an upper bound, and promise a rate that may not be there. We write $\tilde R_k$ for a lower
# bound. Each one needs only the mean of $1/\text{SINR}_k$, and that follows from two facts about a
# vector $\mathbf h$ of $n$ independent $\mathcal{CN}(0, 1)$ entries.
#
# (two-facts)=
# **Fact 1: $\mathbf h$ has no favourite direction.** In any orthonormal basis chosen independently
# of $\mathbf h$, its coordinates are again independent $\mathcal{CN}(0, 1)$. In particular,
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
# (uplink-bounds)=
# ## The uplink bounds
#
# These two bounds are due to {cite:t}`ngo2013`. Recall that
# $\mathbf g_k = \sqrt{\beta_k}\,\mathbf h_k$, where $\beta_k$ is the user's gain and $\mathbf h_k$
# its fading.
#
# ### Maximum-ratio combining
#
# Let $\mathbf v = \mathbf g_k/\lVert\mathbf g_k\rVert$ be the unit vector along user $k$'s channel.
# Put $\mathbf a_k = \mathbf g_k^H$ in [(7)](#eq-7), divide the top and the bottom by
# $\lVert\mathbf g_k\rVert^2$, and turn the fraction over:
#
# \begin{equation*}
# \frac{1}{\text{SINR}_k^\text{ul}} =
# \frac{p\sum_{i\ne k}|\mathbf v^H\mathbf g_i|^2 + \sigma^2}{p\,\lVert\mathbf g_k\rVert^2}.
# \end{equation*}
#
# Hold $\mathbf g_k$ fixed and average over the other users. By Fact 1, each
# $|\mathbf v^H\mathbf g_i|^2$ has the mean $\beta_i$, whatever $\mathbf g_k$ is. Then average over
# $\mathbf g_k$. By Fact 2 with $n = M$, the mean of $1/\lVert\mathbf g_k\rVert^2$ is
# $1/((M-1)\beta_k)$. Put both means into the fraction, and Jensen's inequality gives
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
# [The picture of the projection](#see-projection) says why. That entry is
# $1/\lVert\mathbf q\rVert^2$, where $\mathbf q$ is the part of $\mathbf g_k$ at right angles to the
# other $K - 1$ channels. Each of those takes away one dimension, so Fact 2 applies with
# $n = M - K + 1$.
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
# $M \ge K + 1$.
#
# Our 4,000 draws above had $p\beta_k/\sigma^2 = 1$, so they should show a mean $1/\text{SINR}$ of
# $1/(M-K)$, and a rate a little above the bound.

# %%
from mimo_ee.model.bounds import rate_bounds

bound = np.log2(1 + (M - K))  # (10)
print(f"Mean 1/SINR: {np.mean(1 / sinrs):.3f}, against {1 / (M - K):.3f}")
print(f"Rate: {ergodic:.2f} bit/s/Hz, against a bound of {bound:.2f}")

theirs = rate_bounds(System(snr_db=0), np.ones(K), M).uplink
print("The package agrees:", np.allclose(bound, theirs))

# %% [markdown]
# :::{dropdown} The package's `uplink_terms` and `uplink_load`
# `rate_bounds` calls these, which also hold the next chapter's bounds. For now, read `estimate`
# as $\beta_k$ and `error` as zero. The mark `@formula` lets the compiled solvers call them too.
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
# :::
#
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
# channels. Here it all comes through user $k$'s own channel.
#
# **With MRT**, the signal is $p\lVert\mathbf g_k\rVert^2$. Each of the other $K - 1$ beams is a
# unit vector independent of $\mathbf g_k$, so by Fact 1 it brings a mean power of $p\beta_k$.
# Signal and interference now fade together, so the argument for [(9)](#eq-9) needs one more step,
# which is folded below. The result is the paper's bound:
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
# ````{dropdown} Why this is a lower bound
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

# %% [markdown] tags=["side-road"]
# **Side road: three unequal users under each bound**
#
# Here is the MRC bound [(9)](#eq-9) at 20 dB, for three users whose gains are far apart. It needs
# only $M \ge 2$, though the paper states it for $M \ge K$.

# %% tags=["side-road"]
snr, beta = 100, np.array([1, 0.1, 0.01])
others = beta.sum() - beta  # K
ours = np.log2(1 + snr * (M - 1) * beta / (snr * others + 1))  # (9)
print("MRC:", ours.round(1), "bit/s/Hz")

theirs = rate_bounds(System(snr_db=20, uplink="mrc"), beta, M).uplink
print("The package agrees:", np.allclose(ours, theirs))

# %% [markdown] tags=["side-road"]
# And here are the two downlink bounds. Unlike MRC, MRT treats the three almost alike.

# %% tags=["side-road"]
sinr = {
    "mrt": snr * (M - 1) * beta / (snr * (K - 1) * beta + 1),  # (15)
    "zf": snr * (M - K) * beta,  # (16)
}
for scheme in sinr:
    ours = np.log2(1 + sinr[scheme])
    theirs = rate_bounds(System(snr_db=20, downlink=scheme), beta, M)
    print(f"{scheme.upper():3}: {ours.round(1)} bit/s/Hz.", end=" ")
    print("The package agrees:", np.allclose(ours, theirs.downlink))

# %% [markdown] tags=["side-road"]
# :::{dropdown} The package's `precoder` and `downlink_terms`
#
# (src-precoder)=
# ```{literalinclude} ../src/mimo_ee/model/processing.py
# :pyobject: precoder
# ```
#
# (src-downlink_terms)=
# ```{literalinclude} ../src/mimo_ee/model/bounds.py
# :pyobject: downlink_terms
# ```
# :::

# %% [markdown]
# (evidence-1)=
# ## How much do the bounds give away?
#
# We set the bounds beside a simulation for one drop, and add the users' rates into a *sum rate*.

# %% tags=["remove-input"]
from itertools import product

import pandas as pd

from mimo_ee.pages import constants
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

figure, (above, below) = plots.panels(2, height=3.6, sharex=True)
known = table[table.csi == "perfect"]
for index, name in enumerate(["ZF uplink", "MRC uplink", "MRT downlink"]):
    curve, look = known[known.scheme == name].sort_values("snr_db"), plots.style(index)
    dashes, errors = ["-", "-", "--"][index], curve.high - curve["mean"]
    above.plot(curve.snr_db, curve.bound, dashes, marker=".", color=look["color"])
    label = name.replace("ZF uplink", "ZF, either link")
    above.errorbar(curve.snr_db, curve["mean"], errors, linestyle="", label=label, **look)
    given = 100 * (1 - curve.bound / curve["mean"])
    spread = 100 * errors * curve.bound / curve["mean"] ** 2
    below.errorbar(curve.snr_db, given, spread, linestyle=dashes, **look)
above.set(ylabel="Sum rate (bit/s/Hz)")
above.legend(fontsize="small")
below.set(xlabel="SNR (dB)", ylabel="Given away (%)")
below.set_ylim(bottom=min(0, below.get_ylim()[0]))
caption = (
    "Lines are the bounds, and open markers the simulated rates. Interference puts a ceiling on "
    "maximum ratio, but not on ZF. Below is how far each bound lies under its rate."
)
count = f"One drop and {draws:,} fading draws per point, with 95% intervals"
taken = {**frame, "realizations": draws // 10, "snr_db": list(table.snr_db.unique())}
taken["seed"] = rng.bit_generator.seed_seq.entropy
units = dict.fromkeys(["bound", "mean"], "bit/s/Hz")
record = page.record({"bounds": table}, [cell, system, taken], units)
record.show(figure, "bounds", "Bound against simulation", caption, count)

# %% tags=["remove-input"]
slack = 1 - known.bound / known["mean"]
forced = known.scheme.str.startswith("ZF")
say(
    f"In this figure the ZF bounds give away up to {slack[forced].max():.0%} of the sum rate, "
    f"and the maximum-ratio bounds up to {slack[~forced].max():.0%}."
)

# %% [markdown]
# As [the tangent](#see-jensen) showed, the bound is tight when $1/\text{SINR}$ hardly varies. Under
# ZF it is the inverse of a sum over $M - K + 1$ dimensions, which is steady if there are antennas
# to spare. Its gap in bits then levels off, and is a shrinking share of a growing rate. Under MRC,
# one strong interferer can decide it, and the leaked power $|\mathbf v^H\mathbf g_i|^2$ fades as
# deeply on a large array as on a single antenna.
#
# ## Paying for pilots
#
# So far, rates are in bits per data symbol. To get bit/s we multiply by the number of data symbols
# per second, which is $a$ on the uplink and $b$ on the downlink. The bound on the sum rate of both
# links is
#
# (eq-17)=
# \begin{equation*}
# \tilde R = a\sum_{k=1}^K \tilde R_k^\text{ul} + b\sum_{k=1}^K \tilde R_k^\text{dl}.
# \tag{17}
# \end{equation*}
#
# The band carries $B$ symbols per second. The uplink has a share $\varsigma^\text{ul}$ of them. In
# [each frame](#see-frame) that is $U\varsigma^\text{ul}$ symbols, of which $\tau^\text{ul}K$ go on
# pilots. The downlink does likewise. So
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
# and not that they are free.

# %% [markdown] tags=["side-road"]
# **Side road: the sum rate in NumPy**
#
# We serve the three unequal users of the last side road. You can add any value of the frame to the
# page's settings, such as `coherence_symbols = 200`.

# %% tags=["side-road"]
from mimo_ee.model.bounds import net_rate
from mimo_ee.pages import constants

system = System(snr_db=20, **constants(globals(), System))
B, U = system.bandwidth_hz, system.coherence_symbols
share = system.uplink_share
a = B * max(share - system.uplink_pilot_factor * K / U, 0)  # (18)
b = B * max(1 - share - system.downlink_pilot_factor * K / U, 0)  # (19)

up, down = rate_bounds(system, beta, M)  # K each, in bit/s/Hz
total = a * up.sum() + b * down.sum()  # (17)
print(f"Pilots take {1 - (a + b) / B:.1%} of the frame.")
print(f"Sum rate: {total / 1e6:.0f} Mbit/s")

theirs = net_rate(system, K, up, down).sum()
print("The package agrees:", np.allclose(total, theirs))

# %% [markdown] tags=["side-road"]
# :::{dropdown} The package's `data_bandwidths` and `net_rate`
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
# :::

# %% [markdown]
# ## Exercises

# %% [markdown]
# ```{exercise} The ZF combiner
# :label: ex-zf-combiner
#
# Write the ZF line of [(5)](#eq-5) as it is printed, without `pinv`. The channel is complex.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-zf-combiner
# :class: dropdown
# ```
#
# With a plain transpose you would still get $\mathbf A\mathbf G = \mathbf I$, so that test would
# not catch the slip. But the rows would be longer than they need be, and let in more noise.

# %% tags=["solution", "answer"]
import numpy as np


def zf_combiner(g):
    """The K × M matrix of (5), for an M × K channel."""
    gram = g.conj().T @ g  # you: the K × K matrix to invert
    return np.linalg.inv(gram) @ g.conj().T  # you: the ZF line of (5)


# %% tags=["solution", "check"]
from mimo_ee.exercises import check

check("zf_combiner", globals())

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} The ZF bound
# :label: ex-zf-rate
#
# Write [(10)](#eq-10) as a function. The SNR is in decibels, and the gain is a plain ratio. Use
# NumPy, so that any argument can be an array: later exercises build on this function.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-zf-rate
# :class: dropdown
# ```
#
# By [(16)](#eq-16), the same function serves the downlink.

# %% tags=["solution", "answer"]
import numpy as np


def zf_rate(snr_db, antennas, users, gain):
    """One user's bit/s/Hz under ZF with perfect CSI: (10)."""
    snr = 10 ** (snr_db / 10)  # you: p/σ² as a plain ratio
    sinr = snr * (antennas - users) * gain  # you: the SINR in (10)
    return np.log2(1 + sinr)  # you: Shannon's formula


# %% tags=["solution", "check"]
from mimo_ee.exercises import check

check("zf_rate", globals())

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} The ceiling of MRT
# :label: ex-mrt-ceiling
#
# MRT levels off as the power grows. Find its limit from [(15)](#eq-15), and check it for 16
# antennas and 6 users. Why does a user's gain not matter?
# ```

# %% [markdown]
# ```{dropdown} Hint
# Divide the top and the bottom of the SINR by $p\beta_k$. Which term still holds $p$?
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
# ```{exercise} When MRC wins
# :label: ex-crossover
#
# Let all users have the same gain $\beta$. Below what value of $s = p\beta/\sigma^2$ is the MRC
# bound [(9)](#eq-9) higher than the ZF bound [(10)](#eq-10)?
# ```

# %% [markdown]
# ```{dropdown} Hint
# The logarithm is increasing, so compare the two SINRs. After you clear the fraction, a factor
# $K - 1$ cancels.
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
# SINR. So among users of equal gain, MRC wins only where ZF gives less than one bit per symbol. The
# paper concentrates on ZF.

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ## What to remember
#
# - Maximum-ratio beamforming collects the most signal and suffers interference. ZF projects the
#   interference away, and pays one antenna for each other user.
# - Jensen's inequality bounds an ergodic rate from below through the mean of $1/\text{SINR}$.
# - Under ZF, the bound's SINR is $p(M-K)\beta_k/\sigma^2$ on both links: [(10)](#eq-10) and
#   [(16)](#eq-16).
# - The fading has been averaged out. The bounds see each user's gain, but only the *number* of
#   antennas.
#
# Next: [what if the base station has only an estimate of the channel?](sec3b_estimation.ipynb)
