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
# # Estimating the channel
#
# *Section III-B of the paper.* The base station does not know the channel matrix $\mathbf G$. It
# learns it from noisy pilots, and builds its beams from what it learned. **What does that cost,
# and which users pay?**
#
# This is the case of *imperfect* channel state information (CSI). We find the best estimate and
# the size of its error, and carry that error into the rate bounds of
# [the last chapter](sec3a_rate_bounds.ipynb).

# %% tags=["parameters"]
realizations: int = 100  # user drops in the last side road
seed: int = 0
output_dir: str = "results"  # gets each figure as PNG, PDF and CSV
antennas: int = 60
snr_db: float = 20
users: int = 12  # served, with gains from -55 to -5 dB
cell_users: int = 50  # in the whole cell, for the last two side roads
rf_chains: int = 15  # in the last side road; none for no limit

# %% tags=["remove-cell"]
from mimo_ee.pages import Page, constant_kinds
from mimo_ee.report import plots, sketch
from mimo_ee.report.prose import say, supported

takes = ["realizations", "antennas", "snr_db", "users", "cell_users", "rf_chains"]
page = Page(globals(), "sec3b_estimation", [*takes, *constant_kinds()])
if min(realizations or 0, users, cell_users) < 1:
    raise ValueError("realizations, users and cell_users must be at least 1")

# %% [markdown]
# (see-mmse)=
# ## A known part and an unknown part
#
# The pilots show us each channel coefficient $g$ through noise. Draw every random quantity as an
# arrow, whose squared length is its mean power. Uncorrelated quantities are then at right angles,
# and noise tilts what we observe away from $g$. Scaling the observation moves us along
# the dashed line, and the best estimate $\hat g$ is the point of that line nearest to $g$. It
# misses by the error $\varepsilon$.

# %% tags=["remove-input"]
import numpy as np

figure, axes = sketch.canvas(5.3)
for left, ratio, title in [(0.3, 9, "A strong user"), (5.4, 0.25, "A weak user")]:
    start, known = np.array([left, 1.3]), ratio / (1 + ratio)
    along = np.sqrt([known, 1 - known])  # The observation's direction
    across = along[::-1] * [1, -1]
    true, foot = start + np.array([4, 0]), start + 4 * known**0.5 * along
    end = start + (4.6 if ratio > 1 else 3.1) * along
    axes.plot(*np.transpose([start, end]), "--", color=sketch.GREY)
    corner = [foot - 0.22 * along, foot + 0.22 * (across - along), foot + 0.22 * across]
    axes.plot(*np.transpose(corner), color=sketch.GREY)
    sketch.arrow(axes, start, true)
    sketch.arrow(axes, start, foot, sketch.BLUE)
    sketch.arrow(axes, true, foot, sketch.RED)
    centred = {"ha": "center", "va": "center"}
    axes.text(left + 2, 0.95, "Channel $g$", size=14, **centred)
    axes.text(*(start + foot) / 2 - 0.35 * across, "$ĝ$", size=18, color=sketch.BLUE, **centred)
    axes.text(*(true + foot) / 2 + 0.3 * along, "$ε$", size=18, color=sketch.RED, **centred)
    axes.text(end[0] - 0.6 * (ratio > 1), end[1] + 0.3, "Observation", size=13, **centred)
    axes.text(left + 2, 5, title, size=15, weight="bold", **centred)
    axes.text(left + 2, 0.25, f"{known:.0%} of the power is known", size=14, **centred)
sketch.show(
    figure,
    "The estimate and its error",
    "The error ε is at right angles to the estimate ĝ, so by Pythagoras their powers add up to "
    "the channel's. For a weak user the observation is mostly noise, and the estimate shrinks "
    "towards zero.",
)

