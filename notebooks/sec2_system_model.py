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
# # The cell and its channels
#
# *Section II of the paper.* A base station with many antennas can serve many users at once, in the
# same band. **Why would it ever leave an antenna off, or a user out?**
#
# {cite:t}`guo2020` answer: to save energy. They choose the antennas and the users that deliver the
# most bits per joule, a figure called the *energy efficiency* (EE). Five chapters build that
# problem, and two more solve it. This one describes the radio channel, and finds two reasons to be
# selective: some users are heard enormously better than others, and every antenna needs hardware.

# %% tags=["parameters"]
seed: int = 0
output_dir: str = "results"  # gets each figure as PNG, PDF and CSV
antennas: int = 60
users: int = 50
snr_db: float = 20
radius_m: float = 1000
min_distance_m: float = 100
reference_distance_m: float = 100  # d0, which the paper does not give
reference_gain_db: float = 0  # the median gain at d0
path_loss_exponent: float = 3.8
shadowing_db: float = 8
uplink_pilot_factor: float = 1  # pilot symbols per user

# %% tags=["remove-cell"]
from mimo_ee import Cell, System
from mimo_ee.pages import Page, constant_kinds, constants
from mimo_ee.report import plots, sketch
from mimo_ee.report.prose import say, show_table

takes = ["antennas", "users", "snr_db", "uplink_pilot_factor", *constant_kinds(Cell)]
page = Page(globals(), "sec2_system_model", takes)
# Refuse an impossible setting by name, before plain NumPy meets it.
Cell(users=users, **constants(globals(), Cell))
System(snr_db=snr_db, **constants(globals(), System))
if not 1 <= antennas <= 2048:
    raise ValueError(f"antennas must be from 1 to 2,048; got {antennas}")

# %% [markdown]
# (see-rf-chains)=
# ## One base station, many users
#
# The base station has $M$ antennas and stands at the centre of a *cell*, with no other cell near
# enough to interfere. Around it are $K$ users with one antenna each. They send to it on the
# *uplink* (ul), and it sends to them on the *downlink* (dl).
#
# An antenna is only a piece of metal. To use it, we must switch it to a *radio-frequency (RF)
# chain*: the converters, mixer and amplifier that turn numbers into radio waves and back. Chains
# draw power, and there may be fewer of them than antennas.

# %% tags=["remove-input"]
from matplotlib.patches import Ellipse

figure, axes = sketch.canvas(6.1)
sketch.box(axes, (0.4, 2.7), (0.7, 4.6), colour=sketch.GREY)
axes.text(0.4, 2.7, "Beamforming", size=14, rotation=90, ha="center", va="center")
sketch.box(axes, (3.4, 2.7), (1.3, 4.6), colour=sketch.GREY)
masts, wired = [4.7 - 0.8 * i for i in range(6)], {4.2: 0, 2.7: 2, 1.2: 5}
for y, mast in wired.items():
    sketch.box(axes, (1.75, y), (1.2, 0.9), colour=sketch.ORANGE)
    axes.text(1.75, y, "RF", size=14, ha="center", va="center")
    axes.plot([0.75, 1.15], [y, y], color=sketch.INK)
    axes.plot([2.35, 2.85, 3.95], [y, y, masts[mast]], color=sketch.INK)
for mast, y in enumerate(masts):
    on = mast in wired.values()
    colour = sketch.INK if on else sketch.GREY
    axes.plot([3.95, 5, 5], [y, y, y + 0.2], color=colour)
    axes.plot(5, y + 0.3, "v", markersize=15, color=colour, markerfacecolor=colour if on else "w")
for x, y, tilt, reach in [(8.3, 4.2, 27.3, 2.9), (8.4, 1.5, -24, 2.9)]:
    lobe = Ellipse(((5.4 + x) / 2 - 0.1, (2.75 + y) / 2 + 0.03 * (y < 3)), reach, 0.6, angle=tilt)
    axes.add_patch(lobe).set(facecolor=(sketch.BLUE, 0.25), edgecolor=sketch.BLUE)
    axes.plot(x, y, "o", markersize=17, color=sketch.BLUE)
    axes.text(x + 0.35, y, "Served", size=14, va="center")
