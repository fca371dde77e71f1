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
# # Figs 6–8: EE against SNR
#
# Every active antenna needs its own radio-frequency (RF) chain, and a real base station has only
# estimates of the channels: imperfect channel state information (CSI). **How much energy
# efficiency (EE) does a shortage of chains cost, and how much do the estimates?**

# %% tags=["parameters"]
realizations: int = None  # drops per point; a re-run takes 200
seed: int = 0
output_dir: str = "results"  # gets each figure's PNG, PDF and CSV
antennas: int = 60
users: int = 50
rf_chains: list[int] = [15, 25, 35, 45, None]  # None for no limit
snr_db: list[float] = [-10, 0, 10, 20, 30, 40, 50]
uplink: str = "zf"  # or "mrc"
downlink: str = "zf"  # or "mrt"
radius_m: float = 1000
min_distance_m: float = 100
reference_distance_m: float = 100  # d0, which the paper does not give
path_loss_exponent: float = 3.8
shadowing_db: float = 8
population: int = 128  # N1, Algorithm 2's samples per iteration
learning_rate: float = 0.15  # alpha, its step

# %% tags=["remove-cell"]
from functools import cache

import pandas as pd

from mimo_ee.report import plots, published
from mimo_ee.report.notebook import Notebook, say, show_table
from mimo_ee.report.optimum import against_the_optimum
from mimo_ee.report.results import Results

notebook = Notebook(
    globals(),
    constants=True,
    learning=True,
    realizations=int | None,
    antennas=int,
    users=int,
    rf_chains=list[int],
    snr_db=list[float],
    uplink=str,
    downlink=str,
)
LOSSES = {"lost": "mean", "lost_low": "low", "lost_high": "high"}


def limit_in_words(rows, limit):
    return plots.label("rf_chains", limit, rows.antennas.max())


def draw(name, by):
    """The paper's axes, above what the optimum loses to the limit, or to estimation."""
    table = results[name]
    if "csi" not in by and table.rf_chains.nunique() == 1:  # There is nothing to lose against.
        figure, axes = plots.panels()
        plots.curves(axes, table, "snr_db", by, behind=results.behind(name))
        return figure
    figure, (upper, lower) = plots.panels(2, height=4, sharex=True, height_ratios=[3, 2])
    plots.curves(upper, table, "snr_db", by, legend_below=True, behind=results.behind(name))
    rows = table.query("method == 'exact'").drop(columns=["mean", "low", "high"])
    if "csi" in by:
        rows, cause = rows[rows.csi == "imperfect"], "to estimation"
        lower.axhline(10, color="0.3", linestyle=":")
        lower.text(0.01, 9, "the paper: under 10%", va="top", transform=lower.get_yaxis_transform())
    else:
        cause = "to the limit"
    lost = rows.rename(columns=LOSSES)
    plots.curves(lower, lost, "snr_db", "rf_chains", f"Lost {cause} (%)", 1, legend_below=True)
    if "csi" in by:  # The same look as the dashed curves above.
        for index, line in enumerate(line for line in lower.lines if "RF" in line.get_label()):
            line.set(linestyle="--", marker=plots.style(2 * index + 1)["marker"])
    lower.set_ylim(-2, max(1.1 * rows.lost.max(), 12))
    return figure


def losses_in_words(rows):
    """What the optimum loses under the tightest limit, at each end of the SNR axis."""
    tightest = rows[(rows.method == "exact") & (rows.rf_chains == rows.rf_chains.min())]
    lost = tightest.set_index("snr_db").lost.clip(lower=0)
    ends = sorted({lost.index.min(), lost.index.max()})
    return " and ".join(f"{lost[snr]:.0f}% at {plots.label('snr_db', snr)}" for snr in ends)


def cost_of_the_limit(rows):
    tight, loose = (limit_in_words(rows, end) for end in rows.rf_chains.agg(["min", "max"]))
    if tight == loose:
        return against_the_optimum(rows)
    lost = f"With {tight} the optimum loses {losses_in_words(rows)}, against {loose}."
    return f"{lost} {against_the_optimum(rows)}"