# %% [markdown]
# ## From pilots to an estimate
#
# The $K$ users send the pilots $\boldsymbol\Phi$ with power $p$, and the base station receives
# $\mathbf Y_\text{pilot}$ of [(1)](#eq-1). From it we want an estimate $\hat{\mathbf G}$ whose
# error
#
# (eq-20)=
# \begin{equation*}
# \boldsymbol\varepsilon = \hat{\mathbf G} - \mathbf G
# \tag{20}
# \end{equation*}
#
# has the smallest mean power. That is the *minimum mean-square error* (MMSE) estimate. In this
# chapter $\tau$ is short for $\tau^\text{ul}$, so the pilots are $\tau K$ symbols long.
#
# **First, separate the users.** Multiply [(1)](#eq-1) by $\boldsymbol\Phi^*$. The pilots are
# orthogonal, so $\boldsymbol\Phi^T\boldsymbol\Phi^* = \tau K\,\mathbf I$ and
#
# \begin{equation*}
# \mathbf Y_\text{pilot}\boldsymbol\Phi^* = \sqrt p\,\tau K\,\mathbf G + \mathbf N\boldsymbol\Phi^*
# .
# \end{equation*}
#
# Each entry of $\mathbf N\boldsymbol\Phi^*$ sums $\tau K$ noise samples, and has the variance
# $\tau K\sigma^2$. By orthogonality again, these entries are uncorrelated. They are jointly
# Gaussian and circularly symmetric, so that makes them independent. Any part of
# $\mathbf Y_\text{pilot}$ orthogonal to all the pilots is independent noise, which we drop. So
# the matrix problem falls apart into one scalar problem per antenna and user. We observe
#
# \begin{equation*}
# y = \sqrt p\,\tau K\,g + n,
# \end{equation*}
#
# where $g$ is $\mathcal{CN}(0, \beta_k)$, with $\beta_k$ the user's gain, and $n$ is
# $\mathcal{CN}(0, \tau K\sigma^2)$.
#
# **Then, scale.** Try $\hat g = \lambda y$ for a real number $\lambda$. The error is
# $(\lambda\sqrt p\,\tau K - 1)g + \lambda n$. Its two parts are independent, so its mean power is
#
# \begin{equation*}
# (\lambda\sqrt p\,\tau K - 1)^2\beta_k + \lambda^2\tau K\sigma^2 .
# \end{equation*}
#
# A small $\lambda$ misses the channel, and a large one lets in noise. Setting the derivative to
# zero finds the balance:
#
# \begin{equation*}
# \begin{gathered}
# (\lambda\sqrt p\,\tau K - 1)\sqrt p\,\beta_k + \lambda\sigma^2 = 0, \\
# \lambda = \frac{\sqrt p\,\beta_k}{\tau Kp\beta_k + \sigma^2}.
# \end{gathered}
# \end{equation*}
#
# Each user has its own $\lambda$. With the gains on the diagonal of
# $\mathbf D = \operatorname{diag}(\beta_1, \dots, \beta_K)$, all the scalar estimates together are
# the estimator that the paper takes from {cite:t}`bjornson2010`:
#
# (eq-21)=
# \begin{equation*}
# \begin{aligned}
# \hat{\mathbf G} ={}& \frac{1}{\sqrt p}\,\mathbf Y_\text{pilot}\boldsymbol\Phi^* \\
# &\times\left(\frac{\sigma^2}{p}\mathbf D^{-1} + \tau K\,\mathbf I\right)^{-1}.
# \end{aligned}
# \tag{21}
# \end{equation*}
#
# ````{dropdown} Why no nonlinear estimate does better
# At the best $\lambda$, the error $\varepsilon = \lambda y - g$ is uncorrelated with the
# observation. This is the right angle in [the picture](#see-mmse):
#
# \begin{equation*}
# \begin{aligned}
# \mathbb E\{\varepsilon y^*\}
# ={}& \lambda\,\tau K(\tau Kp\beta_k + \sigma^2) \\
# &- \sqrt p\,\tau K\beta_k = 0 .
# \end{aligned}
# \end{equation*}
#
# For complex Gaussians, that alone does not make them independent: $y$ and $y^*$ are uncorrelated
# too. We also need $\mathbb E\{\varepsilon y\} = 0$, which comes from circular symmetry. Both
# $\varepsilon$ and $y$ are linear in the independent, circularly symmetric $g$ and $n$, for which
# $\mathbb E\{g^2\} = \mathbb E\{n^2\} = 0$. So they are jointly Gaussian with
# $\mathbb E\{\varepsilon y^*\} = \mathbb E\{\varepsilon y\} = 0$, which makes them independent.
#
# Any other estimate is $\lambda y$ plus some function $\delta(y)$. Its error is
# $\varepsilon + \delta(y)$, a sum of independent terms of which the first has mean zero. Their
# powers add, so $\delta$ can only make things worse.
# ````
#
# We take users whose gains are evenly spaced in decibels, and send their pilots through 200 draws
# of the fading.

# %%
import numpy as np

from mimo_ee import System
from mimo_ee.model import estimation
from mimo_ee.model.channel import rayleigh_channel
from mimo_ee.pages import constants

system = System(
    antennas=antennas,
    snr_db=snr_db,
    csi="imperfect",
    **constants(globals(), System),
)
rng = np.random.default_rng(seed)
gains = np.logspace(-5.5, -0.5, users)
active = max(antennas, users + 1)  # ZF needs more antennas than users

g = rayleigh_channel(gains, active, rng, batch=(200,))  # 200 × M × K
phi = estimation.pilot_matrix(users, system.uplink_pilot_factor)  # τK × K
received = estimation.received_pilots(g, phi, system.snr, rng)

# %% [markdown]
# Here is [(21)](#eq-21) as it is printed. In units of $\sigma^2$, the power $p$ is the
# signal-to-noise ratio (SNR).

# %%
p, length = system.snr, len(phi)
bracket = np.diag(1 / gains) / p + length * np.eye(users)  # K × K
g_hat = received @ phi.conj() @ np.linalg.inv(bracket) / np.sqrt(p)

for name, k in [("Weakest", 0), ("Strongest", -1)]:
    print(f"{name}: g = {g[0, 0, k]:.4f}, estimate {g_hat[0, 0, k]:.4f}")

theirs = estimation.mmse_estimate(received, phi, gains, p)
print("The package agrees:", np.allclose(g_hat, theirs, atol=0))

