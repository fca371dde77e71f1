"""The paper's claims in our words, each with our criterion. The limits are ours."""

from mimo_ee.verdicts.claims import algorithms, baseline, bounds, curves, overlaps  # noqa: F401
from mimo_ee.verdicts.claims.algorithms import TIMED
from mimo_ee.verdicts.claims.registry import FOLLOW_UPS, REGISTERED
from mimo_ee.verdicts.claims.ruler import Ruler, threshold

__all__ = ["AS_PLOTTED", "CLAIMS", "FOLLOW_UPS", "TIMED", "Ruler", "threshold"]

CLAIMS = dict(sorted(REGISTERED.items()))
AS_PLOTTED = [number for number, claim in CLAIMS.items() if claim.as_plotted]
