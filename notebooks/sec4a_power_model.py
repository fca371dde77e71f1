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
# # Where the power goes
#
# *Section IV-A of the paper.* Another antenna raises every rate bound of the last two chapters.
# **So why switch one off?**
#
# Because radiated power is only one part of the bill. Each active antenna has a
# radio-frequency (RF) chain behind it, which draws power however little the antenna adds. The
# paper takes its accounts from {cite:t}`bjornson2015`. We go through them, and see which items
# matter.

# %% tags=["parameters"]
seed: int = 0
output_dir: str = "results"  # gets each figure as PNG, PDF and CSV
snr_db: float = 20
uplink: str = "zf"  # or "mrc"
downlink: str = "zf"  # or "mrt"

# %% tags=["remove-cell"]
import pandas as pd

from mimo_ee import System
from mimo_ee.pages import Page, constant_kinds
from mimo_ee.report import plots, sketch
from mimo_ee.report.prose import say, show_table

takes = ["snr_db", "uplink", "downlink", *constant_kinds(System)]
page = Page(globals(), "sec4a_power_model", takes)

# %% [markdown]
# (see-watts)=
# ## The bill at a glance
#
# Our running example has 15 active antennas and 10 users, and carries 800 Mbit/s. Follow a bit
# from a user to the *backhaul*, the base station's link to the network, and see what each stage
# draws.

# %% tags=["remove-input"]
from mimo_ee.model.power import power_breakdown