# %% [markdown]
# :::{dropdown} The package's `mmse_estimate`
#
# (src-mmse_estimate)=
# ```{literalinclude} ../src/mimo_ee/model/estimation.py
# :pyobject: mmse_estimate
# ```
# :::
#
# ## How large is the error?
#
# Put the best $\lambda$ back into the error's mean power. Each entry of
# $\boldsymbol\varepsilon_k$, the column for user $k$, then has the variance
#
# (eq-23)=
# \begin{equation*}
# \gamma_k = \frac{\beta_k\sigma^2}{\tau Kp\beta_k + \sigma^2}.
# \tag{23}
# \end{equation*}
#
# Its inverse is $1/\beta_k + \tau Kp/\sigma^2$, so more pilot energy means less error.
#
# The estimate's entries are the independent Gaussians $\lambda y$. The variance of $y$ is
# $\tau K(\tau Kp\beta_k + \sigma^2)$. Multiplying by $\lambda^2$ gives the variance of each entry
# of the column $\hat{\mathbf g}_k$:
#
# (eq-25)=
# \begin{equation*}
# \hat\beta_k = \frac{\tau Kp\beta_k^2}{\tau Kp\beta_k + \sigma^2}.
# \tag{25}
# \end{equation*}
#
# ```{dropdown} The algebra, and the paper's matrix forms
# With $Q = \tau Kp\beta_k + \sigma^2$, the bracket $\lambda\sqrt p\,\tau K - 1$ is $-\sigma^2/Q$,
# and the error's mean power is
#
# \begin{equation*}
# \frac{\sigma^4\beta_k + \tau Kp\beta_k^2\sigma^2}{Q^2}
# = \frac{\beta_k\sigma^2}{Q}.
# \end{equation*}
#
# The paper states this for all the entries at once. Let $\operatorname{vec}$ stack a matrix's
# columns into one vector, and let the Kronecker product $\otimes\,\mathbf I_M$ repeat each
# diagonal entry $M$ times, once for each antenna. The error's covariance matrix is
#
# (eq-22)=
# \begin{equation*}
# \begin{aligned}
# \mathbf C_\text{MMSE}
# &= \mathbb E\{\operatorname{vec}(\boldsymbol\varepsilon)
# \operatorname{vec}(\boldsymbol\varepsilon)^H\} \\
# &= \left(\mathbf D^{-1} + \frac{\tau Kp}{\sigma^2}\mathbf I\right)^{-1} \otimes \mathbf I_M .
# \end{aligned}
# \tag{22}
# \end{equation*}
#
# It is diagonal, as it must be for independent errors. For the estimate's own variance, the paper
# substitutes [(1)](#eq-1) into [(21)](#eq-21):
#
# (eq-24)=
# \begin{equation*}
# \begin{aligned}
# \hat{\mathbf G} ={}& \left(\tau K\,\mathbf G + \frac{\mathbf N\boldsymbol\Phi^*}{\sqrt p}\right)
# \\
# &\times\left(\frac{\sigma^2}{p}\mathbf D^{-1} + \tau K\,\mathbf I\right)^{-1}.
# \end{aligned}
# \tag{24}
# \end{equation*}
# ```
#
# Notice that $\hat\beta_k + \gamma_k = \beta_k$, which is Pythagoras in
# [the picture](#see-mmse). The pilots split the channel into a known part and an independent,
# unknown part. The ratio of their powers is $\tau Kp\beta_k/\sigma^2$, the *pilot SNR*: the energy
# received from the whole pilot, over the noise.

# %%
pilot_snr = length * p * gains  # K
gamma = gains / (pilot_snr + 1)  # (23)
beta_hat = gains * pilot_snr / (pilot_snr + 1)  # (25)

theirs = estimation.estimate_and_error_variance(gains, p, length)
print("The package agrees:", np.allclose([beta_hat, gamma], theirs, atol=0))

# %% tags=["remove-input"]
import pandas as pd

shares = pd.DataFrame({"gain_db": 10 * np.log10(gains)})
shares["estimate"] = beta_hat / gains
shares["estimate_simulated"] = np.var(g_hat, axis=(0, 1)) / gains
shares["error"] = gamma / gains
shares["error_simulated"] = np.var(g_hat - g, axis=(0, 1)) / gains

figure, axes = plots.panels()
for index, (key, name) in enumerate([("estimate", "Estimate, (25)"), ("error", "Error, (23)")]):
    axes.plot(shares.gain_db, shares[key], color=plots.colours()[index])
    axes.plot(shares.gain_db, shares[f"{key}_simulated"], ls="", label=name, **plots.style(index))
axes.set(xlabel="Gain β (dB)", ylabel="Share of the channel's variance")
axes.legend()
caption = (
    "Lines are the formulas, and markers come from simulated pilots. The shares are equal where "
    "the pilot SNR is one."
)
count = f"{g[..., 0].size:,} coefficients per user"
taken = {**vars(system), "users": len(gains), "seed": rng.bit_generator.seed_seq.entropy}
del taken["rf_chains"]
title = "What the pilots reveal"
record = page.record({"estimation": shares}, [taken])
record.show(figure, "estimation", title, caption, count, rf_chains=[])