axes.plot([9.5, 7], [2.9, 0.4], "o", markersize=17, color=sketch.GREY, markerfacecolor="w")
axes.text(9.15, 2.9, "Left out", size=14, ha="right", va="center", color="0.4")
axes.text(7.35, 0.4, "Left out", size=14, va="center", color="0.4")
axes.text(5.35, masts[4] - 0.1, "Off", size=14, color="0.4")
for x, words in [(1.6, "RF\nchains"), (3.3, "Switches"), (5.3, "M\nantennas"), (8.4, "K users")]:
    axes.text(x, 5.3, words, size=14, ha="center", weight="bold")
sketch.show(
    figure,
    "The two choices",
    "Switches connect three RF chains to three of six antennas, and those antennas form beams to "
    "two of four users. Which antennas, and which users, is the paper's whole question.",
)

# %% [markdown]
# The users' antennas and the base station's make a multiple-input multiple-output (MIMO) system,
# called *massive* when $M$ is in the tens or hundreds.
#
# We describe a radio signal by one complex number per symbol, which holds its amplitude and phase.
# On its way from user $k$ to antenna $m$, the symbol is multiplied by a complex number $g_{mk}$.
# One number will do only across a narrow band, which is the assumption of *flat fading*. User $k$'s
# *channel* is the column $\mathbf g_k$ of its $M$ numbers, and the columns make the $M \times K$
# matrix
#
# \begin{equation*}
# \mathbf G = [\mathbf g_1, \dots, \mathbf g_K].
# \end{equation*}
#
# Bold letters are vectors and matrices. The superscripts $T$, $*$ and $H$ mean the transpose, the
# complex conjugate, and both at once. $\mathbf I$ is an identity matrix and $\mathbb E$ an
# expectation. [The notation page](../book/notation.md) lists the paper's symbols.
#
# (see-gains)=
# ## A slow gain and a fast fade
#
# A channel changes on two time scales, so the model has two factors:
#
# (eq-channel)=
# \begin{equation*}
# \mathbf g_k = \sqrt{\beta_k}\,\mathbf h_k,
# \qquad
# \beta_k = \frac{z_k}{(r_k/d_0)^\kappa}.
# \end{equation*}
#
# The *gain* $\beta_k$ multiplies user $k$'s power on its way to an antenna, on average. It is the
# same for all the antennas, and changes only when the user moves by many metres.
#
# - *Path loss* makes it fall with the distance $r_k$, measured in units of a reference distance
#   $d_0$. The exponent $\kappa$ is 2 in free space, and 3.8 by default here.
# - *Shadowing* $z_k$ stands for the buildings in the way. Each takes a random share of the power,
#   so their losses add in decibels (dB) and the sum is close to Gaussian. We take
#   $10\log_{10} z_k$ to have mean zero and standard deviation $\sigma_\text{shad}$, by default 8
#   dB.
#
# So $\beta_k$ is *relative* to a user at $d_0$. It leaves out the large loss up to $d_0$, so our
# transmit powers will be far smaller than a real radio's. The base station is taken to know every
# gain: they change so slowly that measuring them costs next to nothing.
#
# Users are spread evenly over a ring, by default from $d_0 = 100$ m to 1,000 m. The area within a
# distance $r$ grows as $r^2$, so it is $r_k^2$ that is uniform. One random placing of all the users
# is a *drop*, or a *realization*.
#
# Here is one drop, in NumPy and from the package's `Cell`. The function `constants` picks out the
# page's settings that `Cell` takes. Here and in later chapters, you can add others to them.

# %%
import numpy as np

from mimo_ee import Cell
from mimo_ee.pages import constants

rng = np.random.default_rng(seed)
r = np.sqrt(rng.uniform(min_distance_m**2, radius_m**2, users))  # K
z_db = rng.normal(reference_gain_db, shadowing_db, users)  # mean 0 dB
beta = 10 ** (z_db / 10) / (r / reference_distance_m) ** path_loss_exponent

