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
# # Explorer: sizing the RF chains
#
# *Our extension.* Each active antenna needs a radio-frequency (RF) chain. **How much energy
# efficiency (EE) does a base station reach with so many chains, and how few will do?** Start with
# one cell: show the optimum, and then take chains away.

# %% tags=["parameters"]
realizations: int = 200  # user drops per point
seed: int = 0
output_dir: str = "results"  # gets the figure's PNG, PDF and CSV
antennas: int = 60
users: int = 50
snr_db: list[float] = [-10, 0, 10, 20, 30, 40, 50]
rf_chains: list[int] = [5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60]
uplink: str = "zf"  # or "mrc"
downlink: str = "zf"  # or "mrt"

# %% tags=["remove-cell"]
from mimo_ee import Cell, System
from mimo_ee.pages import Page, constant_kinds, constants
from mimo_ee.report import plots
from mimo_ee.report.captions import operating_point
from mimo_ee.report.explorer import explorer_html
from mimo_ee.report.live import MAX_SIZE, show_live
from mimo_ee.report.optimum import open_proofs
from mimo_ee.report.prose import say, show
from mimo_ee.report.tables import with_proofs
from mimo_ee.verdicts.display import show_verdicts

takes = ["realizations", "antennas", "users", "snr_db", "rf_chains", "uplink", "downlink"]
page = Page(globals(), "ext_explorer", [*takes, *constant_kinds()])

# %% tags=["remove-input"]
show_live(
    "cell",
    System(antennas=min(antennas, MAX_SIZE), **constants(globals(), System)),
    Cell(users=min(users, MAX_SIZE), **constants(globals(), Cell)),
)

# %% [markdown]
# Your browser computes this from the paper's rates and powers, with zero-forcing (ZF) beamforming
# and perfect channel state information (CSI). The signal-to-noise ratio (SNR) is taken before path
# loss. With the optimum on show and the paper's settings, predict each of these
# before you try it.
#
# 1. Raise the RF chains from 5 to 60. Does the optimum use them all?
# 2. With 60 chains, lower the SNR from 20 to −10 dB. Do more antennas come on, or fewer?
# 3. Back at 20 dB, cut the power per antenna to 0.1 W. Are all the users served then?
#
# ```{dropdown} What happens, and why
# 1. At first every chain is used. Then the antennas in use stall, since one more would cost a watt
#    and deliver less than the average watt does.
# 2. More come on, although fewer users are served. A weak user's rate grows almost in proportion
#    to the array, while the fixed power stays the same.
# 3. No. Every antenna comes on, but the weakest users still wait. Zero-forcing spends one antenna's
#    worth of everyone's signal on each user that it serves.
# ```
#
# ## The mean over many cells
#
# One *drop*, or random placing of the users, may be lucky, so a designer wants the mean over many,
# as in the paper's [Fig. 10](fig09_rf_chains.ipynb). Imperfect CSI means that the channels are
# estimated from known *pilot* symbols. In the code, `constants` collects any model constant in the
# page's settings.

# %% tags=["hide-input"]
from mimo_ee import sweep
from mimo_ee.pages import constants

changed = constants(globals())
setting = dict(
    realizations=realizations,
    seed=seed,
    antennas=antennas,
    users=users,
    snr_db=snr_db,
    rf_chains=rf_chains,
    uplink=uplink,
    downlink=downlink,
    **changed,
)
table = sweep(**setting, csi=["perfect", "imperfect"], method="exact")

# %% tags=["remove-input"]
record = page.record({"explorer": table}, [setting])
count = plots.label("realizations", table.realizations.max())
show({"text/html": explorer_html(table)})
say(
    "**The optimum against the RF limit.** The dot is your choice, and the band is a 95% interval. "
    f"{open_proofs(with_proofs(table))} "
    f"*{count.capitalize()}; {operating_point(record.parameters)}.*"
)

# %% [markdown]
# Predict once more. With 60 chains at −10 dB, are more users served under imperfect CSI, or fewer?
#
# ```{dropdown} What happens, and why
# At the paper's settings the EE falls by more than half, and yet *more* users are served. Each adds
# a symbol to the pilots, which improves the strong users' estimates.
# ```
#
# The next figure returns to perfect CSI.

# %% tags=["remove-input"]
figure, (top, bottom) = plots.panels(2, height=3.6, sharex=True)
known = table[table.csi == "perfect"].sort_values("rf_chains")
snrs = sorted(snr_db)
drawn = known[known.snr_db.isin([snrs[0], snrs[len(snrs) // 2], snrs[-1]])]
top.axline((0, 0), slope=1, color=plots.GREY, linestyle=":", label="Every chain in use")
for index, (snr, points) in enumerate(drawn.groupby("snr_db")):
    look = plots.style(index)
    top.plot(points.rf_chains, points.selected_antennas, label=plots.label("snr_db", snr), **look)
    bottom.plot(points.rf_chains, points.selected_users, **look)
top.set(ylabel="Antennas in use", ylim=(0, None))
bottom.set(xlabel=plots.AXIS_LABELS["rf_chains"], ylabel="Users served", ylim=(0, None))
plots.legend(top, below=True)
caption = (
    "The lowest, middle and highest SNR of the sweep. Below the dotted line, some chains stand "
    "idle. Notice which SNR ends with the most antennas, and which with the most users."
)
record.show(figure, "explorer", "The hardware in use", caption, f"Means of {count}", csi="perfect")

# %% [markdown]
# [Figs 6–8](fig06_snr.ipynb) and [Figs 9–11](fig09_rf_chains.ipynb) derive these shapes. Here are
# the paper's claims about where the EE levels off:

# %% tags=["remove-input"]
show_verdicts(13, 14)

# %% [markdown]
# ## The fewest chains that will do
#
# More chains never lower the optimum, so the fewest that reach a target can be found by bisection.
# `plan` does so, for an EE or for a share of the EE with no limit. Here are the chains for shares
# of 90% and 99%, with imperfect CSI. The brackets show the uncertainty from sampling.

# %%
import pandas as pd

from mimo_ee import Cell, System, plan

cell = Cell(users=users, **constants(changed, Cell))


def chains(snr, fraction):
    system = System(
        antennas=antennas,
        snr_db=snr,
        csi="imperfect",
        uplink=uplink,
        downlink=downlink,
        **constants(changed, System),
    )
    drops = max(realizations, 2)  # An interval needs two.
    found = plan(
        system,
        cell,
        fraction=fraction,
        realizations=drops,
        seed=seed,
    )
    low, high = found.rf_chains_low, found.rf_chains_high
    return f"{found.rf_chains} [{low}, {high}]"


rows = {
    f"{snr:g} dB": [chains(snr, 0.9), chains(snr, 0.99)]
    for snr in snr_db[1::2] or snr_db  # Every other SNR, to save time.
}
pd.DataFrame(rows, index=["For 90%", "For 99%"]).T

# %% [markdown]
# The same from a terminal, which also says when a target is out of reach:
#
# ```console
# mimo-ee plan --snr-db 20 --csi imperfect --target-mbit-per-j 20
# mimo-ee plan --snr-db 20 --csi imperfect --fraction 0.95
# ```
#
# ## From the command line

# %% tags=["remove-input"]
page.check(setting, cell)
page.rerun("-p antenna_power_w 0.3 -p snr_db 0,20,40")