# %% [markdown]
# :::{dropdown} The package's `estimate_and_error_variance`
#
# (src-estimate_and_error_variance)=
# ```{literalinclude} ../src/mimo_ee/model/estimation.py
# :pyobject: estimate_and_error_variance
# ```
# :::
#
# ## The uplink with an estimate
#
# The base station builds the combining matrix [(5)](#eq-5) from $\hat{\mathbf G}$, as if that were
# the channel. Call the result $\hat{\mathbf A}$, with rows $\hat{\mathbf a}_k$. We derive the
# bound for zero forcing (ZF) in full, in four steps.
#
# **1. Split the signal into what is known and what is not.** By [(20)](#eq-20),
# $\mathbf G = \hat{\mathbf G} - \boldsymbol\varepsilon$. Put that into [(4)](#eq-4). ZF makes
# $\hat{\mathbf A}\hat{\mathbf G} = \mathbf I$, so output $k$ is
#
# \begin{equation*}
# \hat y_k^\text{ul} = \sqrt p\,x_k
# - \sqrt p\sum_{i=1}^K \hat{\mathbf a}_k\boldsymbol\varepsilon_i x_i + \hat{\mathbf a}_k\mathbf n
#   .
# \end{equation*}
#
# ZF has cancelled the known part of the other channels. The unknown part of every channel leaks
# through, user $k$'s own included.
#
# **2. Find the power of the disturbance**, meaning the last two terms. Hold $\hat{\mathbf G}$
# fixed, since the receiver knows it. The errors are independent of $\hat{\mathbf G}$, so by
# [Fact 1](#two-facts), $\hat{\mathbf a}_k\boldsymbol\varepsilon_i$ has mean zero and variance
# $\lVert\hat{\mathbf a}_k\rVert^2\gamma_i$. The disturbance is therefore uncorrelated with $x_k$,
# and its power is
#
# \begin{equation*}
# \lVert\hat{\mathbf a}_k\rVert^2\Big(p\sum_{i=1}^K\gamma_i + \sigma^2\Big).
# \end{equation*}
#
# **3. Treat it as Gaussian noise.** It is not Gaussian, as it holds products of Gaussians. But of
# all uncorrelated disturbances with a given power, Gaussian noise is the worst. So Shannon's
# formula gives a rate that can be achieved, with
#
# \begin{equation*}
# \frac{1}{\text{SINR}_k} =
# \lVert\hat{\mathbf a}_k\rVert^2\Big(\sum_{i=1}^K\gamma_i + \frac{\sigma^2}{p}\Big).
# \end{equation*}
#
# ````{dropdown} Why Gaussian noise is the worst
# Send a $\mathcal{CN}(0, 1)$ symbol $x$, and receive $y$. Write $h(\cdot)$ for differential
# entropy in bits; it has nothing to do with the fading. The information that $y$ carries about
# $x$ is $h(x) - h(x \mid y)$, and
# $h(x) = \log_2(\pi e)$.
#
# If the disturbance is uncorrelated with $x$, the best linear estimate $\hat x$ of $x$ from $y$
# has the mean-square error $1/(1 + \text{SINR})$. This is the same scalar calculation as for the
# pilots, and it uses only powers.
#
# Given $y$, subtracting $\hat x$ is a known shift, and forgetting $y$ can only raise an entropy.
# No law of a given power has more entropy than the Gaussian. So
#
# \begin{equation*}
# \begin{aligned}
# h(x \mid y) &\le h(x - \hat x) \\
# &\le \log_2\frac{\pi e}{1 + \text{SINR}},
# \end{aligned}
# \end{equation*}
#
# and the information is at least $\log_2(1 + \text{SINR})$.
# ````
#
# **4. Average over the estimate**, with [Jensen's inequality](#jensen-step). The matrix
# $\hat{\mathbf G}$ is Gaussian just as $\mathbf G$ is, with $\hat\beta_k$ in place of $\beta_k$.
# So the mean of the inverse Wishart matrix carries over, and $\lVert\hat{\mathbf a}_k\rVert^2$ has
# the mean $1/((M-K)\hat\beta_k)$. The bound is
#
# (eq-27)=
# \begin{equation*}
# \tilde R_k^\text{ZF,ul} = \log_2\left(1 + \frac{(M-K)\,\hat\beta_k}
# {\sum_{i}\gamma_i + \sigma^2/p}\right).
# \tag{27}
# \end{equation*}
#
# Estimation costs twice. The signal shrinks from $\beta_k$ to $\hat\beta_k$, and everyone's errors
# join the noise.
#
# ## The downlink with an estimate
#
# The beams [(11)](#eq-11) are also built from the estimate. Call them $\hat{\mathbf w}_k$, the
# columns of $\hat{\mathbf W}$. They travel through the true channel, which we split as before:
#
# (eq-28)=
# \begin{equation*}
# \begin{aligned}
# \mathbf y^\text{dl} &= \sqrt p\,\mathbf G^H\hat{\mathbf W}\mathbf x + \mathbf n \\
# &= \sqrt p\,\hat{\mathbf G}^H\hat{\mathbf W}\mathbf x
# - \sqrt p\,\boldsymbol\varepsilon^H\hat{\mathbf W}\mathbf x + \mathbf n .
# \end{aligned}
# \tag{28}
# \end{equation*}
#
# User $k$ receives its signal, the interference that the base station foresaw, the leak that it
# could not foresee, and noise:
#
# (eq-29)=
# \begin{equation*}
# \begin{aligned}
# y_k^\text{dl} ={}& \sqrt p\,\hat{\mathbf g}_k^H\hat{\mathbf w}_k x_k
# + \sqrt p\sum_{i\ne k}\hat{\mathbf g}_k^H\hat{\mathbf w}_i x_i \\
# &- \sqrt p\sum_{i=1}^K\boldsymbol\varepsilon_k^H\hat{\mathbf w}_i x_i + n_k .
# \end{aligned}
# \tag{29}
# \end{equation*}
#
# The first two terms are those of [(12)](#eq-12), with the estimate $\hat{\mathbf g}_k$ for
# $\mathbf g_k$. In the third, each of $K$ beams of length one meets the same error
# $\boldsymbol\varepsilon_k$, so its power is $pK\gamma_k$. Adding that to the noise in
# [(16)](#eq-16) gives the bound for ZF:
#
# (eq-31)=
# \begin{equation*}
# \tilde R_k^\text{ZF,dl} = \log_2\left(1 + \frac{(M-K)\,\hat\beta_k}
# {K\gamma_k + \sigma^2/p}\right).
# \tag{31}
# \end{equation*}
#
# ```{dropdown} The same two bounds for maximum ratio
# For maximum-ratio combining (MRC) the four steps are the same, except that the known part of the
# other channels is not cancelled. It interferes as it did in [(9)](#eq-9):
#
# (eq-26)=
# \begin{equation*}
# \begin{aligned}
# &\tilde R_k^\text{MRC,ul} = \\
# &\log_2\left(1 + \frac{(M-1)\,\hat\beta_k}
# {\sum_{i\ne k}\hat\beta_i + \sum_{i}\gamma_i + \sigma^2/p}\right),
# \end{aligned}
# \tag{26}
# \end{equation*}
#
# For maximum-ratio transmission (MRT), add $pK\gamma_k$ to the noise in [(15)](#eq-15):
#
# (eq-30)=
# \begin{equation*}
# \begin{aligned}
# &\tilde R_k^\text{MRT,dl} = \\
# &\log_2\left(1 + \frac{(M-1)\,\hat\beta_k}
# {(K-1)\hat\beta_k + K\gamma_k + \sigma^2/p}\right),
# \end{aligned}
# \tag{30}
# \end{equation*}
# ```
#
# With $\gamma_k = 0$ and $\hat\beta_k = \beta_k$, the bounds turn back into those for perfect CSI.
# Here they are in code, with the share of its uplink rate that each user loses.

