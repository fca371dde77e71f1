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
# # Where the power goes
#
# *Section IV-A.* More antennas always raise the rate. **So why switch one off?** Because each
# active antenna has an RF chain behind it, and that draws power however little it adds.

# %% tags=["parameters"]
seed: int = 0
output_dir: str = "results"  # gets a PNG, a PDF and a CSV for each figure
snr_db: float = 20
uplink: str = "zf"  # or "mrc"
downlink: str = "zf"  # or "mrt"

# %% tags=["hide-input"]
import math

import pandas as pd

from mimo_ee import System
from mimo_ee.model.power import power_breakdown
from mimo_ee.report import plots
from mimo_ee.report.page import Page, say

page = Page(globals())

# %% [markdown]
# ## The model
#
# The paper takes its model from [Björnson et al.](../book/bibliography.md) Power has a part $c$
# that grows with the users, a part $d$ for each antenna, and a part $f$ for each bit:
#
# \begin{equation*}
# P = c + dM + fR,
# \tag{32}
# \end{equation*}
#
# \begin{equation*}
# f = P_\text{COD} + P_\text{DEC} + P_\text{BT}.
# \tag{35}
# \end{equation*}
#
# Amplifiers, channel estimation, the site and the terminals make up $c_1$. An antenna's chain and
# its share of the beamforming make up $d_1$.
#
# \begin{equation*}
# \begin{aligned}
# c_1 ={}& K\Big(\frac{p}{\eta^\text{ul}} + \frac{p}{\eta^\text{dl}}\Big) + KP_U \\
# &+ \frac{2BK^2}{U}\Big(\frac{\tau^\text{ul}M}{L_\text{BS}} + \frac{2\tau^\text{dl}}{L_U}\Big) \\
# &+ P_\text{FIX} + P_\text{SYN}
# \end{aligned}
# \tag{36}
# \end{equation*}
#
# \begin{equation*}
# d_1 = P_\text{BS} + \frac{2BK}{L_\text{BS}}\Big(1 -
# \frac{(\tau^\text{ul}+\tau^\text{dl})K}{U}\Big)
# \tag{37}
# \end{equation*}
#
# Computing the beams once a frame adds the rest. Let $z$ be 1 if either link uses ZF, and $r$ be 1
# if either uses maximum ratio:
#
# \begin{equation*}
# c = c_1 + z\,\frac{BK^3}{3UL_\text{BS}},
# \tag{33}
# \end{equation*}
#
# \begin{equation*}
# d = d_1 + \frac{B\,\big(z(3K^2+K) + 3rK\big)}{UL_\text{BS}}.
# \tag{34}
# \end{equation*}
#
# We read $M$ and $K$ here as the *selected* counts. Otherwise an idle antenna would save nothing.

# %%
sizes = [(8, 4), (15, 10), (35, 20), (60, 50)]
watts = pd.DataFrame(
    [power_breakdown(page.system(), m, k, rate=80e6 * k) for m, k in sizes],
    index=[f"M = {m}, K = {k}" for m, k in sizes],
)
share = (watts.fixed + watts.transceivers) / watts.sum(axis=1)
say(
    f"Fixed power and transceivers are {share.min():.0%} to {share.max():.0%} of the total. "
    f"The amplifiers draw at most {watts.amplifiers.max():.1e} W."
)

# %% tags=["hide-input"]
figure, axes = plots.panels()
watts.plot.barh(stacked=True, ax=axes, width=0.7)
for bars, hatch in zip(axes.containers, ["xx", "", "//", "..", "\\\\", "||"], strict=True):
    for bar in bars:
        bar.set_hatch(hatch)
axes.set(xlabel="Power (W)")
axes.legend(fontsize="small", loc="lower right")
caption = "Equation (32) for four selections, each user getting 80 Mbit/s."
table = watts.reset_index(names="selection")
page.show(figure, "power", table, "Power by component", caption, "No averaging")

# %% [markdown]
# On the paper's SNR axis the amplifiers are invisible, which is why its EE curves never turn down.
# [With real path loss](ext_watts.ipynb) they do.
#
# ## Exercises
#
# **1.** At what SNR would the amplifiers of 10 users draw as much as the fixed power? How much is
# $p$ then?

# %% tags=["solution"]
parts = power_breakdown(System(snr_db=0), 15, 10, rate=0)
even = System(snr_db=10 * math.log10(parts["fixed"] / parts["amplifiers"]))
say(f"At {even.snr_db:.0f} dB, where p is {even.snr * even.noise_w:.2f} W.")

# %% [markdown]
# **2.** ZF inverts a matrix, and maximum ratio does not. What does that cost at $M = 60$, $K =
# 50$?

# %% tags=["solution"]
zf, mr = (
    sum(power_breakdown(System(uplink=up, downlink=down), 60, 50, rate=0).values())
    for up, down in (("zf", "zf"), ("mrc", "mrt"))
)
say(f"Only {zf - mr:.2f} W in {zf:.0f} W, because the inverse serves a whole frame.")
