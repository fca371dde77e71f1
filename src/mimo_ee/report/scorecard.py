"""The verdicts as tables."""

from collections.abc import Iterable

import pandas as pd

from mimo_ee.report.claims import CLAIMS
from mimo_ee.report.evidence import Evidence
from mimo_ee.report.verdicts import HOLDS, hardest, verdict


def scorecard(evidence: Evidence, numbers: Iterable[int] = CLAIMS) -> pd.DataFrame:
    """A row a claim. The measurement shown is that of its hardest check."""
    rows = []
    for number in numbers:
        claim = CLAIMS[number]
        checks = list(claim.checks(evidence))
        shown = hardest(checks)
        rows.append(
            {
                "claim": number,
                "statement": claim.statement,
                "criterion": claim.criterion,
                "measured": f"{shown.label}: {shown.text}",
                **shown.measured._asdict(),
                "checks": len(checks),
                "checks_held": sum(check.status == HOLDS for check in checks),
                "verdict": verdict(checks),
                "evidence": claim.notebook,
                "realizations": evidence.realizations,
                "seed": evidence.seed,
            }
        )
    return pd.DataFrame(rows)


def all_checks(evidence: Evidence) -> pd.DataFrame:
    """A row a check."""
    return pd.DataFrame(
        {"claim": number, "check": check.label, "measured": check.text}
        | check.measured._asdict()
        | {"at_least": check.at_least, "at_most": check.at_most, "status": check.status}
        for number, claim in CLAIMS.items()
        for check in claim.checks(evidence)
    )