# %%
from mimo_ee.model.bounds import rate_bounds

spare = active - users  # M - K
up = np.log2(1 + spare * beta_hat / (gamma.sum() + 1 / p))  # (27)
down = np.log2(1 + spare * beta_hat / (users * gamma + 1 / p))  # (31)
perfect = np.log2(1 + spare * gains * p)  # (10)
print("Gain (dB):", np.round(10 * np.log10(gains[::2])))
print("Lost (%): ", np.round(100 * (1 - up / perfect)[::2], 1))

theirs = rate_bounds(system, gains, active)
print("The package agrees:", np.allclose([up, down], theirs))

# %% [markdown]
# The weak lose the largest share. For a user with a low pilot SNR, $\hat\beta_k$ falls as the
# *square* of its gain.
#
# :::{dropdown} The package's `variances`
# This chooses what [`uplink_terms`](#src-uplink_terms) and [`downlink_terms`](#src-downlink_terms)
# are given, so that those two functions hold all eight bounds.
#
# (src-variances)=
# ```{literalinclude} ../src/mimo_ee/model/bounds.py
# :pyobject: variances
# ```
# :::
#
# ## Do the bounds hold on the true channel?
#
# This test is ours. We draw $\mathbf G$, send pilots, build beams from the estimate, pass them
# through $\mathbf G$, and measure the signal and the disturbance that arrive.

# %% [markdown] tags=["side-road"]
# **Side road: how to measure a bound**
#
# (measuring-a-bound)=
# A simulation that took its disturbance from [(23)](#eq-23) would agree with the bounds even if
# [(23)](#eq-23) were wrong. So we use no variance formula. In each draw, for each user, we record
# two powers:
#
# - $S$, the signal that the estimate promises. On the downlink that is the first term of
#   [(29)](#eq-29).
# - $V$, the disturbance: everything else that really arrives.
#
# With beams of length one, each bound took the mean of $1/\text{SINR} = V/S$ to be the mean of $V$
# times the mean of $1/S$. So the SINR inside it should *equal*
#
# \begin{equation*}
# \frac{1}{\mathbb E\{V\}\;\mathbb E\{1/S\}}.
# \end{equation*}
#
# An equality is a sharper test than an inequality, since it also catches a formula that is too
# low. We record the rate [(8)](#eq-8) or [(14)](#eq-14) on the true channel too, which the bound
# must not exceed. The package's `measure_links` runs the whole experiment.
#
# The table has sum rates in bit/s/Hz. The `bound` should equal `measured`, which comes from $S$ and
# $V$, and lie below `true`. The last column ignores the estimation error, to show that the test can
# fail.

# %% tags=["side-road"]
from dataclasses import replace

import pandas as pd

from mimo_ee.model.measurement import measure_links

