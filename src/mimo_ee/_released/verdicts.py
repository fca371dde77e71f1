"""`mimo_ee.report.verdicts`, which held both the checks and the rounding."""

from mimo_ee.report.prose import interval, rounded, supported  # noqa: F401
from mimo_ee.verdicts.checks import *  # noqa: F403