cell = Cell(users=users, **constants(globals(), Cell))
distance_m, gains = cell.draw_users(seed)
print("The package agrees:", np.allclose(beta, gains, atol=0))

# %% [markdown]
# :::{dropdown} The package's `Cell`, `draw_users` and `median_gain`
# Folds like this one hold the package's own source, to be read and not run. In it, `Floats` and
# `Complexes` are NumPy arrays, and `Values` is a number or an array.
#
# (src-cell)=
# ```{literalinclude} ../src/mimo_ee/model/channel.py
# :start-at: "users: int ="
# :end-at: "shadowing_db: float ="
# :dedent:
# ```
#
# (src-draw_users)=
# ```{literalinclude} ../src/mimo_ee/model/channel.py
# :pyobject: Cell.draw_users
# :dedent:
# ```
#
# (src-median_gain)=
# ```{literalinclude} ../src/mimo_ee/model/channel.py
# :pyobject: Cell.median_gain
# :dedent:
# ```
# :::
#
# **How many times more power arrives from the best user than from the worst?** Make a guess from
# the picture. A weak user costs as much to serve as a strong one, so that spread is the first
# reason to be selective.

# %% tags=["remove-input"]
from copy import deepcopy

import pandas as pd

gain_db = 10 * np.log10(gains)
angle = deepcopy(rng).uniform(0, 2 * np.pi, cell.users)
drop = pd.DataFrame({"x_m": distance_m * np.cos(angle), "y_m": distance_m * np.sin(angle)})
drop["gain_db"] = gain_db

figure, axes = plots.panels(height=5.8)
circle = np.exp(1j * np.linspace(0, 2 * np.pi, 200))
for ring in (cell.min_distance_m, cell.radius_m):
    axes.plot(ring * circle.real, ring * circle.imag, color="grey", linewidth=1)
dots = axes.scatter(drop.x_m, drop.y_m, c=gain_db, s=90, cmap="viridis", edgecolor="k")
axes.plot(0, 0, "k^", markersize=10)
axes.set(aspect="equal", xlabel="East (m)", ylabel="North (m)")
axes.locator_params(nbins=5)
figure.colorbar(dots, label="Gain β (dB)")
caption = (
    "Users around the base station (triangle), brighter where the gain is higher. Any difference "
    "between two users at one distance is shadowing."
)
used = [cell, {"seed": rng.bit_generator.seed_seq.entropy, **constants(globals(), System)}]
record = page.record({"cell": drop}, used)
record.show(figure, "cell", "The cell", caption, "One drop", antennas=[], snr_db=[])

# %% tags=["remove-input"]
say(
    "```{dropdown} The best user against the worst\n"
    f"In this drop the strongest user is **{np.ptp(gain_db):.0f} dB** above the weakest: it "
    f"delivers {gains.max() / gains.min():,.0f} times the power for the same effort.\n```"
)

# %% [markdown]
# The *fading* $\mathbf h_k$ is the fast factor. A signal arrives along many paths, whose phases
# change when anything moves by a few centimetres. By the central limit theorem their sum is
# Gaussian, and the model makes it independent for every antenna and user. Each entry of
# $\mathbf h_k$ is $\mathcal{CN}(0, 1)$, which is called *Rayleigh fading*.
#
# The law $\mathcal{CN}(0, v)$ is the complex Gaussian: its real and imaginary parts are
# independent, each with mean zero and variance $v/2$. It is *circularly symmetric*, which means
# that turning its phase leaves its law unchanged. Its squared magnitude is exponential with mean
# $v$.
#
# We draw the fading 200 times for the same drop. The mean of $|g_{mk}|^2$ should be $\beta_k$.

# %%
from mimo_ee.model.channel import rayleigh_channel


def cn(rng, *shape):
    """Independent CN(0, 1) values."""
    return (rng.normal(size=shape) + 1j * rng.normal(size=shape)) / 2**0.5