rows = {}
for pair in [("mrc", "mrt"), ("zf", "zf")]:
    trial = replace(system, uplink=pair[0], downlink=pair[1])
    links = measure_links(trial, gains, active, 1000, rng)
    bounds = rate_bounds(trial, gains, active)
    wrong = rate_bounds(replace(trial, csi="perfect"), gains, active)
    for i, name in enumerate([f"{pair[0]} up", f"{pair[1]} down"]):
        rows[name] = {
            "bound": bounds[i].sum(),
            "measured": np.log2(1 + links[i].sinr).sum(),
            "true": links[i].rate.mean(axis=0).sum(),
            "error ignored": wrong[i].sum(),
        }
checked = pd.DataFrame(rows).T
print(checked.round(2))

# %% [markdown] tags=["side-road"]
# :::{dropdown} The package's `measure_link`
#
# (src-measure_link)=
# ```{literalinclude} ../src/mimo_ee/model/measurement.py
# :pyobject: measure_link
# ```
# :::

# %% tags=["remove-input"]
say(
    "Each bound, rebuilt from the measured powers, matches its formula within "
    f"{abs(checked.bound / checked.measured - 1).max():.1%}. The true rates lie higher. "
    "Bounds that left out the estimation "
    f"error would be up to {(checked['error ignored'] / checked.measured - 1).max():.0%} too high. "
    "[Claim 1](#claim-1) runs this test on every user."
)

# %% [markdown]
# (who-sends-pilots)=
# ## Who sends pilots?
#
# Soon the base station will serve only $K_1$ of the cell's $K$ users. Is the pilot then $\tau K_1$
# symbols long, or $\tau K$? The paper prints $\tau K$ throughout, and does not say what becomes of
# it after the selection. The field `pilots` of `System` offers both readings.
#
# - `"scheduled"`, our default: only the users who are served send pilots. We choose it because an
#   idle user's channel is not needed.
# - `"all"`: everyone does. The longer pilots take more of the frame, but they carry more energy,
#   which shrinks the error [(23)](#eq-23).
#
# Where estimates are poor, the longer pilots can more than repay their share of the frame. So the
# choice moves one of the paper's headline results, the cost of imperfect CSI in
# [claim 11](#claim-11). [Readings and errata](readings.ipynb) judges it under both.

# %% [markdown] tags=["side-road"]
# **Side road: the two readings in numbers**
#
# The selection needs only the gains, which the base station knows from earlier frames. That is why,
# by default, the idle users send no pilots. If they do, the pilots take more of the frame in
# [(18)](#eq-18) and [(19)](#eq-19), and more computing in [(36)](#eq-36). We compare the two
# readings when our users are the ones served, out of `cell_users` in all.

# %% tags=["side-road"]
from mimo_ee.model.bounds import data_bandwidths, net_rate

for reading in ("scheduled", "all"):
    try:
        trial = replace(system, pilots=reading).serving(cell_users)
    except ValueError as refusal:  # The frame may be too short for all.
        print(refusal)
        continue
    left = sum(data_bandwidths(trial, users)) / trial.bandwidth_hz
    up, down = rate_bounds(trial, gains, active)
    total = net_rate(trial, users, up, down).sum()
    print(f"{reading:9}: {left:.1%} for data, {total / 1e6:.0f} Mbit/s")

# %% [markdown] tags=["side-road"]
# [Which knob matters?](ext_knobs.ipynb) looks for the best length.
#
# :::{dropdown} The package's `pilot_users`
# Every formula asks this for the number. `reserved_pilots` is zero under the first reading, and
# $K$ under the second.
#
# (src-pilot_users)=
# ```{literalinclude} ../src/mimo_ee/model/estimation.py
# :pyobject: pilot_users
# ```
# :::

# %% [markdown]
# (downlink-knowledge)=
# ## What must a user know?
#
# We assumed that a receiver knows the factor that multiplies its symbol. But on the downlink the
# receiver is a user, who never sees $\hat{\mathbf G}$. **The downlink bounds assume that each user
# knows its effective channel**, the number $\hat{\mathbf g}_k^H\hat{\mathbf w}_k$, in every frame.
# The paper's downlink pilots are there to supply it, and it treats them as free of noise. Its
# results at high SNR lean on that: a user who knew only the mean would see its rate level off.

# %% [markdown] tags=["side-road"]
# **Side road: the hardening bound, for a user who knows only the mean**
#
# The bounds [(15)](#eq-15), [(16)](#eq-16), [(30)](#eq-30) and [(31)](#eq-31) give a user its
# effective channel and the power of its disturbance. Take the other extreme, a user who knows only
# the *mean* of its effective channel. It decodes as if the channel were steady, and the swings
# about the mean are one more uncorrelated disturbance. Step 3 then gives a rate that is called the
# *hardening bound*, because it is good when the channel hardly varies. This comparison is ours.
#
# Under ZF, the effective channel is the length of [the projection](#see-projection) $\mathbf q$, a
# Gaussian vector with $\nu = M - K + 1$ dimensions. Its mean square is $\nu\hat\beta_k$.
# Integrating as in the proof of [Fact 2](#two-facts) gives its mean, whose square is
# $\mu\hat\beta_k$, where $\mu = (\Gamma(\nu + \tfrac12)/\Gamma(\nu))^2$ and $\Gamma$ is the gamma
# function. That much is signal, and the remaining $(\nu - \mu)\hat\beta_k$ is the swings:
#
# \begin{equation*}
# \text{SINR}_k = \frac{\mu\,\hat\beta_k}{(\nu - \mu)\,\hat\beta_k + K\gamma_k + \sigma^2/p}.
# \end{equation*}
#
# Compare this with [(31)](#eq-31). Since $\mu$ is close to $\nu - \tfrac14$, the denominator has a
# new term of about $\hat\beta_k/4$. It grows with the signal, so no power can lift this SINR past a
# ceiling near $4\nu$. At low SNR the new term is negligible, and since $\mu > M - K$ the hardening
# bound can even be a little the higher of the two.
#
# :::{dropdown} The package's `hardening_bound`
# It covers MRT as well, for which $\nu = M$ and the other beams interfere.
#
# (src-hardening_bound)=
# ```{literalinclude} ../src/mimo_ee/model/hardening.py
# :pyobject: hardening_bound
# ```
# :::
#
# We compare the two where it matters: on the users and antennas that give the best energy
# efficiency, under ZF and a limit on the radio-frequency (RF) chains.
# [A later chapter](sec4b_problem.ipynb) explains that choice.

