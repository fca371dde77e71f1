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
# # Rates and their bounds
#
# *Section III-A.* A search will score tens of thousands of selections, so it cannot simulate
# fading for each. **How much do we lose by using a formula instead?**

# %% tags=["parameters"]
realizations: int = 200  # user drops a point
seed: int = 0
output_dir: str = "results"  # gets a PNG, a PDF and a CSV for each figure
antennas: int = 16
users: int = 6

# %% tags=["hide-input"]
import numpy as np
import pandas as pd

from mimo_ee import System
from mimo_ee.model.bounds import data_bandwidths, rate_bounds
from mimo_ee.model.processing import simulate_rates
from mimo_ee.report import plots
from mimo_ee.report.evidence import DRAWS_A_REALIZATION
from mimo_ee.report.page import Page, say
from mimo_ee.study.statistics import mean

page = Page(globals())

# %% [markdown]
# ## Linear processing
#
# The base station multiplies what it hears by a matrix $\mathbf A$, as in (4) and (6).
# Maximum-ratio combining (MRC) collects the most signal. Zero forcing (ZF) cancels the other
# users.
#
# \begin{equation*}
# \mathbf A_\text{MRC} = \mathbf G^H, \qquad \mathbf A_\text{ZF} = (\mathbf G^H\mathbf
# G)^{-1}\mathbf G^H
# \tag{5}
# \end{equation*}
#
# The same rows $\mathbf a_k$, scaled to length one, steer the downlink (11), (12), where maximum
# ratio is called MRT. The two SINRs are
#
# \begin{equation*}
# \frac{p\,|\mathbf a_k\mathbf g_k|^2}{p\sum_{i\ne k}|\mathbf a_k\mathbf g_i|^2 +
# \sigma^2\lVert\mathbf a_k\rVert^2},
# \tag{7}
# \end{equation*}
#
# \begin{equation*}
# \frac{p\,|\mathbf g_k^H\mathbf w_k|^2}{p\sum_{i\ne k}|\mathbf g_k^H\mathbf w_i|^2 + \sigma^2}.
# \tag{13}
# \end{equation*}
#
# ## From an average to a formula
#
# The ergodic rates (8) and (14) average $\log_2(1+\text{SINR})$ over fading. That function is
# convex in $1/\text{SINR}$, so by Jensen's inequality, averaging $1/\text{SINR}$ first gives a
# lower bound. The resulting SINRs are
#
# \begin{equation*}
# \text{MRC:}\quad \frac{p(M-1)\beta_k}{p\sum_{i\ne k}\beta_i + \sigma^2},
# \tag{9}
# \end{equation*}
#
# \begin{equation*}
# \text{MRT:}\quad \frac{p(M-1)\beta_k}{p(K-1)\beta_k + \sigma^2},
# \tag{15}
# \end{equation*}
#
# \begin{equation*}
# \text{ZF:}\quad \frac{p(M-K)\beta_k}{\sigma^2}.
# \tag{10,16}
# \end{equation*}
#
# We put them beside a simulation, with the four imperfect-CSI bounds of [the next
# chapter](sec3b_estimation.ipynb).

# %%
rng, draws, rows = np.random.default_rng(seed), DRAWS_A_REALIZATION * realizations, []
gains = page.cell().draw_gains(rng)
for csi in ("perfect", "imperfect"):
    for schemes in (("zf", "zf"), ("mrc", "mrt")):
        for snr_db in range(0, 51, 10):
            system = System(snr_db=snr_db, csi=csi, uplink=schemes[0], downlink=schemes[1])
            simulated = simulate_rates(system, gains, antennas, draws, rng)
            for link, bound in enumerate(rate_bounds(system, gains, antennas)):
                name = f"{schemes[link].upper()} {('uplink', 'downlink')[link]}"
                rows.append((csi, name, snr_db, bound.sum(), *mean(simulated[link].sum(axis=1))))
rates = pd.DataFrame(rows, columns=["csi", "scheme", "snr_db", "bound", "mean", "low", "high"])

# %% tags=["hide-input"]
figure, both = plots.panels(2, sharex=True)
for axes, (csi, part) in zip(both, rates.groupby("csi", sort=False), strict=True):
    for index, (name, curve) in enumerate(part.groupby("scheme", sort=False)):
        look = plots.style(index)
        axes.plot(curve.snr_db, curve.bound, "--" if index % 2 else "-", color=look["color"])
        errors = curve.high - curve["mean"]
        axes.errorbar(curve.snr_db, curve["mean"], errors, linestyle="", label=name, **look)
    axes.set(title=f"{csi.capitalize()} CSI", ylabel="Sum rate (bit/s/Hz)")
both[0].legend(fontsize="small")
both[1].set(xlabel="SNR (dB)")
caption = "Lines are the bounds, and markers the simulated rates."
count = f"One drop and {draws:,} fading draws a point, with 95% intervals"
page.show(figure, "bounds", rates, "Bound against simulation", caption, count)

# %% tags=["remove-input"]
slack = (100 * (1 - rates.bound / rates["mean"])).groupby(rates.scheme.str.startswith("ZF"))
say(
    f"The ZF bounds give away {slack.min()[True]:.1f}% to {slack.max()[True]:.1f}% "
    "of the sum rate, "
    f"and the maximum-ratio bounds {slack.min()[False]:.1f}% to {slack.max()[False]:.1f}%. "
    "[Claim 1](verdicts.ipynb) checks them user by user."
)

# %% [markdown]
# ## Paying for pilots
#
# Pilots take $\tau K$ of the frame's $U$ symbols on each link, so the sum rate in bit/s is
#
# \begin{equation*}
# \tilde R = a\sum_k \tilde R_k^\text{ul} + b\sum_k \tilde R_k^\text{dl},
# \tag{17}
# \end{equation*}
#
# \begin{equation*}
# \begin{aligned}
# a &= (\varsigma^\text{ul} - \tau^\text{ul}K/U)\,B, \\
# b &= (\varsigma^\text{dl} - \tau^\text{dl}K/U)\,B .
# \end{aligned}
# \tag{18,19}
# \end{equation*}
#
# ## Exercises
#
# **1.** What share of the band do the pilots of 50 users take? How many users can a frame hold at
# all?

# %% tags=["solution"]
system = System(antennas=2048)
lost = 1 - sum(data_bandwidths(system, 50)) / system.bandwidth_hz
say(f"They take {lost:.1%}. The uplink fills up first, at {system.max_users} users.")

# %% [markdown]
# **2.** MRT levels off as the power grows. Find its limit from (15), and check it.

# %% tags=["solution"]
limit = np.log2(1 + (antennas - 1) / (users - 1))
found = rate_bounds(System(snr_db=150, downlink="mrt"), gains, antennas)[1].min()
say(f"β cancels, leaving log₂(1 + (M − 1)/(K − 1)) = {limit:.3f}. At 150 dB we get {found:.3f}.")
