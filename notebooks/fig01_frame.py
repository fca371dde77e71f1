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
# # Fig. 1: the frame
#
# A channel holds still only briefly, and must be measured afresh each time with known *pilot*
# symbols. **How much of the time goes on measuring, and how much is left for data?**

# %% tags=["parameters"]
seed: int = 0  # recorded; nothing here is random
output_dir: str = "results"  # gets the figure's PNG, PDF and CSV
users: int = 50  # who send pilots
coherence_symbols: float = 1800  # U
uplink_share: float = 0.4
uplink_pilot_factor: float = 1  # pilot symbols per user
downlink_pilot_factor: float = 1

# %% [markdown]
# ## What the paper reports
#
# Its first figure sketches *time-division duplex* (TDD): both links use the same band, and take
# turns. A frame is one coherence block of $U = 1800$ symbols, over which the channel stays the
# same. The uplink gets the share $\varsigma^\text{ul}$ of it, and the downlink the rest. Each link
# has pilots: $\tau^\text{ul}$ or $\tau^\text{dl}$ symbols for each of the $K$ users. The paper also
# gives a coherence bandwidth, $B_c = 180$ kHz.
#
# ## Our figure
#
# $B_c$ is in none of the paper's equations. It enters only through $U$, which is $B_c$ times the
# coherence time, so 1,800 symbols imply 10 ms.
#
# Our frame is to scale. By default it has pilots for all 50 users, as the paper prints it. **In the
# rest of this book only the scheduled users send pilots,** which is
# [our reading](#reading-pilots): with 15 RF chains, they are at most 14. `data_bandwidths` gives
# the bandwidth that the pilots leave to each link: the factors $a$ and $b$ of [(18)](#eq-18) and
# [(19)](#eq-19).

# %% tags=["experiment"]
import pandas as pd

from mimo_ee import System
from mimo_ee.model.bounds import data_bandwidths
from mimo_ee.pages import Page


def experiment(
    users,
    coherence_symbols,
    uplink_share,
    uplink_pilot_factor,
    downlink_pilot_factor,
):
    """The length of each part of the frame."""
    system = System(
        antennas=2048,  # So many that only the frame limits the users.
        coherence_symbols=coherence_symbols,
        uplink_share=uplink_share,
        uplink_pilot_factor=uplink_pilot_factor,
        downlink_pilot_factor=downlink_pilot_factor,
    )
    if not 1 <= users <= (most := system.max_users):
        raise ValueError(f"users must be 1 to {most}, for pilots to fit")

    a, b = data_bandwidths(system, users)
    symbols_per_hz = coherence_symbols / system.bandwidth_hz
    lengths = {
        "Uplink pilots": uplink_pilot_factor * users,
        "Uplink data": a * symbols_per_hz,
        "Downlink pilots": downlink_pilot_factor * users,
        "Downlink data": b * symbols_per_hz,
    }
    frame = pd.DataFrame(lengths.items(), columns=["part", "symbols"])
    frame.insert(1, "start", frame.symbols.cumsum() - frame.symbols)
    return {"fig01": frame}


page = Page(globals(), "fig01_frame")
results = page.run(experiment, units={"start": "symbols"}, quick=None)

# %% tags=["drawing"]
from mimo_ee.report import plots


def draw(frame):
    """A bar for each part, with the pilots hatched."""
    figure, axes = plots.panels(height=2.9)
    for index, part, start, length in frame.itertuples():
        colour, words = plots.colours()[index // 2], f"{part}: {length:g}"
        if "pilots" in part:
            axes.barh(0, length, left=start, color=colour, hatch="///")
            axes.text(start, 0.5, f" {words}", va="bottom")
        else:
            axes.barh(0, length, left=start, color=colour, alpha=0.3)
            middle = start + length / 2
            axes.text(middle, 0, words, ha="center", va="center")
    axes.set(xlabel="Symbol", xlim=(0, frame.symbols.sum()))
    axes.set(ylim=(-0.5, 0.85), yticks=[])
    axes.grid(False)
    return figure


# %% tags=["remove-input"]
frame, senders = results["fig01"], results.parameters["users"]
share = frame.symbols[frame.part.str.contains("pilots")].sum() / frame.symbols.sum()
caption = (
    f"Pilots for {plots.label('users', senders)}, hatched, take {share:.1%} of the frame: "
    f"{share / senders:.2%} for each user. In our reading only the scheduled users send them."
)
results.show(draw(frame), "fig01", "Fig. 1: the time-division frame", caption, "No averaging")

# %% [markdown]
# ## Why it has this shape
#
# **The uplink goes first** because the channel is the same in both directions. The base station
# estimates it from the users' pilots, by [(1)](#eq-1), and uses that estimate both to listen and
# to aim its reply.
#
# **The pilots grow with the users, and not with the antennas.** To tell $K$ users apart, their
# pilot sequences must be orthogonal, and $K$ orthogonal sequences need at least $K$ symbols. Every
# antenna hears the same pilots at once, so more antennas cost no time. That is what makes a very
# large array practical.
#
# **The downlink needs pilots too**, but only so that each user can learn the one number that
# matters to it: the gain of its own beam.
#
# Together the pilots take the share $(\tau^\text{ul} + \tau^\text{dl})K/U$ of the frame. Each
# served user therefore taxes all the others, which is one reason not to serve everyone. Faster
# movement, or a higher carrier frequency, means a shorter frame and a higher tax.
#
# The paper makes no claim about this figure, so there is no verdict.
#
# ## From the command line

# %% tags=["remove-input"]
page.rerun("-p coherence_symbols 200 -p users 30")