# %% tags=["remove-input", "side-road"]
from mimo_ee import Cell, plot, solve
from mimo_ee.model.hardening import hardening_bound
from mimo_ee.study.statistics import mean, shortfall_percent

cell = Cell(users=cell_users, **constants(globals(), Cell))
station = System(
    antennas=antennas,
    rf_chains=rf_chains,
    snr_db=snr_db,
    csi="imperfect",
    **constants(globals(), System),
)
rng = np.random.default_rng(seed)
drops = [cell.draw_gains(rng) for _ in range(realizations)]

rows = []
for level in sorted({0, 10, 20, 30, 40, 50, snr_db}):
    trial = replace(station, snr_db=level).serving(cell_users)
    for drop in drops:
        best = solve(trial, drop, method="exact")
        served, m = drop[best.users], len(best.antennas)
        informed = rate_bounds(trial, served, m).downlink.sum()
        uninformed = hardening_bound(trial, served, m).sum()
        rows.append((level, informed, uninformed))
sums = pd.DataFrame(rows, columns=["snr_db", "informed", "uninformed"])

names = {"informed": "Its channel in every frame, (31)", "uninformed": "Only the mean"}
rows = [
    (name, level, *mean(part[key].to_numpy()))
    for key, name in names.items()
    for level, part in sums.groupby("snr_db")
]
table = pd.DataFrame(rows, columns=["knows", "snr_db", "mean", "low", "high"])
figure, axes = plots.panels()
plot(table, "snr_db", "knows", axes, y="mean").set(ylabel="Downlink sum rate (bit/s/Hz)")
axes.legend(title="Each user knows", fontsize="small")
caption = "The downlink of the most efficient selection, for users who know more and who know less."
shape = {name: value for name, value in vars(cell).items() if name != "users"}
taken = {**vars(station), **shape, "cell_users": cell.users, "realizations": len(drops)}
taken["seed"] = rng.bit_generator.seed_seq.entropy
title = "What a user's knowledge is worth"
record = page.record({"knowledge": table}, [taken], {"mean": "bit/s/Hz"})
record.show(figure, "knowledge", title, caption, users=cell.users, csi="imperfect")

# %% tags=["remove-input", "side-road"]
gaps = {
    level: shortfall_percent(part.uninformed.to_numpy(), part.informed.to_numpy())
    for level, part in sums.groupby("snr_db")
}
words = []
for level in sorted({snr_db, 50}):
    side, sign = ("below", 1) if gaps[level].value >= 0 else ("above", -1)
    size = supported(*gaps[level].scaled(sign))
    words.append(f"**{size}% {side}** [(31)](#eq-31) at {plots.label('snr_db', level)}")
say(f"The hardening bound lies {', and '.join(words)}.")

# %% [markdown] tags=["side-road"]
# This is no error in the paper, whose users do get downlink pilots. The last exercise does without
# them.

# %% [markdown]
# ## Exercises

# %% [markdown]
# ```{exercise} The MMSE estimate
# :label: ex-mmse
#
# The matrix that [(21)](#eq-21) inverts is diagonal, so no inverse is needed. Write the estimate in
# two steps: separate the users, then scale each one's column by its $\lambda$. The pilots may
# be complex, and $\sigma^2 = 1$.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-mmse
# :class: dropdown
# ```
#
# Without the 1 in the denominator, this is the *least-squares* estimate, which just undoes the
# pilots. Its error is larger, yet its beams [(11)](#eq-11) are the same, since they ignore the
# length of a column. What $\lambda$ adds is an error independent of the estimate, which step 2 of
# the uplink bound needed.

# %% tags=["solution", "answer"]
import numpy as np


def mmse_estimate(received, phi, gains, snr):
    """The M × K estimate, from Y (M × τK) and Φ (τK × K). snr is p/σ²."""
    length = len(phi)  # τK
    y = received @ phi.conj()  # you: separate the users, M × K
    # you: the K values of λ
    scale = np.sqrt(snr) * gains / (length * snr * gains + 1)
    return y * scale


# %% tags=["solution", "check"]
from mimo_ee.exercises import check

check("mmse_estimate", globals())

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Independent of what?
# :label: ex-independence
#
# The paper calls the error independent of both $\hat{\mathbf G}$ and $\mathbf G$. Can both be
# true?
# ```

