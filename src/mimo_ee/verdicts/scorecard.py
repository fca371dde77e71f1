"""The verdicts as tables."""

from collections.abc import Iterable, Sequence
from itertools import product

import pandas as pd

from mimo_ee import _checks as check
from mimo_ee._audience import counted
from mimo_ee.report.tables import with_proofs
from mimo_ee.study.sweeps import collect
from mimo_ee.verdicts.checks import HOLDS, Check, finding, hardest, verdict
from mimo_ee.verdicts.claims import AS_PLOTTED, CLAIMS, FOLLOW_UPS
from mimo_ee.verdicts.claims.ruler import PLOT_HEIGHT, Ruler
from mimo_ee.verdicts.evidence import RF_LIMITS, SNR_DB, Evidence

TOLERANCES = tuple(tenths / 10 for tenths in range(1, 41))
"""Percentages of a plot's height."""


def _checks(evidence: Evidence, number: int) -> list[Check]:
    number = check.integer("claim", number, min(CLAIMS), max(CLAIMS))
    return list(CLAIMS[number].checks(evidence))


def _as_plotted(evidence: Evidence, number: int, ruler: Ruler = PLOT_HEIGHT) -> list[Check]:
    return list(CLAIMS[number].checks(evidence, ruler)) if number in AS_PLOTTED else []


def _follow_up(evidence: Evidence, number: int) -> list[Check]:
    return list(FOLLOW_UPS[number].checks(evidence)) if number in FOLLOW_UPS else []


def _follow_up_summary(evidence: Evidence, number: int) -> dict[str, object]:
    columns = "criterion_follow_up", "verdict_follow_up", "deciding_follow_up"
    if not (checks := _follow_up(evidence, number)):
        return dict.fromkeys(columns)
    found = FOLLOW_UPS[number].criterion, verdict(checks), finding(checks)
    return dict(zip(columns, found, strict=True))


def _summary(evidence: Evidence, number: int) -> dict[str, object]:
    checks = _checks(evidence, number)
    plotted = _as_plotted(evidence, number) or checks
    claim, shown = CLAIMS[number], hardest(checks)
    return {
        "claim": number,
        "statement": claim.statement,
        "criterion": claim.criterion,
        "measured": f"{shown.label}: {shown.text}",
        **shown.measured._asdict(),
        "checks": len(checks),
        "checks_held": sum(item.status == HOLDS for item in checks),
        "verdict": verdict(checks),
        "evidence": claim.notebook,
        "realizations": evidence.realizations,
        "seed": evidence.seed,
        "verdict_as_plotted": verdict(plotted),
        "short": claim.short,
        "deciding": finding(checks),
        "criterion_as_plotted": claim.as_plotted or claim.criterion,
        "deciding_as_plotted": finding(plotted),
    }


def scorecard(
    evidence: Evidence, numbers: Iterable[int] = CLAIMS, follow_ups: bool = True
) -> pd.DataFrame:
    """One row per claim. The measurement shown is that of its hardest check.

    The `as_plotted` columns judge a claim on our axes, and repeat the others for a claim that is
    not about how a plot looks. The `follow_up` columns are empty for a claim that has none.
    """
    if numbers is CLAIMS:  # A caller who asks for a few has a longer loop of its own to count.
        numbers = counted(CLAIMS, "claim")
    return pd.DataFrame(
        _summary(evidence, number) | (_follow_up_summary(evidence, number) if follow_ups else {})
        for number in numbers
    )


def overview(realizations: int, seed: int, **setting: object) -> dict[str, pd.DataFrame]:
    """The front page's experiment: Fig. 6's curves, and the scorecard."""
    axes = {"rf_chains": RF_LIMITS, "snr_db": SNR_DB, "method": ["algorithm2", "exact"]}
    return {
        "overview": with_proofs(collect(realizations, seed, **setting, **axes).table()),
        "claims": scorecard(Evidence(realizations, seed, setting)),
    }


def _row(number: int, item: Check, decides: str) -> dict[str, object]:
    return {
        "claim": number,
        "check": item.label,
        "measured": item.text,
        **item.measured._asdict(),
        "at_least": item.at_least,
        "at_most": item.at_most,
        "status": item.status,
        "decides": decides,
        "added": item.added,
    }


def all_checks(evidence: Evidence, numbers: Iterable[int] = CLAIMS) -> pd.DataFrame:
    """One row per check. `decides` names the column of the scorecard that it counts towards."""
    rows = []
    for number in numbers:
        rows += [_row(number, item, "verdict") for item in _checks(evidence, number)]
        rows += [_row(number, item, "verdict_as_plotted") for item in _as_plotted(evidence, number)]
        rows += [_row(number, item, "verdict_follow_up") for item in _follow_up(evidence, number)]
    return pd.DataFrame(rows)


def by_tolerance(evidence: Evidence, tolerances: Sequence[float] = TOLERANCES) -> pd.DataFrame:
    """Each verdict on our axes, at each tolerance in percent of the plot's height."""
    rows = []
    for number, tolerance in product(AS_PLOTTED, tolerances):
        checks = _as_plotted(evidence, number, Ruler(tolerance, of_height=True))
        rows.append({"claim": number, "tolerance": tolerance, "verdict": verdict(checks)})
    return pd.DataFrame(rows)
