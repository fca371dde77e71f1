"""The claim about the rate bounds."""

from mimo_ee.study.statistics import mean
from mimo_ee.verdicts.checks import Check
from mimo_ee.verdicts.claims.registry import Checks, claim
from mimo_ee.verdicts.evidence import Evidence


@claim(
    1,
    "sec3a_rate_bounds",
    "The eight closed-form rates are lower bounds",
    "All eight closed forms lie below the ergodic rate.",
    "Simulation exceeds each bound for 6 users on 16 antennas at 0, 20 and 40 dB.",
)
def _bounds(evidence: Evidence) -> Checks:
    for name, trial in evidence.bounds.items():
        tightest = trial.rate[:, trial.rate.mean(axis=0).argmin()]
        margin = mean(tightest).scaled(100, -100)
        words = "Simulated ergodic rates exceed all eight, the closest by {}"  # If none is worse.
        if margin.low < 0:
            words = "The simulated ergodic rate differs from the tightest bound by {}"
        yield Check(f"least margin of {name}", margin, "%", at_least=0, words=words)
    for name, trial in evidence.bounds.items():
        excess = mean(trial.sinr.mean(axis=1)).scaled(100, -100)
        label, words = f"measured SINR over the formula's, {name}", "One formula's SINR is {} off"
        yield Check(label, excess, "%", -2, 2, words, added=True)
