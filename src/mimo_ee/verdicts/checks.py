"""From measurements to verdicts. A claim is a list of checks, each an interval against limits."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from mimo_ee.report.prose import interval, supported
from mimo_ee.study.statistics import Estimate

REPRODUCED, PARTLY, NOT_REPRODUCED = "reproduced", "partly", "not reproduced"
INCONCLUSIVE = "inconclusive at this sample size"
HOLDS, OPEN, FAILS = "holds", "open", "fails"


@dataclass(frozen=True)
class Check:
    """A measurement that should lie between two limits.

    Attributes:
        words: What we found, if this check decides a verdict: a sentence with {} for the value.
        added: The check joined its claim after the first results were known.
        refutes: A miss counts against the claim. Otherwise it leaves the check open.
    """

    label: str
    measured: Estimate
    unit: str
    at_least: float = -math.inf
    at_most: float = math.inf
    words: str = ""
    added: bool = False
    refutes: bool = True

    def __post_init__(self) -> None:
        for name in ("label", "words"):
            object.__setattr__(self, name, getattr(self, name).replace(" -", " −"))

    @property
    def status(self) -> str:
        """It holds if the whole interval is inside the limits, and fails if all is outside."""
        if self.at_least <= self.measured.low and self.measured.high <= self.at_most:
            return HOLDS
        outside = self.measured.high < self.at_least or self.measured.low > self.at_most
        return FAILS if outside and self.refutes else OPEN

    @property
    def margin(self) -> float:
        """How far inside its nearer limit the value lies, relative to that limit."""
        limits = ((self.at_least, 1), (self.at_most, -1))
        return min(
            sign * (self.measured.value - limit) / max(abs(limit), 1)
            for limit, sign in limits
            if math.isfinite(limit)
        )

    @property
    def text(self) -> str:
        return interval(self.measured, self.unit, (self.at_least, self.at_most))

    @property
    def brief(self) -> str:
        """The finding in words, without its interval.

        >>> Check("loss", Estimate(12.34, 12, 13), "%", words="It loses {} at -10 dB").brief
        'It loses 12% at −10 dB'
        """
        value = supported(*self.measured, limits=(self.at_least, self.at_most)) + self.unit
        return self.words.format(value) if self.words else f"{value} {self.label}"


def verdict(checks: Sequence[Check]) -> str:
    """Open checks make a verdict inconclusive, unless they could no longer change it."""
    statuses = {check.status for check in checks}
    if {HOLDS, FAILS} <= statuses:
        return PARTLY
    if statuses == {HOLDS}:
        return REPRODUCED
    return NOT_REPRODUCED if statuses == {FAILS} else INCONCLUSIVE


def hardest(checks: Sequence[Check]) -> Check:
    """The check that is least kind to the claim. Among equals, the first criterion's."""
    order = FAILS, OPEN, HOLDS
    return min(checks, key=lambda check: (order.index(check.status), check.added, check.margin))


def finding(checks: Sequence[Check]) -> str:
    """The hardest check in words.

    Those may call its value the least or the largest. On a few drops a worse value can have a wider
    interval, and so decide nothing. The check is then only named.
    """
    shown = hardest(checks)
    if any(check.margin < shown.margin for check in checks if check.added == shown.added):
        return f"{shown.label[0].upper()}{shown.label[1:]}: {shown.text}"
    return shown.brief
