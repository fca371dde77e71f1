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
# # Real path loss, real watts
#
# *Our extension.* In [Figs 6–8](fig06_snr.ipynb), energy efficiency (EE) rises with the transmit
# power and never turns down. That cannot go on for ever, since power is what EE divides by.
# **Where is the peak, and why does the paper not see it?**

# %% tags=["parameters"]
realizations: int = 200  # user drops per point
seed: int = 0
output_dir: str = "results"  # gets the figure as PNG, PDF and CSV
antennas: int = 60
users: int = 50
rf_chains: list[int] = [15, None]  # none for no limit
csi: list[str] = ["perfect", "imperfect"]
uplink: str = "zf"  # or "mrc"
downlink: str = "zf"  # or "mrt"
tx_power_dbm: list[float] = [-10, -5, 0, 5, 10, 15, 20, 25, 30, 35, 40]
noise_dbm: float = -96
radius_m: float = 250
min_distance_m: float = 35
reference_distance_m: float = 1
reference_gain_db: float = -35.3
path_loss_exponent: float = 3.76
shadowing_db: float = 8

# %% tags=["remove-cell"]
import pandas as pd

from mimo_ee import System, plot
from mimo_ee.model.power import amplifier_power
from mimo_ee.pages import Page, constant_kinds
from mimo_ee.report import plots
from mimo_ee.report.optimum import open_proofs
from mimo_ee.report.prose import rounded, say, show_table
from mimo_ee.report.tables import with_proofs

takes = ["realizations", "antennas", "users", "rf_chains", "csi", "uplink", "downlink"]
page = Page(globals(), "ext_watts", [*takes, "tx_power_dbm", *constant_kinds()])

# %% [markdown]
# ## From decibels to watts
#
# The paper never defines its signal-to-noise ratio (SNR). [We read it](readings.ipynb) as
# $p/\sigma^2$, the transmit power for one user over the noise power, with a channel gain of 1 at
# 100 m. In dBm, decibels above a milliwatt, $p$ is the SNR in dB plus the noise power:


# %%
def watts(dbm):
    return 10 ** (dbm / 10) / 1000


print(f"At an SNR of 50 dB, p = {watts(50 + noise_dbm):.1e} W")

# %% [markdown]
# At the paper's noise power, even our highest SNR takes a few hundredths of a microwatt, beside
# tens of watts for the circuits. Transmitting is all but free, so more is always better.
#
# A real signal loses most of its power on the way. Section VI-D of the paper has such a path loss,
# about 110 dB at 100 m and 37.6 dB more for each tenfold distance. This page takes that
# cell, and adds log-normal shadowing: a random loss for each user. The same received SNR now needs
# real watts.
#
# ## The peak
#
# We sweep the transmit power, and let the [exact solver](structure.ipynb) choose the antennas and
# users at each value. The cases are a limit on the radio-frequency (RF) chains or none, and perfect
# or imperfect channel state information (CSI). `constants` passes on the cell from this page's
# settings, and any other constant of the model that you add there.

# %%
from mimo_ee import sweep
from mimo_ee.pages import constants

setting = dict(
    antennas=antennas,
    users=users,
    rf_chains=rf_chains,
    csi=csi,
    uplink=uplink,
    downlink=downlink,
    realizations=realizations,
    seed=seed,
    **constants(globals()),
)
snrs = [dbm - noise_dbm for dbm in tx_power_dbm]
table = sweep(**setting, snr_db=snrs, method="exact")
table["tx_power_w"] = watts(table.snr_db + noise_dbm)

# %% tags=["remove-input"]
drawn = with_proofs(table.drop(columns="tx_power_w"))
drawn.insert(drawn.columns.get_loc("high") + 1, "tx_power_w", table.tx_power_w)
figure, axes = plots.panels(height=4.8)
plot(drawn.drop(columns="snr_db"), "tx_power_w", ["rf_chains", "csi"], axes)
plots.legend(axes, below=True)
axes.set(xscale="log", ylim=(0, None))
caption = (
    "The best selection at each power. EE climbs while the amplifiers draw little beside the "
    "circuits, and falls once they cost more than the rate that they add. " + open_proofs(drawn)
)
assert snrs == [dbm - noise_dbm for dbm in tx_power_dbm], "tx_power_dbm changed: run again"
record = page.record({"watts": drawn}, [setting], {"mean": "bit/J"})
record.show(figure, "watts", "EE against transmit power", caption.strip())

