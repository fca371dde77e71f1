"""The findings of the front page and the README, with their numbers from the stored study."""

import pandas as pd

from mimo_ee.report import published
from mimo_ee.report.verdicts import NOT_REPRODUCED, PARTLY, REPRODUCED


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
        "1. **The paper's algorithm works, but its main case needs only a sort.** With beams that "
        f"cancel interference, and our tuning, it ends on average within {gap:.2f}% of the best "
        "energy efficiency for the paper's 60 antennas. If the channels are also known exactly, "
        f"[sorting the users by strength]({folder}structure.ipynb) leads straight to the best.\n"
        "2. **It beats an earlier design by favouring strong users.** Björnson et al. (2015) tuned "
        "a cell for energy efficiency, with the same rate for every user. With known channels, no "
        f"obstacles and each at its best power, the paper's method gets {gain['none']:.0f}% more "
        "bits per joule. "
        f"[A schedule of ours]({folder}ext_fairness.ipynb) that serves everyone, but strong users "
        f"more, still gets {gain['nu=0.25']:.0f}% more. With the same bits for all, at the paper's "
        f"equal powers, our best gets {gain['bits']:.0f}% more.\n"
        "3. **Estimating the channels costs most when the signal is weak.** How much depends on "
        f"[who sends the pilots]({folder}readings.ipynb), or test signals. With at most 15 "
        f"antennas on and our weakest signal, it costs {printed[-10]:.0f}% of the energy "
        "efficiency if all users send them, as the paper's equations are printed, and "
        f"{ours[-10]:.0f}% if only the served users do, as we read it. With our strongest signal "
        f"it costs {printed[50]:.0f}% and {ours[50]:.0f}%.\n"
        "4. **With neighbouring cells, a stronger signal stops helping.** The paper's cell is "
        f"alone. In [our model with neighbours]({folder}ext_neighbours.ipynb), our strongest "
        f"signal gives only {kept.min():.0%} to {kept.max():.0%} of a lone cell's efficiency.\n"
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
