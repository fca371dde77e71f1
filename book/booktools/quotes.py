"""Write what other files quote: numbers from the stored study, and the package's version.

`make study` does it. So does `python -m booktools.quotes`, in the folder `book`.
"""

import re
import textwrap
import tomllib

from scipy.stats import t

from booktools import ROOT
from mimo_ee.report import plots, published
from mimo_ee.verdicts.checks import NOT_REPRODUCED
from mimo_ee.verdicts.display import if_all_send_pilots
from mimo_ee.verdicts.findings import findings, tally

CITATION = ROOT / "CITATION.cff"
QUOTED = re.compile(r"(?s)(?<=<!-- from book/published -->\n\n).*?(?=\n<!-- end -->)")


def _indent(line: str) -> str:
    """What keeps the rest of a numbered item under its number."""
    return "   " if line[:1].isdigit() else ""


def headlines() -> str:
    items = findings("notebooks/").splitlines()
    lines = [
        textwrap.fill(item, 100, subsequent_indent=_indent(item), break_on_hyphens=False)
        for item in items
    ]
    claims = published.table("claims")
    printed, failed = if_all_send_pilots(), []
    for claim in claims[claims.verdict == NOT_REPRODUCED].itertuples():
        failed.append(f"- {claim.short}.")
        if claim.claim in printed:
            failed[-1] += f" If all users send pilots, this is {printed[claim.claim]}."
    summary = f"{tally()} These are the claims that we could not reproduce, with our own reading "
    summary += "and tuning:"
    return "\n".join([*lines, "", textwrap.fill(summary, 100), "", *failed, ""])


def precision() -> str:
    """Half the 95% interval at other counts, from the spread of the stored drops."""
    rows = published.table("fig06").query("method == 'algorithm2' and rf_chains == 15")
    rows = rows.set_index("snr_db").loc[[-10, 20, 50]]
    stored = published.sample("fig06").realizations

    def width(count: int) -> float:
        return t.ppf(0.975, count - 1) / count**0.5

    spread = (rows["high"] / rows["mean"] - 1) / width(stored)
    header = ["Realizations", *(plots.label("snr_db", snr) for snr in rows.index)]
    lines = [header, ["---"] * len(header)]
    for count in (10, 50, 200, 1000, stored):
        lines.append([f"{count:,}", *(f"±{share:.1%}" for share in spread * width(count))])
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


PAGES = {ROOT / "README.md": headlines, ROOT / "book" / "rerunning.md": precision}


def citation() -> str:
    """CITATION.cff, with the version of pyproject.toml."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    text = CITATION.read_text(encoding="utf-8")
    return re.sub(r"(?m)^version: .*", f"version: {project['version']}", text)


def write() -> None:
    CITATION.write_text(citation(), encoding="utf-8")
    for page, quote in PAGES.items():
        before, after = QUOTED.split(page.read_text(encoding="utf-8"))
        page.write_text(before + quote() + after, encoding="utf-8")


if __name__ == "__main__":
    write()
