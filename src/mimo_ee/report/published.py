"""The stored study: the tables that the paper preset wrote, and its verdicts."""

import hashlib
import io
import json
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from mimo_ee import _checks as check
from mimo_ee.report import shipped
from mimo_ee.report.prose import link_equations, say, show_table
from mimo_ee.report.verdicts import NOT_REPRODUCED, PARTLY, REPRODUCED
from mimo_ee.study.output import provenance_path

FOLDER = shipped.STUDY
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


def has(name: str) -> bool:
    """Whether the study has this table. A new one is missing until the study is next computed."""
    return (FOLDER / f"{name}.csv").is_file()


def _path(name: str) -> Path:
    check.known(name, sorted(path.stem for path in FOLDER.glob("*.csv")), "stored table")
    return FOLDER / f"{name}.csv"


def parameters(name: str) -> dict[str, object]:
    """The notebook parameters that a stored table was computed with."""
    return json.loads(provenance_path(_path(name)).read_bytes())["parameters"]


def files(name: str) -> dict[str, bytes]:
    """A stored table and its provenance file, by their endings."""
    path = _path(name)
    content, record = path.read_bytes(), provenance_path(path).read_bytes()
    if hashlib.sha256(content).hexdigest() != json.loads(record)["csv_sha256"]:
        raise ValueError(f"{path} was changed after it was computed: its checksum differs")
    return {".provenance.json": record, ".csv": content}


def table(name: str) -> pd.DataFrame:
    """A stored table, such as "fig06" or "claims"."""
    content = files(name)[".csv"]
    # pandas' own parser can miss a float's last bit, and a seeded run depends on every bit.
    floats = pd.read_csv(io.BytesIO(content)).select_dtypes(float).columns
    exactly = dict.fromkeys(floats, lambda cell: float(cell or "nan"))
    return pd.read_csv(io.BytesIO(content), converters=exactly)


class Sample(NamedTuple):
    realizations: int
    seed: int


def sample(name: str) -> Sample:
    """The drops that a stored table rests on."""
    values = parameters(name)
    return Sample(*(check.integer(field, values[field], 0) for field in Sample._fields))


def run(name: str) -> str:
    """Which run a stored table comes from, in words."""
    realizations, seed = sample(name)
    return f"The stored study: {realizations:,} realizations, seed {seed}"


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
    claims, stored = claims.set_index("claim"), table("claims").set_index("claim")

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
    show_scorecard(table("claims"), numbers)
    say(f"*From the stored study, at the paper's setting. {LEAST_KIND}*")
