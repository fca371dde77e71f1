"""From measurements to verdicts. A claim is a list of checks, each an interval against limits."""

import math
from collections.abc import Collection, Sequence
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
    value = round(value, 4) + 0 if abs(value) < 0.01 else value
    text = f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}"
    return text.replace("-", "−")


def supported(
    value: float, low: float = -math.inf, high: float = math.inf, limits: Collection[float] = ()
) -> str:
    """A value to the last decimal that its interval supports, with at least one figure.

    It keeps more only where rounding would move it onto one of `limits`, or across one.

    >>> supported(33.4, 32.3, 34.5), supported(7.03, 6.96, 7.09), supported(0.346, 0.24, 0.46)
    ('33', '7.0', '0.3')
    >>> supported(9.96, 9.7, 10.2), supported(9.96, 9.7, 10.2, limits=[10])
    ('10', '9.96')
    """
    fullest, half = rounded(value), (high - low) / 2
    most = len(fullest.partition(".")[2])
    for decimals in range(most):
        shown = round(value, decimals)
        sides = all((shown - limit) * (value - limit) > 0 for limit in limits)
        if abs(value) >= 0.95 * 10**-decimals and half > 10 ** -(decimals + 1) and sides:
            return f"{shown:.{decimals}f}".replace("-", "−")
    return fullest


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
