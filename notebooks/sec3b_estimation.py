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
# # Estimating the channel
#
# *Section III-B.* The base station learns $\mathbf G$ from noisy pilots. **Which users suffer for
# that?** The weak ones, twice over: they are estimated badly, and then served with a bad estimate.

# %% tags=["parameters"]
seed: int = 0
output_dir: str = "results"  # gets a PNG, a PDF and a CSV for each figure
snr_db: float = 20
users: int = 12

# %% tags=["hide-input"]
import numpy as np
import pandas as pd

from mimo_ee.model import estimation
from mimo_ee.model.bounds import rate_bounds
from mimo_ee.model.channel import rayleigh_channel
from mimo_ee.report import plots
from mimo_ee.report.page import Page, say

page = Page(globals())

# %% [markdown]
# ## The MMSE estimate
#
# Correlating (1) with each pilot separates the users. Shrinking the result towards zero, by more
# for weaker users, minimises the mean squared error. With $\mathbf D =
# \operatorname{diag}(\beta_k)$:
#
# \begin{equation*}
# \hat{\mathbf G} = \tfrac{1}{\sqrt p}\,\mathbf Y_\text{pilot}\boldsymbol\Phi^*
# \big(\tfrac{\sigma^2}{p}\mathbf D^{-1} + \tau K\,\mathbf I\big)^{-1}.
# \tag{21}
# \end{equation*}
#
# By (22) and (24), the gain $\beta_k$ splits between the error $\boldsymbol\varepsilon =
# \hat{\mathbf G} - \mathbf G$ of (20) and the estimate:
#
# \begin{equation*}
# \gamma_k = \frac{\beta_k\sigma^2}{\tau K p\beta_k + \sigma^2},
# \tag{23}
# \end{equation*}
#
# \begin{equation*}
# \hat\beta_k = \frac{\tau K p\beta_k^2}{\tau K p\beta_k + \sigma^2}.
# \tag{25}
# \end{equation*}

# %%
rng, system, gains = np.random.default_rng(seed), page.system(), np.logspace(-5.5, -0.5, users)
pilots = estimation.pilot_matrix(users)
g = rayleigh_channel(gains, antennas=60, seed=rng, batch=(200,))
received = estimation.received_pilots(g, pilots, system.snr, rng)
g_hat = estimation.mmse_estimate(received, pilots, gains, system.snr)

formulas = estimation.estimate_and_error_variance(gains, system.snr, len(pilots))
simulated = np.var([g_hat, g_hat - g], axis=(1, 2))
say(f"Simulation and formula differ by at most {abs(simulated / formulas - 1).max():.1%}.")

# %% tags=["hide-input"]
figure, axes = plots.panels()
table = pd.DataFrame({"gain_db": 10 * np.log10(gains)})
for index, (key, name) in enumerate([("estimate", "Estimate, (25)"), ("error", "Error, (23)")]):
    table[key], table[f"{key}_simulated"] = formulas[index] / gains, simulated[index] / gains
    axes.plot(table.gain_db, table[key], color=plots.COLOURS[index])
    axes.plot(table.gain_db, table[f"{key}_simulated"], ls="", label=name, **plots.style(index))
axes.set(xlabel="Gain β (dB)", ylabel="Share of the channel's variance")
axes.legend()
caption = "Lines are the formulas, and markers come from simulated pilots."
count = f"{g[..., 0].size:,} coefficients a user"
page.show(figure, "estimation", table, "What the pilots reveal", caption, count)

# %% [markdown]
# ## Bounds with an estimate
#
# Beams are now built from $\hat{\mathbf G}$, as in (28) and (29), and the error acts as noise.
# With $\nu = \sigma^2/p$ the four SINRs become
#
# \begin{equation*}
# \text{MRC:}\quad \frac{(M-1)\hat\beta_k}{\sum_{i\ne k}\hat\beta_i + \sum_i\gamma_i + \nu},
# \tag{26}
# \end{equation*}
#
# \begin{equation*}
# \text{ZF up:}\quad \frac{(M-K)\hat\beta_k}{\sum_i\gamma_i + \nu},
# \tag{27}
# \end{equation*}
#
# \begin{equation*}
# \text{MRT:}\quad \frac{(M-1)\hat\beta_k}{(K-1)\hat\beta_k + K\gamma_k + \nu},
# \tag{30}
# \end{equation*}
#
# \begin{equation*}
# \text{ZF down:}\quad \frac{(M-K)\hat\beta_k}{K\gamma_k + \nu}.
# \tag{31}
# \end{equation*}
#
# Setting $\gamma_k = 0$ gives the perfect-CSI bounds back, which is how the code gets eight bounds
# from two functions.
#
# ## Exercises
#
# **1.** The paper calls the error independent of both $\hat{\mathbf G}$ and $\mathbf G$. Test that
# on the weakest user.

# %% tags=["solution"]
error = (g_hat - g)[..., 0].ravel()
with_estimate, with_truth = (abs(np.corrcoef(error, x[..., 0].ravel())[0, 1]) for x in (g_hat, g))
say(
    f"Its correlation is {with_estimate:.2f} with Ĝ but {with_truth:.2f} with G. "
    "The bounds need only the first independence, so they stand."
)

# %% [markdown]
# **2.** Does the cost of estimation vanish at high SNR? Find the limit of (27) against (10) for
# $\tau = 1$.

# %% tags=["solution"]
perfect, imperfect = (
    rate_bounds(page.system(snr_db=120, csi=csi), gains, 60)[0] for csi in ("perfect", "imperfect")
)
say(
    "No: Σγ tends to ν, which halves the SINR. Each user loses "
    f"{np.mean(perfect - imperfect):.3f} bit/s/Hz."
)