@cache
def stored(name, column="mean"):
    """A column of the stored study for Algorithm 2, by CSI, RF limit and SNR."""
    rows = published.table(name).query("method == 'algorithm2'")
    return rows.set_index(["csi", "rf_chains", "snr_db"])[column].sort_index()


# %% [markdown]
# ## What the paper reports
#
# It places 50 users at random around 60 antennas, with zero-forcing (ZF) on both links. For each
# such *drop*, or realization, [Algorithm 2](sec5b_algorithm2.ipynb) chooses whom to serve and how
# many antennas to switch on, and the EE is averaged over the drops. "RF 15" means that at most 15
# antennas may be on. The signal-to-noise ratio (SNR) is $s = p/\sigma^2$, transmit power over
# noise power, before any path loss. The authors observe that:
#
# - a limit is nearly free at low SNR, while at high SNR the curves become straight lines, flatter
#   for tighter limits, and never turn down;
# - 45 chains are as good as 60 with perfect CSI, and 35 are with imperfect CSI;
# - imperfect CSI costs less than a tenth of the EE.
#
# ## Our figures
#
# The upper panel of each figure has the paper's axes. Its curves are Algorithm 2, and its crosses
# are [the best selection there is](structure.ipynb). The lower panel is ours. It shows what that
# optimum loses, in percent.

# %% tags=["experiment"]
from mimo_ee.report.tables import as_curves, with_proofs
from mimo_ee.study.sweeps import collect


def experiment(**setting):
    """Solve every drop at every combination of the settings' lists."""
    runs = collect(
        **setting,
        csi=["perfect", "imperfect"],
        method=["algorithm2", "exact"],
    )
    table, limits = runs.table(), sorted(runs.axis("rf_chains"))
    by_limit = with_proofs(table).join(runs.losses(rf_chains=limits[-1]))
    by_csi = with_proofs(table).join(runs.losses(csi="perfect"))
    found = table[table.method == "algorithm2"]
    counts = found[["selected_antennas", "selected_users"]]
    return {
        "fig06": by_limit[table.csi == "perfect"],
        "fig07": by_limit[table.csi == "imperfect"],
        "fig08": by_csi[table.rf_chains.isin([limits[0], limits[-1]])],
        "fig06_selection": as_curves(found).join(counts),
    }


# %% tags=["remove-input"]
results = Results(notebook, experiment, ["fig06", "fig07", "fig08", "fig06_selection"])
caption = cost_of_the_limit(results["fig06"])
if not results.own:
    caption = (
        "On the paper's axes the curves start together, so a limit looks free at low SNR. In "
        f"percent, that is where it costs most. The top three curves overlap. {caption}"
    )
figure = draw("fig06", ["rf_chains"])
results.show(figure, "fig06", "Fig. 6: EE against SNR", caption, csi="perfect")

# %% tags=["remove-input"]
caption = f"The same drops, with estimated channels. {cost_of_the_limit(results['fig07'])}"
figure = draw("fig07", ["rf_chains"])
results.show(figure, "fig07", "Fig. 7: EE against SNR", caption, csi="imperfect")

# %% tags=["remove-input"]
rows = results["fig08"]
caption = (
    "The gap from a solid curve to its dashed one is the cost of estimating the channels. With "
    f"{limit_in_words(rows, rows.rf_chains.min())} the optimum loses "
    f"{losses_in_words(rows[rows.csi == 'imperfect'])}. {against_the_optimum(rows)}"
)
if results.parameters.get("pilots") != "all":
    caption += " Only the served users send pilots here, which is our reading."
figure = draw("fig08", ["rf_chains", "csi"])
results.show(figure, "fig08", "Fig. 8: perfect and imperfect CSI", caption)

