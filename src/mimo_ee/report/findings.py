"""The findings of the front page and the README, with their numbers from the stored study."""

from mimo_ee.report import published
from mimo_ee.report.verdicts import NOT_REPRODUCED, PARTLY, REPRODUCED


def findings(folder: str = "") -> str:
    """Three findings in Markdown. `folder` leads from the page to the notebooks."""
    gap = published.table("readings_last")["best"].max()
    gain = published.table("fairness").query("design == 'paper'").set_index("policy").gain
    rows = published.table("readings_csi_loss").query("reading == 'Ours' and rf_chains == 15")
    loss = rows.set_index("snr_db")["mean"]
    return (
        "1. **The paper's algorithm works, but its main case needs only a sort.** With beams that "
        f"cancel interference, and our tuning, it ends on average within {gap:.2f}% of the best "
        "energy efficiency for the paper's 60 antennas. If the channels are also known exactly, "
        f"[sorting the users by strength]({folder}structure.ipynb) leads straight to the best.\n"
        "2. **Most of its gain over an earlier design comes from leaving users out.** With known "
        f"channels and no obstacles, it beats Björnson et al. by {gain['none']:.0f}%. If every "
        f"user must get the same number of bits, [the best schedule]({folder}ext_fairness.ipynb) "
        f"that we found at its equal powers gains {gain['bits']:.0f}%.\n"
        "3. **Not knowing the channels is costly when the signal is weak.** As we read the paper, "
        f"with at most 15 antennas on, [having to estimate them]({folder}fig06_snr.ipynb) costs "
        f"{loss[-10]:.0f}% of the energy efficiency at the lowest signal-to-noise ratio that we "
        f"tried, and {loss[50]:.0f}% at the highest.\n"
        f"\nSee [the findings in full]({folder}verdicts.ipynb)."
    )


def tally() -> str:
    """How many claims got each verdict."""
    claims, settled = published.table("claims"), [REPRODUCED, PARTLY, NOT_REPRODUCED]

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
