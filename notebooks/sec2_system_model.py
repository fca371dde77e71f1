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
# # The cell and its channels
#
# *Section II.* A base station with $M$ antennas shares one band among $K$ users. **Why would it
# ever leave some of them out?** Because users differ by orders of magnitude in how well they are
# heard, while each one takes a pilot and a spatial dimension.

# %% tags=["parameters"]
seed: int = 0
output_dir: str = "results"  # gets a PNG, a PDF and a CSV for each figure
users: int = 50
radius_m: float = 1000
min_distance_m: float = 100
reference_distance_m: float = 100  # d0, which the paper does not give
path_loss_exponent: float = 3.8
shadowing_db: float = 8

# %% tags=["hide-input"]
import numpy as np
import pandas as pd

from mimo_ee.model import channel, estimation
from mimo_ee.report import plots
from mimo_ee.report.page import Page, say

page = Page(globals())

# %% [markdown]
# ## Large-scale gain
#
# A user at distance $r_k$ has path loss with exponent $\gamma$, and log-normal shadowing $z_k$.
# Fast fading multiplies that by a standard complex Gaussian vector:
#
# \begin{equation*}
# \beta_k = \frac{z_k}{(r_k/d_0)^\gamma}, \qquad \mathbf g_k = \sqrt{\beta_k}\,\mathbf h_k .
# \end{equation*}
#
# The square root is our reading. The paper prints $\beta_k \mathbf h_k$, but each of its bounds
# uses $\beta_k$ as a variance. It gives no $d_0$ either; [Readings and errata](readings.ipynb)
# shows what hangs on that.

# %%
cell, rng = page.cell(), np.random.default_rng(seed)
distance_m, gains = cell.draw_users(rng)
gain_db, angle = 10 * np.log10(gains), rng.uniform(0, 2 * np.pi, users)
say(f"In this drop the strongest user is **{np.ptp(gain_db):.0f} dB** above the weakest.")

# %% tags=["hide-input"]
drop = pd.DataFrame({"x_m": distance_m * np.cos(angle), "y_m": distance_m * np.sin(angle)})
figure, axes = plots.panels(height=5.6)
circle = np.exp(1j * np.linspace(0, 2 * np.pi, 200))
for radius in (min_distance_m, radius_m):
    axes.plot(radius * circle.real, radius * circle.imag, color="grey", linewidth=1)
dots = axes.scatter(drop.x_m, drop.y_m, c=gain_db, s=90, cmap="viridis", edgecolor="k")
axes.plot(0, 0, "k^", markersize=10)
axes.set(aspect="equal", xlabel="East (m)", ylabel="North (m)")
figure.colorbar(dots, label="Gain β (dB)")
caption = "Users around the base station (triangle). Shadowing lets a far user outdo a near one."
page.show(figure, "cell", drop.assign(gain_db=gain_db), "The cell", caption, "One drop")

# %% [markdown]
# ## Three signals
#
# Each [frame](fig01_frame.ipynb) carries orthogonal pilots $\boldsymbol\Phi$, uplink data, and
# downlink data sent through a precoder $\mathbf W$. The columns of $\mathbf G$ are the $\mathbf
# g_k$.
#
# \begin{equation*}
# \mathbf Y_\text{pilot} = \sqrt{p}\,\mathbf G\boldsymbol\Phi^T + \mathbf N
# \tag{1}
# \end{equation*}
#
# \begin{equation*}
# \mathbf y^\text{ul} = \sqrt{p}\,\mathbf G\mathbf x + \mathbf n
# \tag{2}
# \end{equation*}
#
# \begin{equation*}
# \mathbf y^\text{dl} = \sqrt{p}\,\mathbf G^H\mathbf W\mathbf x + \mathbf n
# \tag{3}
# \end{equation*}
#
# We use one power $p$ for all three, and call $p/\sigma^2$ the SNR. The code measures every power
# in units of $\sigma^2$. Here is (1) at 20 dB, on 60 antennas.

# %%
g = channel.rayleigh_channel(gains, antennas=60, seed=rng, batch=(200,))
received = estimation.received_pilots(g, estimation.pilot_matrix(users), 100.0, rng)
measured, expected = np.mean(abs(received) ** 2), 100 * gains.sum() + 1
say(f"The received power is {measured:.1f} σ², where (1) predicts {expected:.1f} σ².")

# %% [markdown]
# ## Exercises
#
# **1.** What share of the users lie in the outer half of the radius? Predict it from areas, then
# count.

# %% tags=["solution"]
distances = np.concatenate([cell.draw_users(rng)[0] for _ in range(400)])
inner = max(radius_m / 2, min_distance_m)
predicted = (radius_m**2 - inner**2) / (radius_m**2 - min_distance_m**2)
say(f"Areas give {predicted:.1%}; counting gives {np.mean(distances > inner):.1%}.")

# %% [markdown]
# **2.** Show that $\lVert\mathbf g\rVert^2/M$ stops fading as $M$ grows. This is why the paper can
# select on $\beta$ alone.

# %% tags=["solution"]
for m in (4, 16, 64):
    power = np.mean(abs(channel.rayleigh_channel([1.0], m, rng, batch=(4000,))) ** 2, axis=1)
    say(f"M = {m}: the standard deviation is {power.std():.3f}, and 1/√M is {m**-0.5:.3f}.")