# %% [markdown]
# ## Why they have this shape
#
# From here on, the text and its numbers are about the paper's setting, whatever the figures above
# were given.
#
# With ZF and perfect CSI, $M_1$ active antennas serve $K_1$ users, of mean channel gains
# $\beta_k$, at the total rate
#
# \begin{equation*}
# R = (a + b)\sum_{k=1}^{K_1} \log_2\big(1 + s\,(M_1 - K_1)\,\beta_k\big).
# \end{equation*}
#
# This is [(39)](#eq-39) with the bounds [(10)](#eq-10) and [(16)](#eq-16); $a + b$ is the
# bandwidth that the pilots leave, nearly all 20 MHz. The EE [(38)](#eq-38) is $R/(P_0 + fR)$, where
# $f$ is the energy to code and carry a bit, and $P_0$ is the rest of the power [(32)](#eq-32):
# about 20 W, plus 1 W per antenna, plus a little for each user.
#
# ### At low SNR, a limit only looks free
#
# For small $x$, $\log_2(1 + x) \approx x/\ln 2$, so
#
# \begin{equation*}
# \text{EE} \approx \frac{(a + b)\,s}{\ln 2}\cdot\frac{M_1 - K_1}{P_0}\sum_k \beta_k .
# \end{equation*}
#
# The EE is then proportional to $s$. On an axis in decibels that is an exponential, which presses
# every curve against zero. But the factor $(M_1 - K_1)/P_0$ grows with every antenna, because the
# fixed 20 W is spread more thinly. A weak cell wants *many* antennas, and a limit hurts it. At −10
# dB we are only part of the way to this extreme, since the nearest users are still strong.

# %% tags=["remove-input"]
ee = stored("fig06")["perfect"] / 1e6
in_use = stored("fig06_selection", "selected_antennas")["perfect"]
lost = ee[60, -10] - ee[15, -10]
say(
    f"At the paper's setting and −10 dB, a cell with no limit switches on {in_use[60, -10]:.0f} "
    f"antennas, against {in_use[60, 20]:.0f} at 20 dB. RF 15 costs it {lost:.2f} Mbit/J. That is "
    f"**{lost / ee.max():.1%} of the height of Fig. 6, but {lost / ee[60, -10]:.0%} of the EE**."
)

# %% [markdown]
# ### At high SNR, the slope counts the users
#
# For large $x$, $\log_2(1 + x) \approx \log_2 x$. Ten more decibels then give every served user
# $\log_2 10 = 3.32$ more bit/s/Hz, whatever its gain. Differentiating $R/(P_0 + fR)$ gives the
# rise in EE over those 10 dB:
#
# \begin{equation*}
# \Delta\text{EE} \approx 3.32\,(a + b)\,\frac{K_1}{P_0}\,(1 - f\cdot\text{EE})^2 .
# \end{equation*}
#
# The last factor changes slowly, so each curve is nearly a line, with a slope set by the users
# served per watt. ZF needs $K_1 < M_1$, so a limit on chains is a limit on users, and flattens the
# line. The table tries this on Fig. 6: the rise from 40 to 50 dB, in Mbit/J.

# %% tags=["remove-input"]
import math

from mimo_ee import System
from mimo_ee.model.bounds import data_bandwidths
from mimo_ee.model.power import power_breakdown


def slope(limit):
    """The formula at the mean selection, beside the rise of the stored curve."""
    start, end = stored("fig06")["perfect"][limit][[40, 50]]
    on, served = (
        stored("fig06_selection", column)["perfect"][limit][[40, 50]].mean()
        for column in ("selected_antennas", "selected_users")
    )
    idle_w = sum(power_breakdown(System(), on, served, 0).values())
    joules_per_bit = power_breakdown(System(), on, served, 1)["traffic"]
    more_rate = math.log2(10) * sum(data_bandwidths(System(), served)) * served
    rise = more_rate / idle_w * (1 - joules_per_bit * (start + end) / 2) ** 2
    return {
        "Limit": plots.label("rf_chains", limit, 60),
        "Antennas on": on,
        "Users served": served,
        "Rise by the formula": rise / 1e6,
        "Rise in Fig. 6": (end - start) / 1e6,
    }


