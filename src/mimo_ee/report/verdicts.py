"""From measurements to verdicts. A claim is a list of checks, each an interval against limits."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from mimo_ee.study.statistics import Estimate

REPRODUCED, PARTLY, NOT_REPRODUCED = "reproduced", "partly", "not reproduced"
INCONCLUSIVE = "inconclusive at this sample size"
HOLDS, OPEN, FAILS = "holds", "open", "fails"


def rounded(value: float) -> str:
    """Three figures, without rounding noise or an exponent.

    >>> rounded(0.012345), rounded(-1e-14), rounded(1234.5)
    ('0.0123', '0', '1234')
    """
    text = f"{value:.0f}" if abs(value) >= 100 else f"{round(value, 4) + 0:.3g}"
    return text.replace("-", "−")


def interval(estimate: Estimate, unit: str = "") -> str:
    """A value, and its interval unless that is unbounded or rounds to a point.

    >>> interval(Estimate(2, 1, 3), "%"), interval(Estimate(2, -math.inf, math.inf), "%")
    ('2% [1, 3]', '2%')
    """
    value, low, high = map(rounded, estimate)
    if low == high or not math.isfinite(estimate.high - estimate.low):
        return f"{value}{unit}"
    return f"{value}{unit} [{low}, {high}]"


@dataclass(frozen=True)
class Check:
    """A measurement that should lie between two limits.

    Attributes:
        words: What we found, if this check decides a verdict: a sentence with {} for the value.
        added: The check joined its claim after the first results were known.
    """

    label: str
    measured: Estimate
    unit: str
    at_least: float = -math.inf
    at_most: float = math.inf
    words: str = ""
    added: bool = False

    def __post_init__(self) -> None:
        for name in ("label", "words"):
            object.__setattr__(self, name, getattr(self, name).replace(" -", " −"))

    @property
    def status(self) -> str:
        """It holds if the whole interval is inside the limits, and fails if all is outside."""
        if self.at_least <= self.measured.low and self.measured.high <= self.at_most:
            return HOLDS
        outside = self.measured.high < self.at_least or self.measured.low > self.at_most
        return FAILS if outside else OPEN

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
        return interval(self.measured, self.unit)

    @property
    def brief(self) -> str:
        """The finding in words, without its interval.

        >>> Check("loss", Estimate(12.34, 12, 13), "%", words="It loses {} at -10 dB").brief
        'It loses 12.3% at −10 dB'
        """
        value = f"{rounded(self.measured.value)}{self.unit}"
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