h = cn(np.random.default_rng(seed + 1), 200, antennas, users)
g = np.sqrt(gains) * h  # 200 × M × K
heard = np.mean(abs(g) ** 2, axis=(0, 1))  # K
print("Mean power over gain:", np.round(heard / gains, 2)[:5])

theirs = rayleigh_channel(gains, antennas, seed + 1, batch=(200,))
print("The package agrees:", np.allclose(g, theirs, atol=0))

# %% [markdown]
# :::{dropdown} The package's `rayleigh_channel`
#
# (src-rayleigh_channel)=
# ```{literalinclude} ../src/mimo_ee/model/channel.py
# :pyobject: rayleigh_channel
# ```
# :::
#
# ```{dropdown} Where we depart from the paper: the square root, the reference distance and κ
# The paper prints $\mathbf g_k = \beta_k\mathbf h_k$, but all of its later formulas use $\beta_k$
# as a variance, which needs the square root. And it gives no $d_0$, so we take its smallest
# distance. [Readings and errata](readings.ipynb) shows what hangs on such choices.
#
# The paper writes $\gamma$ for the path-loss exponent, and for two other things. We write
# $\kappa$ here, and keep $\gamma$ for the error of a channel estimate.
# ```
#
# (see-frame)=
# ## The frame
#
# To tell the users apart, the base station must know $\mathbf G$. That knowledge is called
# *channel state information* (CSI), and it goes stale. The fading holds still only over a short
# time and a narrow band, which together have room for $U$ symbols. That is a *coherence block*,
# and we fill each with one *frame*. The next frame has new fading, and the same gains.
#
# Both links use the same frequencies and take turns, which is *time-division duplex* (TDD). Each
# link starts with *pilots*, symbols that the receiver already knows: $\tau^\text{ul}$ per user on
# the uplink, and $\tau^\text{dl}$ on the downlink. The uplink has a share $\varsigma^\text{ul}$ of
# the frame, and the downlink has the rest, $\varsigma^\text{dl}$.

# %% tags=["remove-input"]
figure, axes = sketch.canvas(5.3)
for index in range(3):
    sketch.box(axes, (2.4 + 2.6 * index, 4.85), (2.5, 0.7), colour=sketch.GREY)
    axes.text(2.4 + 2.6 * index, 4.83, f"Fading {index + 1}", size=14, ha="center", va="center")
sketch.arrow(axes, (9, 4.85), (9.9, 4.85))
axes.text(9.4, 4.35, "Time", size=13, ha="center")
for top, bottom in [(3.75, 0.1), (6.25, 9.9)]:
    axes.plot([top, bottom], [4.5, 3.4], ":", color=sketch.GREY)
axes.text(5, 3.65, "One frame of U symbols", size=14, ha="center")
for left, right, words, purpose, colour in [
    (0.1, 1.8, "Pilots\n" + r"$\tau^\mathrm{ul}K$", "The station\nlearns G", sketch.ORANGE),
    (1.8, 4.2, "Data", "All users\nsend", sketch.BLUE),
    (4.2, 5.9, "Pilots\n" + r"$\tau^\mathrm{dl}K$", "Users learn\ntheir beams", sketch.ORANGE),
    (5.9, 9.9, "Data", "All users\nreceive", sketch.GREEN),
]:
    middle = (left + right) / 2
    sketch.box(axes, (middle, 2.75), (right - left - 0.06, 1.3), colour=colour)
    axes.text(middle, 2.75, words, size=15, ha="center", va="center")
    axes.text(middle, 1.95, purpose, size=13, ha="center", va="top")
for left, right, link, short in [(0.15, 4.1, "Uplink", "ul"), (4.25, 9.85, "Downlink", "dl")]:
    axes.plot([left, left, right, right], [1, 0.8, 0.8, 1], color=sketch.INK)
    words = rf"{link}: $\varsigma^\mathrm{{{short}}}U$ symbols"
    axes.text((left + right) / 2, 0.2, words, size=15, ha="center")
sketch.show(
    figure,
    "The frame",
    "The fading is new in every frame. The pilots are drawn longer than they are.",
)

