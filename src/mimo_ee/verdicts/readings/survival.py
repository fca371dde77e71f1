"""Which claims hold under all the readings, under some, or under none."""

import pandas as pd

from mimo_ee.verdicts.checks import INCONCLUSIVE, REPRODUCED


def by_criterion(cards: pd.DataFrame) -> pd.DataFrame:
    """One row per reading and criterion. A claim about a plot has a second, on our axes: *."""
    plotted = cards[cards.criterion_as_plotted != cards.criterion]
    second = plotted.assign(row=plotted.claim.astype(str) + "*", verdict=plotted.verdict_as_plotted)
    both = pd.concat([cards.assign(row=cards.claim.astype(str)), second])
    return both.sort_values("claim", kind="stable")


def _holds_under(verdicts: pd.Series) -> str:
    """All, some or none of the readings that had enough drops for a verdict."""
    held = verdicts[verdicts != INCONCLUSIVE] == REPRODUCED
    if held.empty:
        return "undecided"
    return "all" if held.all() else "some" if held.any() else "none"


def survival(cards: pd.DataFrame) -> pd.DataFrame:
    """One row per claim and criterion, from the scorecards of `Readings.crossed`."""
    rows = by_criterion(cards).groupby(["claim", "row", "short"], sort=False).verdict
    return rows.agg(
        holds_under=_holds_under,
        readings="size",
        reproduced=lambda verdicts: (verdicts == REPRODUCED).sum(),
        inconclusive=lambda verdicts: (verdicts == INCONCLUSIVE).sum(),
    ).reset_index()
