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

# %% [markdown]
# ## What the paper reports
#
# With 60 antennas, 50 users placed at random, and zero forcing (ZF) on both links, it plots the EE
# that [Algorithm 2](sec5b_algorithm2.ipynb) reaches against the signal-to-noise ratio (SNR),
# averaged over 5,000 realizations. "RF 15" means 15 RF chains, so at most 15 active antennas. The
# authors observe that:
#
# - an RF limit makes almost no difference at low SNR;
# - at high SNR the curves approach straight lines, whose slopes above 20 dB are lower for tighter
#   limits, and they keep rising;
# - RF 45 matches no limit with perfect CSI, and RF 35 already does with imperfect CSI;
# - imperfect CSI costs less than 10% of the EE.
#
# ## Our figures
#
# The paper does not define the SNR. We take $s = p/\sigma^2$, transmit power over noise power,
# before path loss, and the range of the axis is ours too. A realization, or *drop*, is one random
# placement of the users.
#
# Each upper panel shows what the paper plots. Its curves are Algorithm 2, and its crosses are
# [the proven optimum](structure.ipynb). The lower panel is our addition: what that optimum loses,
# in percent.

# %% tags=["experiment"]
from mimo_ee import sweep
from mimo_ee.pages import Page
from mimo_ee.report.tables import as_curves, by_point, with_proofs


def experiment(**setting):
    """Solve every drop at every combination of the settings' lists."""
    every_run = sweep(
        **setting,
        csi=["perfect", "imperfect"],
        method=["algorithm2", "exact"],
        per_realization=True,
    )
    runs = by_point(every_run)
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


page = Page(globals(), "fig06_snr")
results = page.run(experiment, units={"mean": "bit/J"})

# %% tags=["drawing"]
from mimo_ee import plot
from mimo_ee.report import plots


def draw(name, cause):
    """The EE against SNR, above what the optimum loses to `cause`."""
    figure, (upper, lower) = plots.panels(2, sharex=True)
    table = results[name]
    plot(table, "snr_db", ax=upper)
    plots.grey(upper, results.behind(name, "snr_db"), "snr_db")
    if len(best := table.query("method == 'exact'")):
        plot(best, "snr_db", ax=lower, y="lost")
    lower.set(ylabel=f"Optimum's loss to {cause} (%)")
    plots.legend(upper, below=True)
    return figure


# %% [markdown]
# (evidence-8)=
# (evidence-9)=
# (evidence-10)=
# ### Fig. 6: perfect CSI

# %% tags=["remove-input"]
from mimo_ee.report import published
from mimo_ee.report.optimum import against_the_optimum, tightest_loss
from mimo_ee.report.prose import say

caption = f"{tightest_loss(results['fig06'])} {against_the_optimum(results['fig06'])}"
if results.stored:
    caption = f"A limit looks free at low SNR, but in percent it costs most there. {caption}"
results.show(draw("fig06", "RF limit"), "fig06", "Fig. 6: EE against SNR", caption)

# %% [markdown]
# (evidence-12)=
# (evidence-18)=
# ### Fig. 7: imperfect CSI

# %% tags=["remove-input"]
caption = f"{tightest_loss(results['fig07'])} {against_the_optimum(results['fig07'])}"
results.show(draw("fig07", "RF limit"), "fig07", "Fig. 7: EE against SNR", caption)

# %% [markdown]
# (evidence-11)=
# ### Fig. 8: the cost of estimating the channels
#
# In our reading only the scheduled users send pilots. Set `pilots = "all"` for
# [the equations as printed](#reading-pilots).

# %% tags=["remove-input"]
figure, rows = draw("fig08", "CSI errors"), results["fig08"].query("csi == 'imperfect'")
figure.axes[1].axhline(10, color="k", linestyle=":")
caption = f"The dotted level is the paper's 10%. {tightest_loss(rows)} {against_the_optimum(rows)}"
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
# fixed 20 W is spread more thinly. So at low SNR the optimum uses more antennas, and an RF
# limit costs more. At −10 dB we are only part of the way to this extreme, since the nearest users
# are still strong.

# %% tags=["remove-input"]
stored = published.table("fig06_selection").set_index(["csi", "rf_chains", "snr_db"]).sort_index()
ee, in_use = stored["mean"]["perfect"] / 1e6, stored.selected_antennas["perfect"]
lost = ee[60, -10] - ee[15, -10]
say(
    f"At −10 dB, a cell with no limit switches on {in_use[60, -10]:.0f} antennas, against "
    f"{in_use[60, 20]:.0f} at 20 dB. RF 15 costs it {lost:.2f} Mbit/J. That is "
    f"**{lost / ee.max():.1%} of the height of Fig. 6 on our axes, but {lost / ee[60, -10]:.0%} of "
    "the EE**."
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
# line. Here is the rise from 40 to 50 dB in Mbit/J, by the formula at the mean selection, and in
# the stored Fig. 6.

# %%
import numpy as np

from mimo_ee import System
from mimo_ee.model.bounds import data_bandwidths
from mimo_ee.model.power import energy_per_bit, total_power
from mimo_ee.report import published

rows = published.table("fig06_selection")
rows = rows.query("csi == 'perfect' and snr_db >= 40")
for limit, ends in rows.groupby("rf_chains"):
    m, k = ends.selected_antennas.mean(), ends.selected_users.mean()
    more_rate = np.log2(10) * sum(data_bandwidths(System(), k)) * k
    damping = (1 - energy_per_bit(System()) * ends["mean"].mean()) ** 2
    rise = more_rate / total_power(System(), m, k, 0) * damping
    print(
        f"RF {limit}: {m:.0f} antennas, {k:.0f} users. Formula "
        f"{rise / 1e6:.1f}, Fig. 6 {np.ptp(ends['mean']) / 1e6:.1f}"
    )

# %% [markdown]
# The counts also show why the upper curves merge. Even with no limit, the cell leaves many antennas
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
known, estimated = (stored["mean"][kind][15] / 1e6 for kind in ("perfect", "imperfect"))
shares, printed = 1 - estimated / known, published.table("readings_csi_loss")
printed = printed.query("reading == 'All send pilots' and rf_chains == 15 and snr_db == -10")
say(
    f"With RF 15, a 3 dB shift should cost {0.301 * (known[50] - known[40]):.1f} Mbit/J, and Fig. "
    f"8's gap at 50 dB is {known[50] - estimated[50]:.1f} Mbit/J. The loss is **{shares[-10]:.0%} "
    f"at −10 dB and {shares[50]:.0%} at 50 dB**. [If all users send pilots](#reading-pilots), as "
    f"the paper's equations are printed, the loss at −10 dB is **{printed['mean'].item():.0f}%**."
)

# %% [markdown]
# ## Verdicts
#
# Some claims fail in percent, but hold to the eye on our axes. We have not seen the paper's plots,
# and on other axes the eye may judge otherwise. The paper also omits the reference distance $d_0$
# of its path loss, which slides every curve along the SNR axis.
# [Readings and errata](readings.ipynb) tries another value.

# %% tags=["remove-input"]
from mimo_ee.verdicts.display import show_verdicts

show_verdicts(8, 9, 10, 11, 12, 18)

# %% [markdown]
# (run-fig06)=
# ## Run it yourself
#
# Change any of this page's settings, and the three figures above become your own run, with any
# comparable stored curves in grey. You may add any constant of the model, such as
# `user_power_w = 0.7`, or any setting of Algorithm 2, such as `max_iterations = 500`.

# %% tags=["remove-input"]
page.rerun("-p snr_db 0,20,40 -p rf_chains 10,20,none -p shadowing_db 3", results)