# %% tags=["remove-input"]
rows, ends = [], {table.tx_power_w.min(), table.tx_power_w.max()}
for (limit, kind), curve in table.groupby(["rf_chains", "csi"], sort=False):
    peak = curve.loc[curve.ee_mean.idxmax()]
    at_peak = System(snr_db=peak.snr_db, **constants(setting, System))
    milliwatts = rounded(1e3 * peak.tx_power_w)
    rows.append(
        {
            "Case": f"{plots.label('rf_chains', limit, antennas)}, {kind} CSI",
            "Best power (mW)": f"{milliwatts} †" if peak.tx_power_w in ends else milliwatts,
            "EE (Mbit/J)": peak.ee_mean / 1e6,
            "Users": peak.selected_users,
            "Amplifiers (W)": amplifier_power(at_peak, peak.selected_users),
        }
    )
show_table(pd.DataFrame(rows))
note = "The best point of each curve on this grid."
if any("†" in row["Best power (mW)"] for row in rows):
    note += " A † is at an end of the grid, so the peak may lie beyond it."
say(f"*{note}*")

# %% [markdown]
# ## Why it lies there
#
# Hold the selection fixed. By [(38)](#eq-38), $1/\text{EE}$ is a constant plus
#
# \begin{equation*}
# \frac{P_0 + P_\text{amp}}{\tilde R},
# \end{equation*}
#
# where $\tilde R$ is the sum rate, $P_\text{amp}$ the amplifiers' power in [(36)](#eq-36), and
# $P_0$ the circuits' power apart from traffic. Raise $p$ by 1%. The numerator rises by 1% times the
# amplifiers' share of it. Under zero forcing, a user whose received SNR is well above 1 gains
# $0.01/\ln 2$ bit/s/Hz, however many it had. If users have $r$ bit/s/Hz on average, the rate rises
# by $1\%/(r\ln 2)$. At the peak the two rises balance:
#
# \begin{equation*}
# \frac{P_\text{amp}}{P_0 + P_\text{amp}} \approx \frac{1}{r\ln 2}.
# \end{equation*}
#
# If $r = 7$, say, that share is about a fifth. The paper's rising curves ([claim 10](#claim-10))
# are the left flank of this hill, where the share is almost nothing.

# %% tags=["remove-input"]
page.rerun("-p radius_m 500 -p tx_power_dbm 10,20,30,40")

# %% [markdown]
# For the `mimo-ee` command, `--tx-power-dbm` and `--noise-dbm` take the place of `--snr-db`.
#
# ## Exercise
#
# ```{exercise} The amplifiers' share at the peak
# :label: ex-watts-share
#
# The rule above took the received SNR to be well above 1. Write the exact share when it is $s$
# (`sinr`) for every user: by what percentage does $r(s) = \log_2(1 + s)$ rise when $s$ rises by 1%?
# A rise of 0.4% means a share of 0.4.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} ex-watts-share
# :class: dropdown
# ```
#
# The rate's relative rise over that of $s$ is $s\,r'(s)/r(s) = s/((1 + s)\ln(1 + s))$. For large
# $s$ this is $1/(r\ln 2)$. For small $s$ it tends to 1: the rate then grows in proportion to the
# power, which pays until the amplifiers draw nearly everything.

# %% tags=["solution", "answer"]
import numpy as np


def share_at_peak(sinr):
    """P_amp / (P_0 + P_amp) at the best power, from the SINR there."""
    return sinr / ((1 + sinr) * np.log(1 + sinr))  # you: s r'(s) / r(s)


# %% tags=["solution", "check"]
from mimo_ee.exercises import check

check("share_at_peak", globals())

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ## What to remember
#
# - Rate grows with the logarithm of the transmit power, and its cost in proportion. So EE has a
#   peak.
# - At the peak the amplifiers draw a modest share of the power, about $1/(r\ln 2)$.
# - As we read the paper's SNR, that share is negligible, which is why its curves only rise.