# %% [markdown]
# A channel is the same in both directions, so what the base station learns from the uplink pilots
# also serves the downlink. The downlink pilots only tell each user how strongly its own beam
# arrives.
#
# The pilots' length grows with $K$ and not with $M$: every antenna listens to the same pilots, so
# antennas are cheap to learn about and users are not.
#
# A band of $B$ hertz carries $B$ symbols per second. Every receiver adds Gaussian noise of power
# $\sigma^2$ to them. The class `System` holds these numbers, and its defaults are the paper's:

# %% tags=["remove-input"]
paper = System()
rows = [
    ("$B$", f"{paper.bandwidth_hz / 1e6:g} MHz", "`bandwidth_hz`"),
    ("$U$", f"{paper.coherence_symbols:,g} symbols", "`coherence_symbols`"),
    (r"$\varsigma^\text{ul}$", f"{paper.uplink_share:g}", "`uplink_share`"),
    (r"$\tau^\text{ul}$", f"{paper.uplink_pilot_factor:g}", "`uplink_pilot_factor`"),
    (r"$\tau^\text{dl}$", f"{paper.downlink_pilot_factor:g}", "`downlink_pilot_factor`"),
    (r"$\sigma^2$", f"{paper.noise_dbm:g} dBm (dB above 1 mW)".replace("-", "−"), "`noise_dbm`"),
]
show_table(pd.DataFrame(rows, columns=["Symbol", "Default", "Field of `System`"]))

# %% [markdown]
# ## Three signals
#
# The paper has a symbol for the transmit power of the pilots, of the uplink and of the downlink.
# We give all three one value $p$ per user, as its Section VI-D does.
#
# The paper plots its results against a signal-to-noise ratio (SNR) that it does not define. We
# read it as $p/\sigma^2$, the ratio *before* any loss. At one antenna, user $k$ is then heard with
# the ratio $p\beta_k/\sigma^2$. The code measures all powers in units of $\sigma^2$, so its noise
# has variance 1 and its `snr` is $p/\sigma^2$.
#
# ### Pilots
#
# User $k$ sends column $k$ of a matrix $\boldsymbol\Phi$, which has $\tau^\text{ul}K$ rows. All
# users send at once, and each antenna hears the sum. With a row for each antenna and a column for
# each symbol, the base station receives
#
# (eq-1)=
# \begin{equation*}
# \mathbf Y_\text{pilot} = \sqrt{p}\,\mathbf G\boldsymbol\Phi^T + \mathbf N,
# \tag{1}
# \end{equation*}
#
# where the noise $\mathbf N$ has independent $\mathcal{CN}(0, \sigma^2)$ entries. The pilots are
# orthogonal, with a mean power of one per symbol:
#
# \begin{equation*}
# \boldsymbol\Phi^H\boldsymbol\Phi = \tau^\text{ul}K\,\mathbf I .
# \end{equation*}
#
# $K$ orthogonal columns need at least $K$ rows, which is why $\tau^\text{ul} \ge 1$.
#
# ### Uplink data
#
# Now each user sends a data symbol $x_k$. The symbols are uncorrelated and have power one, so
# their vector has $\mathbb E\{\mathbf x\mathbf x^H\} = \mathbf I$. With a noise vector
# $\mathbf n$, the $M$ antennas receive
#
# (eq-2)=
# \begin{equation*}
# \mathbf y^\text{ul} = \sqrt{p}\,\mathbf G\mathbf x + \mathbf n .
# \tag{2}
# \end{equation*}
#
# These are $M$ noisy linear equations in $K$ unknowns. With at least as many equations as unknowns,
# least squares can solve them.
#
# ### Downlink data
#
# The base station has a symbol $x_k$ for each user. It spreads that symbol over its antennas with
# weights $\mathbf w_k$, a *beam* of length one, and sends the sum of all the beams. Choosing the
# weights is called *beamforming*, or *precoding*, and the beams are the columns of the *precoding
# matrix* $\mathbf W$. The $K$ users receive
#
# (eq-3)=
# \begin{equation*}
# \mathbf y^\text{dl} = \sqrt{p}\,\mathbf G^H\mathbf W\mathbf x + \mathbf n .
# \tag{3}
# \end{equation*}
#
# Strictly, a channel that is the same both ways gives $\mathbf G^T$. Conjugating the whole
# equation changes no power and no rate, and $\mathbf G^H$ makes the two links look alike.
#
# Let us point a beam at one user, along its own channel:
# $\mathbf w = \mathbf g/\lVert\mathbf g\rVert$. We compare it with spending the same power at one
# antenna, over 2,000 draws of the fading.

