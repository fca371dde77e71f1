"""The verdicts as a page shows them."""

from collections.abc import Sequence

import pandas as pd

from mimo_ee.report import published
from mimo_ee.report.prose import link_equations, say, show_table
from mimo_ee.verdicts.checks import NOT_REPRODUCED, PARTLY, REPRODUCED

_MARKS = {REPRODUCED: "✓", PARTLY: "◐", NOT_REPRODUCED: "✗"}
_CLASSES = {REPRODUCED: "verdict-yes", PARTLY: "verdict-partly", NOT_REPRODUCED: "verdict-no"}
LEAST_KIND = "We quote each claim's hardest check, and the verdict links to the rest."
SUBJECTS = {
    "The model and the problem": (1, 2),
    "The algorithms": (3, 4, 19, 5, 6, 7, 20, 21),
    "Signal strength and RF chains": (8, 9, 10, 12, 13),
    "Estimated channels": (11, 14, 18),
    "Against an earlier design": (15, 16, 17),
}


def marked(verdict: str) -> str:
    """A verdict behind its symbol, so that it does not rest on colour.

    >>> marked("partly").split()
    ['◐', 'Partly']
    """
    words = verdict.removesuffix(" at this sample size").capitalize()
    return f"{_MARKS.get(verdict, '?')}\u00a0{words}"


def coloured(verdict: str) -> str:
    """`marked`, in a span that the site colours."""
    return f'<span class="{_CLASSES.get(verdict, "verdict-open")}">{marked(verdict)}</span>'


def show_scorecard(claims: pd.DataFrame, numbers: Sequence[int] = ()) -> None:
    """Show some rows of a scorecard, or all by subject, with any stored verdict that differs."""
    claims, stored = claims.set_index("claim"), published.table("claims").set_index("claim")

    def as_plotted(claim: pd.Series) -> str:
        if claim.verdict_as_plotted == claim.verdict:
            return ""
        return f"<br>as plotted: {coloured(claim.verdict_as_plotted)}"

    def row(number: int) -> dict[str, str]:
        claim, then = claims.loc[number], stored.loc[number]
        verdict = f"[{coloured(claim.verdict)}](#claim-{number}){as_plotted(claim)}"
        if (claim.verdict, claim.verdict_as_plotted) != (then.verdict, then.verdict_as_plotted):
            verdict += f"<br>*stored: {coloured(then.verdict)}{as_plotted(then)}*"
        found = f"{claim.deciding}."
        if claim.verdict_as_plotted != claim.verdict:
            found += f"<br>As plotted: {claim.deciding_as_plotted}."
        says = f"{number}. {claim.statement if numbers else claim.short + '.'}"
        return {"The paper says": says, "We found": found, "Verdict": verdict}

    for subject, members in ({"": numbers} if numbers else SUBJECTS).items():
        if subject:
            say(f"**{subject}**")
        show_table(pd.DataFrame(map(row, members)).map(link_equations))


def show_verdicts(*numbers: int) -> None:
    """Show the stored verdicts on some claims, or on all by subject, each linked to its checks."""
    show_scorecard(published.table("claims"), numbers)
    say(f"*From the stored study, at the paper's setting. {LEAST_KIND}*")
