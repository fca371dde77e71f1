"""The verdicts as a page shows them."""

from collections.abc import Iterator, Sequence

import pandas as pd

from mimo_ee.report import published
from mimo_ee.report.prose import link_equations, say, show_table
from mimo_ee.verdicts.checks import INCONCLUSIVE, NOT_REPRODUCED, PARTLY, REPRODUCED
from mimo_ee.verdicts.claims import AS_PLOTTED

_MARKS = {REPRODUCED: "✓", PARTLY: "◐", NOT_REPRODUCED: "✗"}
_CLASSES = {REPRODUCED: "verdict-yes", PARTLY: "verdict-partly", NOT_REPRODUCED: "verdict-no"}
LEAST_KIND = "Each row quotes the claim's hardest check, and its verdict links to the rest."
OUR_AXES = (
    "[“On our axes”](#on-our-axes) measures a gap against the height of our own plot. We never saw "
    "the authors' plots, and other axes can give another answer."
)
SUBJECTS = {
    "The model and the problem": (1, 2),
    "The algorithms": (3, 4, 19, 5, 6, 7, 20, 21),
    "SNR and RF chains": (8, 9, 10, 12, 13),
    "Imperfect CSI": (11, 14, 18),
    "Against Björnson et al.": (15, 16, 17),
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


def if_all_send_pilots() -> pd.Series:
    """The stored verdicts that change if all users send pilots, by claim."""
    crossed = published.table("readings_crossed").query(f"verdict != {INCONCLUSIVE!r}")
    verdicts = crossed.pivot(index="claim", columns="reading", values="verdict")
    both = verdicts[["Ours", "All send pilots"]].dropna()
    return both["All send pilots"][both["All send pilots"] != both["Ours"]]


def _remarks(claim: pd.Series, other_verdict: str | None) -> Iterator[str]:
    """What stands beside a verdict, and does not count towards it."""
    if claim.verdict_as_plotted != claim.verdict:
        yield f"*On our axes:* {marked(claim.verdict_as_plotted)}. {claim.deciding_as_plotted}."
    if pd.notna(claim.get("deciding_follow_up")):
        yield f"*Tested after the results:* {claim.deciding_follow_up}."
    if other_verdict:
        yield f"*If all users send pilots, as the equations are printed:* {marked(other_verdict)}."


def show_scorecard(claims: pd.DataFrame, numbers: Sequence[int] = ()) -> None:
    """Show some rows of a scorecard, or all by subject, with any stored verdict that differs."""
    claims, stored = claims.set_index("claim"), published.table("claims").set_index("claim")
    others = if_all_send_pilots()

    def row(number: int) -> dict[str, str]:
        claim, then = claims.loc[number], stored.loc[number]
        verdict = f"[{coloured(claim.verdict)}](#claim-{number})"
        if claim.verdict != then.verdict:
            verdict += f"<br>*stored: {coloured(then.verdict)}*"
        other = others.get(number) if claim.equals(then) else None  # It is the stored study's.
        found = "<br>".join([f"{claim.deciding}.", *_remarks(claim, other)])
        says = f"{number}. {claim.statement if numbers else claim.short + '.'}"
        return {"The paper says": says, "We found": found, "Verdict": verdict}

    for subject, members in ({"": numbers} if numbers else SUBJECTS).items():
        if subject:
            say(f"**{subject}**")
        show_table(pd.DataFrame(map(row, members)).map(link_equations))


def show_verdicts(*numbers: int) -> None:
    """Show the stored verdicts on some claims, or on all by subject, each linked to its checks."""
    show_scorecard(published.table("claims"), numbers)
    axes = f" {OUR_AXES}" if set(numbers or AS_PLOTTED) & set(AS_PLOTTED) else ""
    say(f"*From the stored study, at the paper's setting. {LEAST_KIND}{axes}*")