show_table(pd.DataFrame(map(slope, (15, 25, 35, 45, 60))))
say("*From the stored study, at the paper's setting.*")

# %% [markdown]
# The table also shows why the upper curves merge. Even with no limit, the cell leaves many antennas
# off at these SNRs, because the users still unserved are too weak to repay another watt. A loose
# limit then [seldom binds](fig09_rf_chains.ipynb).
#
# The curves do not turn down on this axis, because transmitting costs next to nothing here. The
# noise is −96 dBm, so even 50 dB above it is 25 nW. Where the amplifiers draw watts,
# [the EE peaks and falls](ext_watts.ipynb).
#
# ### Imperfect CSI costs 3 dB at high SNR, and more at low
#
# With $K_1$ pilot symbols, the estimate of user $k$'s channel has the error variance
# $\gamma_k = \beta_k/(1 + K_1 s\beta_k)$, by [(23)](#eq-23). ZF cannot cancel what it does not
# know, so in [(27)](#eq-27) and [(31)](#eq-31) those errors are added to the noise:
#
# \begin{equation*}
# \text{SINR}_k^\text{ul} = \frac{s\,(M_1 - K_1)(\beta_k - \gamma_k)}{1 + s\sum_i \gamma_i},
# \end{equation*}
#
# where SINR is the signal over interference plus noise. At high SNR each $s\gamma_i$ tends to
# $1/K_1$: louder pilots shrink the error exactly as fast as louder data magnify it. The
# denominator tends to 2, on the downlink too. Halving the SINR is a shift of 3 dB, which takes a
# fixed amount off a straight line. For a weak user, $\beta_k - \gamma_k \approx K_1 s\beta_k^2$, so
# its SINR falls as $s^2$. At low SNR most users are weak, and much of the EE is lost.

# %% tags=["remove-input"]
ee = stored("fig08") / 1e6
known, estimated = ee["perfect"][15], ee["imperfect"][15]
shares = 1 - estimated / known
all_send = published.table("readings_csi_loss").query(
    "reading == 'All send pilots' and rf_chains == 15 and snr_db == -10"
)
say(
    "At the paper's setting with RF 15, a 3 dB shift should cost "
    f"{0.301 * (known[50] - known[40]):.1f} Mbit/J, "
    f"and Fig. 8's gap at 50 dB is {known[50] - estimated[50]:.1f} Mbit/J. As a share of the EE, "
    f"the loss is **{shares[-10]:.0%} at −10 dB, {shares[20]:.0%} at 20 dB and {shares[50]:.0%} at "
    "50 dB**. That is with pilots from the scheduled users only. "
    f"[If all users send them](#reading-pilots), as the paper's equations are printed, the loss at "
    f"−10 dB is **{all_send['mean'].item():.0f}%**."
)

# %% [markdown]
# ## Verdicts
#
# Several claims hold as plotted but fail in percent. The numbers for 8 and 12 are Fig. 7's, and 18
# asks for one limit that loses under 1% at every SNR. The paper also omits the reference distance
# $d_0$ of its path loss, which slides every curve along the SNR axis;
# [Readings and errata](readings.ipynb) tries another value.

# %% tags=["remove-input"]
published.show_verdicts(8, 9, 10, 11, 12, 18)

# %% [markdown]
# (run-fig06)=
# ## Run it yourself
#
# Change any of this page's settings, and the three figures above become your own run, with the
# stored study behind them in grey. You may add any constant of the model, such as
# `user_power_w = 0.7`, or any setting of Algorithm 2, such as `max_iterations = 500`.

# %% tags=["remove-input"]
notebook.rerun("fig06_snr", "-p snr_db 0,20,40 -p rf_chains 10,20,none -p shadowing_db 3")