# %% [markdown]
# ```{dropdown} Hint
# In [the picture](#see-mmse), is the error at right angles to $g$? Put $g = \hat g - \varepsilon$
# into $\mathbb E\{\varepsilon g^*\}$.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-independence
# :class: dropdown
# ```
#
# They cannot. Since $g = \hat g - \varepsilon$ and the error is independent of $\hat g$, we have
# $\mathbb E\{\varepsilon g^*\} = -\gamma_k$. The size of the correlation coefficient is
# $\sqrt{\gamma_k/\beta_k}$. For a very weak user the estimate is nearly zero, and the error is
# nearly $-g$ itself. Our derivation used only the independence from $\hat{\mathbf G}$, so the slip
# does no harm.

# %% tags=["solution"]
error = (g_hat - g)[..., 0].ravel()
for name, other in [("estimate", g_hat), ("channel", g)]:
    size = abs(np.corrcoef(error, other[..., 0].ravel())[0, 1])
    print(f"Correlation with the {name}: {size:.2f}")
print(f"Predicted for the channel: {np.sqrt(gamma[0] / gains[0]):.2f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} The cost at high SNR
# :label: ex-high-snr
#
# Does the cost of estimation vanish at high SNR? Subtract [(27)](#eq-27) from [(10)](#eq-10), and
# let $p$ grow.
# ```

# %% [markdown]
# ```{dropdown} Hint
# The error [(23)](#eq-23) tends to zero, but so does $\sigma^2/p$. Find the limit of their ratio.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-high-snr
# :class: dropdown
# ```
#
# No. The estimate becomes exact, but the data's power grows just as fast as the error shrinks. By
# [(23)](#eq-23), $\gamma_i$ tends to $\sigma^2/(\tau Kp)$ for every user, so $\sum_i\gamma_i$
# tends to $\sigma^2/(\tau p)$. The noise in [(27)](#eq-27) is multiplied by $1 + 1/\tau$, and each
# user loses $\log_2(1 + 1/\tau)$ bit/s/Hz. For $\tau = 1$ that is one bit. Only as a *share* of an
# ever larger rate does the loss fade.

# %% tags=["solution"]
from dataclasses import replace

for tau in (1, 2, 4):
    exact = System(snr_db=150, uplink_pilot_factor=tau)
    noisy = replace(exact, csi="imperfect")
    loss = rate_bounds(exact, gains, active).uplink
    loss -= rate_bounds(noisy, gains, active).uplink
    limit = np.log2(1 + 1 / tau)
    print(f"tau = {tau}: {loss.mean():.3f}, against {limit:.3f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Beams that do not swing
# :label: ex-steady-beams
#
# A user who knows only the *mean* of its effective channel must count the swings about that mean as
# disturbance. It swings because [(11)](#eq-11) gives every beam length one in every frame. Scale
# the ZF beams by constants instead, so that their squared length is one only *on average*. What
# rate does step 3 give such a user now?
# ```

# %% [markdown]
# ```{dropdown} Hint
# Step 4 gave the mean of $\lVert\hat{\mathbf a}_k\rVert^2$, and ZF makes
# $\hat{\mathbf a}_k\hat{\mathbf g}_k = 1$ in every frame.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-steady-beams
# :class: dropdown
# ```
#
# The squared length of $\hat{\mathbf a}_k$ has the mean $1/((M-K)\hat\beta_k)$, so the beam is
# $\hat{\mathbf a}_k^H\sqrt{(M-K)\hat\beta_k}$. Since $\hat{\mathbf a}_k\hat{\mathbf g}_k = 1$, the
# known part of the effective channel is the constant $\sqrt{(M-K)\hat\beta_k}$. It has no swings.
# The leak still has the mean power $pK\gamma_k$, so the rate is exactly [(31)](#eq-31).
# The paper's formula is thus within reach of users who know only the mean, if the amplifiers can
# let their power vary from frame to frame.

# %% tags=["solution"]
from mimo_ee.model.hardening import hardening_bound
from mimo_ee.model.processing import combiner, hermitian

lengths = np.sqrt((active - users) * beta_hat)
effective = hermitian(g) @ (hermitian(combiner(g_hat, "zf")) * lengths)
steady = abs(effective.mean(axis=0).diagonal()) ** 2
arriving = np.mean(np.sum(abs(effective) ** 2, axis=2), axis=0)
sinr = steady / (arriving - steady + 1 / system.snr)

printed = rate_bounds(system, gains, active).downlink
fixed = hardening_bound(system, gains, active)
print(f"The paper's bound:        {printed.sum():.1f} bit/s/Hz")
print(f"Mean only, these beams:   {np.log2(1 + sinr).sum():.1f}")
print(f"Mean only, of length one: {fixed.sum():.1f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ## What to remember
#
# - Pilots split a gain $\beta_k$ into a known part $\hat\beta_k$ and an independent error
#   $\gamma_k$. The pilot SNR $\tau Kp\beta_k/\sigma^2$ is their ratio.
# - In the bounds, the known part takes the place of the gain and the error acts as noise. Weak
#   users lose the largest share of their rate.
# - Even ZF no longer isolates the users: each one's error disturbs the whole uplink, and each adds
#   to the length of everyone's pilots.
#
# Next: [what does it cost in watts?](sec4a_power_model.ipynb)
