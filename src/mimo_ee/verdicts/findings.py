"""The findings of the front page and the README, with their numbers from the stored study."""

import pandas as pd

from mimo_ee.report import published
from mimo_ee.verdicts.checks import NOT_REPRODUCED, PARTLY, REPRODUCED


def findings(folder: str = "") -> str:
    """Four findings in Markdown. `folder` leads from the page to the notebooks."""
    gap = published.table("readings_last")["best"].max()
    gain = published.table("fairness").query("design == 'paper'").set_index("policy").gain
    losses = published.table("readings_csi_loss").query("rf_chains == 15")
    loss = losses.set_index(["reading", "snr_db"])["mean"]
    ours, printed = loss["Ours"], loss["All send pilots"]
    cells = published.table("neighbours").query("rf_chains == 60 and snr_db == 50")
    ee = cells.set_index("reuse")["mean"]
    kept = ee.drop(0) / ee[0]
    return (
        "1. **The paper's final algorithm works, though with known channels a sort does as well.** "
        "With beams that cancel interference, and our tuning, it ends on average about "
        f"{gap:.2f}% short of the best energy efficiency, at the worst of our points with 60 "
        "antennas. If the channels are known exactly, "
        f"[sorting the users by strength]({folder}structure.ipynb) leads straight to the best.\n"
        "2. **It beats an earlier design by favouring strong users.** Björnson et al. (2015) tuned "
        "a larger cell for energy efficiency, with the same rate for every user. In that cell, "
        "with known channels and each design at its best power, the paper's method gets "
        f"{gain['none']:.0f}% more bits per joule than theirs. "
        f"[A schedule of ours]({folder}ext_fairness.ipynb) that serves everyone, but gives weak "
        f"users far less, still gets {gain['nu=0.25']:.0f}% more. If all must get the same bits, "
        f"at the paper's equal powers, {gain['bits']:.0f}% is left.\n"
        "3. **Estimating the channels costs most when the signal is weak.** How much depends on "
        f"[who sends the pilots]({folder}readings.ipynb), or test signals. With at most 15 "
        f"antennas on and our weakest signal, it costs {printed[-10]:.0f}% of the energy "
        "efficiency if all users send them, as the paper's equations are printed, and "
        f"{ours[-10]:.0f}% if only the served users do, as we read it. With our strongest signal "
        f"it costs {printed[50]:.0f}% and {ours[50]:.0f}%. The paper does not say how weak its "
        "weakest signal is, so its smaller loss may well be true of what it ran.\n"
        "4. **With neighbouring cells, a stronger signal stops helping.** The paper's cell is "
        f"alone. In [our model of 16 cells]({folder}ext_neighbours.ipynb), the efficiency levels "
        "off. With our strongest signal and no limit on the antennas in use, it is "
        f"{kept[1]:.0%} of a lone cell's if all cells share their pilots, and {kept[4]:.0%} with "
        "four sets of pilots.\n"
        f"\nSee [the findings in full]({folder}verdicts.ipynb)."
    )


def tally(card: pd.DataFrame | None = None) -> str:
    """How many claims got each verdict, in a scorecard or else in the stored one."""
    claims = published.table("claims") if card is None else card
    settled = [REPRODUCED, PARTLY, NOT_REPRODUCED]

    def counted(column: str) -> str:
        counts = claims[column].value_counts()
        words = [f"{counts.get(verdict, 0)} {verdict}" for verdict in settled]
        rest = counts.drop(settled, errors="ignore").sum()
        return ", ".join([*words, f"{rest} inconclusive"] if rest else words)

    return (
        f"Of the paper's {len(claims)} claims: **{counted('verdict')}**. Judged “as plotted”, "
        "where curves agree if they look alike at a plot's scale (a criterion that we chose "
        f"after seeing the results): {counted('verdict_as_plotted')}."
    )