# %%
alone = cn(rng, 2000, antennas)  # One user of gain 1: draws × M
pointed = alone / np.linalg.norm(alone, axis=1, keepdims=True)
single = np.eye(antennas)[0]

for name, w in [("One antenna", single), (f"All {antennas}", pointed)]:
    arrives = np.sum(alone.conj() * w, axis=1)  # gᴴw in each draw
    print(f"{name}: {np.mean(abs(arrives) ** 2):.1f} times p")

# %% [markdown]
# The beam makes the $M$ contributions arrive in phase, and the user receives
# $p\lVert\mathbf g\rVert^2$, whose mean is $M$ times what one antenna gives. This *array gain*
# costs no transmit power. But it does cost [an RF chain per antenna](#see-rf-chains), and that is
# the second reason to be selective.

# %% [markdown] tags=["side-road"]
# **Side road: the three signals in NumPy**
#
# Here are the pilots of [(1)](#eq-1), for the first draw of our users' fading.

# %% tags=["side-road"]
from mimo_ee.model.estimation import pilot_matrix, received_pilots

snr = 10 ** (snr_db / 10)
phi = pilot_matrix(users, uplink_pilot_factor)  # τK × K
noise = cn(np.random.default_rng(seed + 2), antennas, len(phi))
y_pilot = np.sqrt(snr) * g[0] @ phi.T + noise  # M × τK

theirs = received_pilots(g[0], phi, snr, np.random.default_rng(seed + 2))
print("The package agrees:", np.allclose(y_pilot, theirs))

# %% [markdown] tags=["side-road"]
# In [(2)](#eq-2), two users of gain 1 send the symbols $1$ and $-1$, and least squares finds them.

# %% tags=["side-road"]
from mimo_ee.model.processing import uplink_signal

pair, x = cn(rng, antennas, 2), np.array([1, -1])  # M × 2, and 2
noise = cn(np.random.default_rng(seed + 3), antennas)
y = np.sqrt(snr) * pair @ x + noise  # M
solved = np.linalg.pinv(np.sqrt(snr) * pair) @ y  # 2
print("The first antenna hears", y[0].round(1))
print("All of them together give", solved.real.round(2))

theirs = uplink_signal(pair, x, snr, np.random.default_rng(seed + 3))
print("The package agrees:", np.allclose(y, theirs))

# %% [markdown] tags=["side-road"]
# And in [(3)](#eq-3), our beam carries the symbol $1$.

# %% tags=["side-road"]
from mimo_ee.model.processing import downlink_signal

y = np.sqrt(snr) * arrives[0] + cn(np.random.default_rng(seed), 1)  # x = 1
first = alone[:1].T, pointed[:1].T, np.ones(1)  # G, W and x
theirs = downlink_signal(*first, snr, np.random.default_rng(seed))
print("The package agrees:", np.allclose(y, theirs))

# %% [markdown] tags=["side-road"]
# :::{dropdown} The package's `received_pilots`, `uplink_signal` and `downlink_signal`
#
# (src-received_pilots)=
# ```{literalinclude} ../src/mimo_ee/model/estimation.py
# :pyobject: received_pilots
# ```
#
# (src-uplink_signal)=
# ```{literalinclude} ../src/mimo_ee/model/processing.py
# :pyobject: uplink_signal
# ```
#
# (src-downlink_signal)=
# ```{literalinclude} ../src/mimo_ee/model/processing.py
# :pyobject: downlink_signal
# ```
# :::

