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
# # Readings and errata
#
# We worked from the paper's text alone. **Its figures, data and code were not available to us**,
# so nothing here compares curve with curve. Where the text is silent we had to choose, and a
# different choice may be what the authors ran.
#
# ## What we had to choose
#
# | The paper | Our reading | Why |
# | --- | --- | --- |
# | No definition of SNR | $p/\sigma^2$, one $p$ for data and pilots | Amplifiers are negligible |
# | No $d_0$ | 100 m | The smallest distance in its cell |
# | Users placed "randomly" | Evenly over the area | It also calls them uniform |
# | No $L_U$ in Table I | 5 Gflops/W | The value in its source |
# | $M$ and $K$ inside $a$, $b$, $c$, $d$ | The selected counts | Otherwise idling saves nothing |
# | $M \ge K$ suffices for MRC and MRT | $K_1 < M_1$ for all pairs | As (42) demands |
# | Two amplifier accountings | (36), but VII-D's in Figs 12–13 | Each where it is stated |
# | No $\alpha$, $\beta$, $T$, $N_1$ | 0.15, 1, 0, 128 | Near the optimum at every SNR |
# | No unit for $\phi$ in (51) | Relative to the best so far | One $\alpha$ then suits every SNR |
# | No start or tolerance | $\theta = 0$; relative $10^{-6}$ | No prior preference |
# | No axis values | See each figure | They cover the values it names |
# | Power ∝ 1/‖g‖² | The whole array's norm, once a drop | It is known before selecting |
#
# ## Slips
#
# None of these affects a conclusion, once it is read as meant.
#
# - The channel is $\sqrt{\beta_k}\,\mathbf h_k$, and not $\beta_k\mathbf h_k$.
# - The estimation error is independent of $\hat{\mathbf G}$, but [not of the
#   channel](sec3b_estimation.ipynb).
# - In (42) the index runs to $N$. In (43) the sum is over $\varphi(\mathbf y)$.
# - In Section VII-D, $\beta_0$ is a loss of 35.3 dB at 1 m, and $\sigma^2$ already covers the
#   band.
#
# ## Which verdicts depend on a reading
#
# Each table repeats the criteria under other readings, on the same drops. A verdict that differs
# from ours is in bold.

# %% tags=["parameters", "remove-cell"]
realizations: int = 200  # user drops a point
seed: int = 0
output_dir: str = "results"  # gets a PNG, a PDF and a CSV for each figure

# %% tags=["remove-cell"]
import math

import pandas as pd

from mimo_ee import Cell
from mimo_ee.report import plots
from mimo_ee.report.claims import CLAIMS
from mimo_ee.report.evidence import SNR_DB, Evidence
from mimo_ee.report.page import Page, say, show_table
from mimo_ee.report.scorecard import scorecard
from mimo_ee.report.verdicts import HOLDS

page = Page(globals())


def compare(name, numbers, readings):
    """Show and save the verdicts on some claims, a column a reading."""
    cards = {"Ours": scorecard(Evidence(realizations, seed), numbers)}
    for title, arguments in readings.items():
        cards[title] = scorecard(Evidence(realizations, seed, *arguments), numbers)
    page.save(name, pd.concat([card.assign(reading=title) for title, card in cards.items()]))
    ours = cards["Ours"]
    table = {"Claim": ours.claim.astype(str) + ". " + ours.statement}
    for title, card in cards.items():
        word = card.verdict.str.removesuffix(" at this sample size")
        word = word.where(card.verdict == ours.verdict, "**" + word + "**")
        table[title] = (
            word + " (" + card.checks_held.astype(str) + "/" + card.checks.astype(str) + ")"
        )
    show_table(pd.DataFrame(table))
    say(f"*{realizations:,} realizations a point. In brackets, the checks that hold.*")


# %% [markdown]
# ### The reference distance
#
# Changing $d_0$ multiplies every gain by one factor, so it only relabels the SNR axis. But several
# claims name an SNR. The other columns use the exact solver.

# %% tags=["remove-input"]
shift_db = 10 * math.log10(Cell(reference_distance_m=1000).median_gain(1) / Cell().median_gain(1))
say(f"Moving d₀ to the cell's edge, 1000 m, adds {shift_db:.0f} dB.")
distances = {
    f"d₀ = {d0} m": [{"reference_distance_m": d0, "method": "exact"}] for d0 in (300, 1000)
}
compare("readings_distance", range(8, 15), distances)
for title, arguments in {"our d₀": [], **distances}.items():
    checks = CLAIMS[11].checks(Evidence(realizations, seed, *arguments))
    held = [snr for snr, check in zip(SNR_DB * 2, checks, strict=True) if check.status == HOLDS]
    both = [plots.label("snr_db", snr) for snr in SNR_DB if held.count(snr) == 2]
    say(f"With {title}, claim 11 holds at {', '.join(both) or 'no SNR on the grid'}.")

# %% [markdown]
# ### The amplifiers
#
# Equation (36) charges both links' amplifiers for the whole frame. Section VII-D charges each only
# for its share, which is about half as much. That matters only in Figs 12 and 13, where transmit
# power is large. Charging (36) to Algorithm 2 alone is unfair to it, but it is what the paper's
# equations say if taken as printed.
#
# Equal power is solved again, exactly. For power ∝ β we re-price the selections of Figs 12 and 13,
# which can only understate what a new search would find.

# %% tags=["remove-input"]
printed = {"amplifier": "printed", "method": "exact"}
accountings = {"(36) for both": [printed, "printed"], "(36) for Algorithm 2 only": [printed]}
compare("readings_amplifier", [15, 16], accountings)

# %% [markdown]
# ### The learning parameters
#
# Each column changes our defaults in one respect. The literal update measures $\phi$ in Mbit/J.

# %% tags=["remove-input"]
learners = {
    "α = 0.03": [{"learning_rate": 0.03}],
    "N₁ = 16": [{"population": 16}],
    "Literal, α = 0.01": [{"update": "literal", "learning_rate": 0.01}],
}
compare("readings_learning", range(3, 7), learners)
