"""The findings of the front page and the README, with their numbers from the stored study."""

import pandas as pd

from mimo_ee.report import published
from mimo_ee.report.prose import supported
from mimo_ee.verdicts.checks import NOT_REPRODUCED, PARTLY, REPRODUCED

OURS, PRINTED = "Ours", "All send pilots"
"""The stored tables' names for the two readings of who sends pilots."""


def _mean(row: pd.Series) -> str:
    return supported(row["mean"], row.low, row.high)


def peak_gains() -> pd.Series:
    """The percent gain over Björnson et al., with each design at its best ρ, by reading."""
    gains = published.table("readings_baseline").groupby("reading").over_best.max()
    return gains[[OURS, PRINTED]]


def _algorithm(folder: str) -> str:
    gaps = published.table("readings_last")
    return (
        "**The paper's algorithm is near-optimal, but its problem is easier than it says.** "
        f"With ZF and our tuning, Algorithm 2's mean EE is within {gaps.best.max():.2f}% of the "
        f"proven optimum, at SNRs from −10 to {gaps.snr_db.max():g} dB. With ZF and perfect CSI "
        f"the problem is not NP-hard: [sorting the users by gain]({folder}structure.ipynb) "
        "solves it."
    )


def _baseline(folder: str) -> str:
    gain = peak_gains()
    equal = published.table("fairness").set_index(["design", "policy"]).loc["paper", "bits"]
    return (
        "**The gain of over 40% on Björnson et al. (2015) holds in our reading, and comes from "
        "favouring strong users.** In their larger cell, with perfect CSI and each design at its "
        "best transmit power, "
        f"the EE is {gain[OURS]:.0f}% higher if only the scheduled users send pilots, as we read "
        f"the paper, and {gain[PRINTED]:.0f}% higher if all users do, as its equations are "
        f"printed. [If every user must get the same rate]({folder}ext_fairness.ipynb), as in "
        f"Björnson et al., the {gain[OURS]:.0f}% falls to {equal.gain:.0f}% "
        f"({equal.drops:,.0f} realizations)."
    )


def _imperfect_csi(folder: str) -> str:
    losses = published.table("readings_csi_loss").query("rf_chains == 15")
    rows = losses.set_index(["reading", "snr_db"])
    ours, printed = (rows.loc[reading].apply(_mean, axis=1) for reading in (OURS, PRINTED))
    return (
        "**In our reading, imperfect CSI costs less than the paper's 10% only at high SNR.** With "
        "15 RF chains it "
        f"costs {ours[-10]}% of the EE at −10 dB and {ours[50]}% at 50 dB, or {printed[-10]}% and "
        f"{printed[50]}% if all users send pilots ({rows.drops[PRINTED].min():,} realizations). "
        f"The paper [does not define its SNR]({folder}readings.ipynb), so its claim may "
        "well hold for what it ran."
    )


def _neighbours(folder: str) -> str:
    cells = published.table("neighbours").query("rf_chains == 60 and snr_db == 50")
    ee = cells.set_index("reuse")["mean"] / 1e6
    return (
        "**With neighbouring cells, the EE stops rising with SNR.** In "
        f"[our extension to 16 cells]({folder}ext_neighbours.ipynb) it levels off at "
        f"{ee[1]:.0f} Mbit/J with pilot reuse 1, and at {ee[4]:.0f} Mbit/J with reuse 4 "
        f"({published.sample('neighbours').realizations:,} realizations). In the paper's single "
        "cell it keeps rising, as the paper says."
    )


def findings(folder: str = "") -> str:
    """Four findings in Markdown. `folder` leads from the page to the notebooks."""
    parts = _algorithm, _baseline, _imperfect_csi, _neighbours
    items = [f"{number}. {part(folder)}\n" for number, part in enumerate(parts, start=1)]
    return "".join(items) + (
        f"\nA number is a mean over {published.sample('readings_last').realizations:,} "
        "realizations, or random drops of the users, unless it names another count. "
        f"[The report]({folder}report.ipynb) has the method, and qualifies the first three."
    )


def counts(card: pd.DataFrame) -> str:
    """How many claims got each verdict, by the first criteria.

    >>> counts(pd.DataFrame({"verdict": ["partly", "reproduced", "partly"]}))
    '1 reproduced, 2 partly, 0 not reproduced'
    """
    settled, found = [REPRODUCED, PARTLY, NOT_REPRODUCED], card.verdict.value_counts()
    words = [f"{found.get(verdict, 0)} {verdict}" for verdict in settled]
    rest = found.drop(settled, errors="ignore").sum()
    return ", ".join([*words, f"{rest} inconclusive"] if rest else words)


def tally(card: pd.DataFrame | None = None) -> str:
    """`counts` in a sentence, for a scorecard or else for the stored one."""
    card = published.table("claims") if card is None else card
    return f"Our verdicts on the paper's {len(card)} claims: **{counts(card)}**."
