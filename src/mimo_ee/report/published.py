"""The stored study: the tables that the paper preset wrote, and its verdicts."""

import hashlib
import io
import json
from pathlib import Path

import pandas as pd

from mimo_ee import _checks as check
from mimo_ee.report.prose import link_equations, say, show_table
from mimo_ee.report.verdicts import NOT_REPRODUCED, PARTLY, REPRODUCED
from mimo_ee.study.output import provenance_path

_IN_A_WHEEL = Path(__file__).with_name("stored")
FOLDER = _IN_A_WHEEL if _IN_A_WHEEL.is_dir() else Path(__file__).parents[3] / "book" / "published"
_MARKS = {REPRODUCED: "✓", PARTLY: "◐", NOT_REPRODUCED: "✗"}


def _path(name: str) -> Path:
    check.known(name, sorted(path.stem for path in FOLDER.glob("*.csv")), "stored table")
    return FOLDER / f"{name}.csv"


def parameters(name: str) -> dict[str, object]:
    """The notebook parameters that a stored table was computed with."""
    return json.loads(provenance_path(_path(name)).read_bytes())["parameters"]


def table(name: str) -> pd.DataFrame:
    """A stored table, such as "fig06" or "claims"."""
    path = _path(name)
    recorded = json.loads(provenance_path(path).read_bytes())["csv_sha256"]
    content = path.read_bytes()
    if hashlib.sha256(content).hexdigest() != recorded:
        raise ValueError(f"{path} was changed after it was computed: its checksum differs")
    # pandas' own parser can miss a float's last bit, and a seeded run depends on every bit.
    floats = pd.read_csv(io.BytesIO(content)).select_dtypes(float).columns
    exactly = dict.fromkeys(floats, lambda cell: float(cell or "nan"))
    return pd.read_csv(io.BytesIO(content), converters=exactly)


def run(name: str) -> str:
    """Which run a stored table comes from, in words."""
    values = parameters(name)
    return f"The stored study: {values['realizations']:,} realizations, seed {values['seed']}"


def marked(verdict: str) -> str:
    """A verdict behind its symbol, so that it does not rest on colour.

    >>> marked("partly").split()
    ['◐', 'Partly']
    """
    words = verdict.removesuffix(" at this sample size").capitalize()
    return f"{_MARKS.get(verdict, '?')}\u00a0{words}"


def show_verdicts(*numbers: int) -> None:
    """Show the stored verdicts on some claims, or on all, each linked to its checks."""
    claims = table("claims").set_index("claim")
    rows = []
    for number in numbers or claims.index:
        claim = claims.loc[number]
        verdict = f"[**{marked(claim.verdict)}**](#claim-{number})"
        if claim.verdict_as_plotted != claim.verdict:
            verdict += f"<br>as plotted: {marked(claim.verdict_as_plotted)}"
        words = f"{number}. {claim.statement if numbers else claim.short}"
        rows.append({"Claim": words, "Verdict": verdict, "Decided by": claim.deciding})
    show_table(pd.DataFrame(rows).map(link_equations))
    say(f"*{run('claims')}. A verdict links to its criterion and checks.*")