paper = System()
bill = power_breakdown(paper, 15, 10, rate=800e6)
computing = bill["estimation"] + bill["processing"]
stages = [  # The centre, the size, the words, the watts and the colour
    ((1.05, 4.1), (2, 3.2), "10 users'\nradios", 10 * paper.user_power_w, sketch.BLUE),
    ((4.05, 4.1), (2.1, 3.2), "15 RF\nchains", 15 * paper.antenna_power_w, sketch.ORANGE),
    ((6.5, 4.1), (2, 3.2), "Signal\nprocessing", computing, sketch.ORANGE),
    ((8.93, 4.1), (2.05, 3.2), "Coding and\nbackhaul", bill["traffic"], sketch.GREEN),
    ((6.48, 1.1), (6.95, 2), "The site: cooling, control, oscillator", bill["fixed"], sketch.BLUE),
]
figure, axes = sketch.canvas(5.8)
for (x, y), (wide, tall), words, drawn, colour in stages:
    sketch.box(axes, (x, y), (wide, tall), colour=colour)
    label = {"ha": "center", "va": "top"}
    axes.text(x, y + tall / 2 - 0.15, words, size=13.5, **label)
    below = y + tall / 2 - 0.7 - 0.4 * words.count("\n")
    axes.text(x, below, f"{round(drawn, 1):g} W", size=17, weight="bold", **label)
    across = min(int(wide / 0.38) if wide < 3 else 20, int(-(-drawn // 1)))
    for tile in range(int(-(-drawn // 1))):
        left = x + 0.33 * (tile % across - across / 2)
        axes.barh(below - 0.8 - 0.33 * (tile // across), 0.27 * min(drawn - tile, 1), 0.27, left)
        axes.patches[-1].set(color=colour, linewidth=0)
for start, end in [(2.1, 2.95), (5.12, 5.48), (7.52, 7.89)]:
    sketch.arrow(axes, (start, 4.1), (end, 4.1))
radiating = f"All the\namplifiers:\n{bill['amplifiers'] * 1e9:.1f} nW"
axes.text(1.35, 1.1, radiating, size=13.5, ha="center", va="center")
sketch.show(
    figure,
    "Where the watts go",
    f"Each small square is one watt, of {sum(bill.values()):.0f} W in all, with the paper's "
    f"constants at an SNR of {paper.snr_db:g} dB. Nearly all of it goes on hardware that is simply "
    "on. The amplifiers draw so little because our gains leave out the loss over the first 100 m.",
)

# %% [markdown]
# The green cost grows with the traffic, the orange ones with the antennas, and the blue ones with
# neither. With $M$ active antennas and $K$ users, which the next chapter calls $M_1$ and $K_1$, and
# a sum rate of $R$ bit/s, the base station and the users together draw
#
# (eq-32)=
# \begin{equation*}
# P_\text{sum} = c + dM + fR
# \tag{32}
# \end{equation*}
#
# watts. Here $f$ is the energy per bit, $d$ is the power per antenna, and $c$ is the
# rest. Both $c$ and $d$ grow with $K$.
#
# All the constants are in the paper's Table I, which we print from the code's defaults. A *flop*
# is one arithmetic operation, here on complex numbers.
#
# (table-1)=
# **Table I.** The constants of the power model.

# %% tags=["remove-input"]
rows = [
    (r"\eta^\text{ul}", "amplifier efficiency, user", "uplink_amplifier_efficiency", 1, ""),
    (
        r"\eta^\text{dl}",
        "amplifier efficiency, base station",
        "downlink_amplifier_efficiency",
        1,
        "",
    ),
    (r"P_\text{FIX}", "cooling and control", "fixed_power_w", 1, "W"),
    (r"P_\text{SYN}", "local oscillator", "oscillator_power_w", 1, "W"),
    ("P_U", "a user's circuits", "user_power_w", 1, "W"),
    (r"P_\text{BS}", "an antenna's RF chain", "antenna_power_w", 1, "W"),
    (r"L_\text{BS}", "computing, base station", "bs_flops_per_w", 1e9, "Gflop/J"),
    ("L_U", "computing, user", "user_flops_per_w", 1e9, "Gflop/J"),
    (r"P_\text{COD}", "encoding", "coding_j_per_bit", 1e-9, "nJ/bit"),
    (r"P_\text{DEC}", "decoding", "decoding_j_per_bit", 1e-9, "nJ/bit"),
    (r"P_\text{BT}", "backhaul", "backhaul_j_per_bit", 1e-9, "nJ/bit"),
]
cells = [
    (f"${symbol}$", f"{getattr(System(), field) / scale:g}\u00a0{unit}", meaning, f"`{field}`")
    for symbol, meaning, field, scale, unit in rows
]
show_table(pd.DataFrame(cells, columns=["Symbol", "Value", "Meaning", "Field of `System`"]))

# %% [markdown]
# ````{dropdown} The table's units, and its fields in the package's source
# The paper writes Gflops/W for our Gflop/J, and W/(Gbit/s) for nJ/bit: they are the same units.
# Its table leaves out $L_U$, so that value is from {cite:t}`bjornson2015`.
#
# (src-system)=
# ```{literalinclude} ../src/mimo_ee/model/system.py
# :start-at: "antennas: int ="
# :end-at: "pilots: str ="
# :dedent:
# ```
# ````
#
# ## The items
#
# As in [the frame](#see-frame), $B$ is the bandwidth, $U$ the number of symbols in a frame, and
# $\tau$ the number of pilot symbols per user.
#
# **For each bit.** Every bit is encoded at one end, decoded at the other, and carried over the
# backhaul. Each takes a fixed energy:
#
# (eq-35)=
# \begin{equation*}
# f = P_\text{COD} + P_\text{DEC} + P_\text{BT}.
# \tag{35}
# \end{equation*}
#
# **For the users and the site.** Most of $c$ is
#
# (eq-36)=
# \begin{equation*}
# \begin{aligned}
# c_1 ={}& K\left(\frac{p}{\eta^\text{ul}} + \frac{p}{\eta^\text{dl}}\right) \\
# &+ \frac{2BK^2}{U}\left(\frac{\tau^\text{ul}M}{L_\text{BS}} + \frac{2\tau^\text{dl}}{L_U}\right)
# \\
# &+ P_\text{FIX} + P_\text{SYN} + KP_U .
# \end{aligned}
# \tag{36}
# \end{equation*}
#
# The first line is the amplifiers: to radiate $p$ watts, an amplifier of efficiency $\eta$ draws
# $p/\eta$. The second is the computing that estimates the channels, which the paper keeps in $c$
# although it has a small term in $M$. The third is hardware that is simply on.
#
# **For each antenna.** Most of $d$ is the antenna's RF chain, and the computing that applies the
# beams to every data symbol:
#
# (eq-37)=
# \begin{equation*}
# d_1 = P_\text{BS} + \frac{2BK}{L_\text{BS}}
# \left(1 - \frac{(\tau^\text{ul} + \tau^\text{dl})K}{U}\right).
# \tag{37}
# \end{equation*}
#
# **For finding the beams.** The rest of $c$ and $d$ is a few milliwatts in our example. It depends
# on whether each link uses zero forcing (ZF) or maximum ratio (MRC on the uplink, MRT on the
# downlink):
#
# (eq-33)=
# \begin{equation*}
# c =
# \begin{cases}
# c_1 & \text{MRC/MRT,} \\
# c_1 + \dfrac{BK^3}{3UL_\text{BS}} & \text{otherwise.}
# \end{cases}
# \tag{33}
# \end{equation*}
#
# (eq-34)=
# \begin{equation*}
# \begin{aligned}
# d ={}& d_1 + \frac{B}{UL_\text{BS}} \times {} \\
# &\begin{cases}
# 3K & \text{MRC/MRT,} \\
# 3K^2 + 3K + K & \text{mixed,} \\
# 3K^2 + K & \text{ZF/ZF.}
# \end{cases}
# \end{aligned}
# \tag{34}
# \end{equation*}
#
# A name such as ZF/MRT gives the uplink first, and "mixed" is ZF/MRT or MRC/ZF.
#
# ```{dropdown} Two details: amplifiers that take turns, and idle users' pilots
# As printed, the first line of [(36)](#eq-36) charges both links for the whole frame, although they
# take turns. The paper's Section VI-D weights each by its share of the frame instead. For that
# section we set `amplifier="time_shared"`.
#
# If [all the cell's users send pilots](#who-sends-pilots), the $K$ of the second line counts them
# all, as does the $K$ of the pilots in [(37)](#eq-37). We do not charge the idle users'
# transmitters, for which the model has no term.
# ```

# %% [markdown] tags=["side-road"]
# **Side road: counting the flops, and adding up the bill in NumPy**
#
# These operation counts are ours, and they arrive at the paper's terms. One *flop rule* prices them
# all. A band of $B$ hertz carries $B/U$ frames per second, each of $U$ symbols. A processor does
# $L$ flops per joule. So a task of $n$ flops per frame draws
#
# \begin{equation*}
# \frac{B}{U}\cdot\frac{n}{L} \quad\text{watts.}
# \end{equation*}
#
# To count flops, we need only that an inner product of length $m$ takes about $2m$: a
# multiplication and an addition for each entry.
#
# **Finding the beams.** Once per frame, the base station computes the matrix $\mathbf A$ of
# [(5)](#eq-5). Maximum ratio takes the channel itself, and scales each of its $K$ columns to length
# one. Finding a length takes $2M$ flops and dividing by it $M$, so $3MK$ in all. ZF must find
# $(\mathbf G^H\mathbf G)^{-1}\mathbf G^H$, in three steps.
#
# | Step | Flops |
# | --- | --- |
# | Form $\mathbf G^H\mathbf G$: by symmetry, $K(K+1)/2$ inner products | $M(K^2 + K)$ |
# | Factor it into two triangular matrices (Cholesky) | $K^3/3$ |
# | Solve both triangular systems for each column of $\mathbf G^H$ | $2MK^2$ |
#
# That is $K^3/3 + M(3K^2 + K)$. If both links use the same scheme, one matrix serves both.
# Otherwise we pay for both kinds. The flop rule turns the term without $M$ into [(33)](#eq-33),
# and the others into [(34)](#eq-34). Here it is for our example under ZF/ZF.

# %% tags=["side-road"]
M, K, R = 15, 10, 800e6
B, U, L_BS, L_U = 20e6, 1800, 12.8e9, 5e9


def computing_w(flops_per_frame, flops_per_joule=L_BS):
    return B / U * flops_per_frame / flops_per_joule


finding = computing_w(K**3 / 3 + M * (3 * K**2 + K))
print(f"Finding the beams: {finding:.4f} W")

# %% [markdown] tags=["side-road"]
# **Estimating the channels.** The base station's work is the product
# $\mathbf Y_\text{pilot}\boldsymbol\Phi^*$ in [(21)](#eq-21). It has $MK$ entries, each an inner
# product over the $\tau^\text{ul}K$ uplink pilot symbols, so it takes $2\tau^\text{ul}MK^2$ flops.
#
# Each user needs two numbers from the downlink pilots: its effective channel, and the power of its
# disturbance. Two inner products over $\tau^\text{dl}K$ symbols, at each of $K$ users, take
# $4\tau^\text{dl}K^2$ flops on the users' processors. The flop rule turns the two counts into the
# second line of [(36)](#eq-36). One of them is in proportion to $M$, so despite its place in
# [(32)](#eq-32), $c$ is not quite free of $M$. Here are all three lines.

# %% tags=["side-road"]
noise_w = 10 ** (-96 / 10) / 1000  # σ² is -96 dBm
p = 100 * noise_w  # An SNR of 20 dB

radiating = K * (p / 0.3 + p / 0.39)
estimating = computing_w(2 * M * K**2) + computing_w(4 * K**2, L_U)
always_on = 18 + 2 + K * 0.1
print(f"{radiating:.1e} W + {estimating:.4f} W + {always_on:.0f} W")

# %% [markdown] tags=["side-road"]
# **Applying the beams.** For every data symbol, on either link, the base station multiplies a
# vector by $\mathbf A$ or $\mathbf W$. That takes $2MK$ flops, or $2K$ per antenna. A frame has
# $U - (\tau^\text{ul} + \tau^\text{dl})K$ data symbols, and the flop rule gives the second term of
# [(37)](#eq-37). Add the traffic, and the bill is complete.

# %% tags=["side-road"]
import numpy as np

from mimo_ee import System
from mimo_ee.model import power

chains = M * 1.0
applying = computing_w(2 * M * K * (U - 2 * K))
traffic = (0.1 + 0.8 + 0.25) * 1e-9 * R

total = always_on + chains + traffic + radiating
total += finding + applying + estimating
print(f"Applying the beams: {applying:.2f} W. In all: {total:.2f} W")

theirs = power.total_power(System(), M, K, R)
print("The package agrees:", np.isclose(total, theirs, rtol=1e-12, atol=0))

# %% [markdown] tags=["side-road"]
# Applying the beams costs far more than finding them, because it is done for every symbol and the
# inverse only once per frame. With frames this long, the inverse is no reason to avoid ZF.

# %% [markdown]
# :::{dropdown} The package's `total_power`, `component_powers` and `energy_per_bit`
# The term `extra` is ours, and is zero unless you give `System` an `extra_power_w`: a function for
# hardware that [(32)](#eq-32) leaves out, such as the switches.
#
# (src-total_power)=
# ```{literalinclude} ../src/mimo_ee/model/power.py
# :pyobject: total_power
# ```
#
# (src-component_powers)=
# ```{literalinclude} ../src/mimo_ee/model/power.py
# :pyobject: component_powers
# ```
#
# (src-energy_per_bit)=
# ```{literalinclude} ../src/mimo_ee/model/power.py
# :pyobject: energy_per_bit
# ```
# :::
#
# :::{dropdown} The package's `amplifier_power`, `estimation_power` and `processing_power`
#
# (src-amplifier_power)=
# ```{literalinclude} ../src/mimo_ee/model/power.py
# :pyobject: amplifier_power
# ```
#
# (src-estimation_power)=
# ```{literalinclude} ../src/mimo_ee/model/power.py
# :pyobject: estimation_power
# ```
#
# (src-processing_power)=
# ```{literalinclude} ../src/mimo_ee/model/power.py
# :pyobject: processing_power
# ```
# :::
#
# ## As the selection grows
#
# Here are four selections of $M$ antennas and $K$ of 50 users, with 80 Mbit/s per user. You can add
# any field of Table I to the page's settings, such as `antenna_power_w = 0.2`.

# %%
import pandas as pd

from mimo_ee import System
from mimo_ee.model import power
from mimo_ee.pages import constants

system = System(
    snr_db=snr_db,
    uplink=uplink,
    downlink=downlink,
    **constants(globals(), System),
).serving(50)  # The cell's size matters if idle users send pilots.

rows = {}
for m, k in [(8, 4), (15, 10), (35, 20), (60, 50)]:
    if k <= system.max_users:  # Their pilots must fit the frame.
        parts = power.power_breakdown(system, m, k, rate=80e6 * k)
        rows[f"M = {m}, K = {k}"] = parts
watts = pd.DataFrame(rows).T

# %% tags=["remove-input"]
if system.max_users < 10:
    raise ValueError("coherence_symbols must leave room for the pilots of 10 users")

figure, axes = plots.panels()
colours = [sketch.RED, sketch.BLUE, sketch.ORANGE, sketch.GREY, plots.colours()[4], sketch.GREEN]
watts.plot.barh(stacked=True, ax=axes, width=0.7, legend=False, color=colours)
for bars, hatch in zip(axes.containers, ["xx", "", "//", "..", "\\\\", "||"], strict=True):
    for bar in bars:
        bar.set_hatch(hatch)
axes.set(xlabel="Power (W)")
plots.legend(axes, below=True)
caption = (
    "The transceivers are the RF chains and the users' radios, which the first picture coloured "
    "apart. A part that cannot be seen is too small to draw."
)
table = watts.reset_index(names="selection")
record = page.record({"power": table}, [system], dict.fromkeys(watts, "W"))
record.show(figure, "power", "Power by component", caption, "No averaging")

# %% tags=["remove-input"]
from matplotlib.ticker import EngFormatter

share = (watts.fixed + watts.transceivers) / watts.sum(axis=1)
say(
    f"In these selections, fixed power and transceivers are **{share.min():.0%} to "
    f"{share.max():.0%}** of the total, and the amplifiers draw at most "
    f"{EngFormatter('W', places=1)(watts.amplifiers.max())}."
)

# %% [markdown]
# With the paper's constants, then, a fair summary is
# $P_\text{FIX} + P_\text{SYN} + MP_\text{BS} + KP_U$, plus a little for computing and traffic. The
# fixed part rewards a large system, which spreads it over more bits. The RF chains reward a small
# one.
#
# Why do the amplifiers draw so little? Our gains are measured from a reference distance, and leave
# out the large loss up to that distance. So on our reading of the paper's signal-to-noise ratio
# (SNR), a tiny $p$ is enough. More power is then almost free, which fits the paper's report that
# energy efficiency keeps rising with SNR ([claim 10](#claim-10)).
# [With real path loss](ext_watts.ipynb) the efficiency peaks.
#
# ## Exercises

# %% [markdown]
# ```{exercise} The total power
# :label: ex-power
#
# Write the power as the paper does, $c + dM + fR$, for ZF/ZF and for any `system`. Take
# [the constants](#table-1) from its fields. Later exercises build on this function.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-power
# :class: dropdown
# ```
#
# The package groups its terms differently from the paper, so this is a real check of both.


# %% tags=["solution", "answer"]
def total_power(system, antennas, users, rate):
    """(32) in watts under ZF/ZF, for a sum rate in bit/s."""
    s, M, K = system, antennas, users
    B, U = s.bandwidth_hz, s.coherence_symbols
    L_BS, L_U = s.bs_flops_per_w, s.user_flops_per_w
    tau_ul, tau_dl = s.uplink_pilot_factor, s.downlink_pilot_factor
    eta_ul = s.uplink_amplifier_efficiency
    eta_dl = s.downlink_amplifier_efficiency
    p = s.snr * s.noise_w  # In watts

    line1 = K * (p / eta_ul + p / eta_dl)  # you: the first line of (36)
    line2 = 2 * B * K**2 / U * (tau_ul * M / L_BS + 2 * tau_dl / L_U)
    # you: the third line of (36)
    line3 = s.fixed_power_w + s.oscillator_power_w + K * s.user_power_w
    c = line1 + line2 + line3 + B * K**3 / (3 * U * L_BS)  # (33)

    data_share = 1 - (tau_ul + tau_dl) * K / U
    d1 = s.antenna_power_w + 2 * B * K / L_BS * data_share  # you: (37)
    d = d1 + B * (3 * K**2 + K) / (U * L_BS)  # you: (34) for ZF/ZF
    f = s.coding_j_per_bit + s.decoding_j_per_bit + s.backhaul_j_per_bit
    return c + d * M + f * rate  # you: (32)


# %% tags=["solution", "check"]
from mimo_ee.exercises import check

check("total_power", globals())

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} When the amplifiers matter
# :label: ex-amplifiers
#
# With the paper's constants, at what SNR would the amplifiers for 10 users draw as much as
# $P_\text{FIX} + P_\text{SYN}$? How much is $p$ then?
# ```

# %% [markdown]
# ```{dropdown} Hint
# Set the first line of [(36)](#eq-36) equal to the fixed power, and solve for $p$. Then divide by
# $\sigma^2$, which is −96 dBm, or −126 dB above one watt.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-amplifiers
# :class: dropdown
# ```
#
# The first line of [(36)](#eq-36) is in proportion to $p$, so we find it at 0 dB and scale. The
# answer for $p$ is an ordinary transmit power. It is the SNR that looks strange, because we define
# it before any path loss, and it lies far beyond the 50 dB at which [Figs 6–8](fig06_snr.ipynb)
# end.

# %% tags=["solution"]
import math

parts = power.power_breakdown(System(snr_db=0), 15, 10, rate=0)
even = System(snr_db=10 * math.log10(parts["fixed"] / parts["amplifiers"]))
print(f"{even.snr_db:.0f} dB, where p = {even.snr * even.noise_w:.2f} W")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ## What to remember
#
# - The power [(32)](#eq-32) has a part per bit, a part per active antenna, and a part for the site
#   and the users.
# - With the paper's constants, the site and the RF chains dominate. An antenna costs about a watt,
#   and radiated power, as we read the paper's SNR, costs almost nothing.
#
# Next: [the best trade between bits and watts](sec4b_problem.ipynb).