# %% [markdown]
# ## Exercises

# %% [markdown]
# ```{exercise} A gain in decibels
# :label: ex-gain
#
# Engineers keep gains in decibels, where factors become terms. Write
# [the formula for $\beta_k$](#eq-channel) that way. With $\kappa = 3.8$, how many decibels does a
# user lose by moving twice as far away?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-gain
# :class: dropdown
# ```
#
# The path loss is $10\kappa\log_{10}(r_k/d_0)$ decibels. Doubling the distance adds
# $38\log_{10} 2$, which is about 11 dB.

# %% tags=["solution", "answer"]
import numpy as np


def gain_in_db(r, z_db, d0, kappa):
    """β in dB at one distance r, where the shadowing is z_db."""
    loss_db = 10 * kappa * np.log10(r / d0)  # you: the path loss in dB
    return z_db - loss_db  # you: combine it with the shadowing


# %% tags=["solution", "check"]
from mimo_ee.exercises import check

check("gain_in_db", globals())

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Who else hears a beam?
# :label: ex-overlap
#
# Point a beam along the first user's channel, and use [(3)](#eq-3) to find the power that reaches
# each user. If every gain is 1, what do you expect the others to receive on average?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-overlap
# :class: dropdown
# ```
#
# The beam $\mathbf w$ has length one and is independent of $\mathbf h_2$. Given $\mathbf w$, the
# number $\mathbf h_2^H\mathbf w$ is a weighted sum of independent Gaussians, with variance
# $\sum_m |w_m|^2 = 1$. So user 2 receives a mean power of $p$ whatever $M$ is, while user 1
# receives $Mp$. More antennas raise the signal and leave the interference as it was. The next
# chapter uses this argument several times.

# %% tags=["solution", "answer"]
import numpy as np


def beam_powers(g):
    """The K powers, in units of p, for an M × K channel."""
    w = g[:, 0] / np.linalg.norm(g[:, 0])  # you: a beam of length one
    arrives = g.conj().T @ w  # you: the K amplitudes that arrive
    return abs(arrives) ** 2  # you: their powers


# %% tags=["solution", "check"]
from mimo_ee.exercises import check

check("beam_powers", globals())

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Channel hardening
# :label: ex-hardening
#
# Find the standard deviation of $\lVert\mathbf h_k\rVert^2/M$. What happens to the fading as $M$
# grows?
# ```

# %% [markdown]
# ```{dropdown} Hint
# Each $|h_{mk}|^2$ is exponential with mean 1, so its variance is 1 too. The variances of
# independent terms add.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-hardening
# :class: dropdown
# ```
#
# $\lVert\mathbf h_k\rVert^2$ is a sum of $M$ independent exponential variables, each with mean 1
# and variance 1. Their average has mean 1 and standard deviation $1/\sqrt M$. A large array
# averages the fading away, and $\lVert\mathbf g_k\rVert^2$ stays close to $M\beta_k$. This is
# *channel hardening*. It is why the paper can choose users by their gains alone.

# %% tags=["solution"]
for m in (4, 16, 64):
    h = rayleigh_channel([1.0], m, rng, batch=(4000,))
    spread = np.mean(abs(h) ** 2, axis=1).std()
    print(f"M = {m:2}: {spread:.3f}, against {m**-0.5:.3f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ## What to remember
#
# - A channel is fast Gaussian fading, whose mean power is a slow gain $\beta_k$. Path loss and
#   shadowing spread the gains over orders of magnitude.
# - The fading is new in every frame, so every frame pays for pilots, in proportion to the number
#   of users.
# - Three linear equations describe the system: [(1)](#eq-1) for pilots, [(2)](#eq-2) for the
#   uplink and [(3)](#eq-3) for the downlink.
# - Beamforming multiplies a user's signal by about $M$ in power, but each antenna needs an RF
#   chain.
#
# Next: [how many bits can these signals carry?](sec3a_rate_bounds.ipynb)
