"""The claims about the algorithms' parts: long runs, rare events and where the time goes."""

from mimo_ee.report.claims.registry import Checks, claim
from mimo_ee.report.evidence import Evidence
from mimo_ee.report.verdicts import Check
from mimo_ee.study.statistics import ratio, share, shortfall_percent

TIMED = 21
"""The one claim whose numbers differ from run to run."""


@claim(
    19,
    "sec5a_algorithm1",
    "Algorithm 1 finds the optimum, given time",
    "Algorithm 1 reaches the optimum, given enough iterations.",
    "At Fig. 2's setting its mean EE is within 0.1% of the optimum in the kindest of three trials: "
    "α = 0.15, 0.015 and 0.0015, for up to 5,000, 50,000 and 500,000 iterations. The trials use "
    "one drop in 50, and at most 100.",
)
def _long_run(evidence: Evidence) -> Checks:
    gaps = {}
    for (step, budget), runs in evidence.long_runs.items():
        optimum = runs.get("upper_bound", method="exact")
        gaps[step, budget] = shortfall_percent(runs.get(method="algorithm1"), optimum)
    step, budget = min(gaps, key=lambda trial: gaps[trial].value)
    yield Check(
        "least gap of the three trials",
        gaps[step, budget],
        "%",
        at_most=0.1,
        words=f"Allowed {budget:,} iterations, it ends {{}} short on average",
    )


@claim(
    20,
    "sec5b_algorithm2",
    "Subset simulation finds rare valid selections",
    "Subset simulation supplies feasible samples where direct sampling fails.",
    "From θ = 0 at RF 15, 10 and 5, a population drawn directly holds a feasible vector in under "
    "10% of tries, and subset simulation makes a wholly feasible one in over 90%. There is one "
    "try for every five realizations, and at most 100.",
)
def _rare_events(evidence: Evidence) -> Checks:
    for limit, tries in evidence.sampling.items():
        direct, subset = share(tries.direct).scaled(100), share(tries.subset).scaled(100)
        words = f"With {limit} chains, {subset.value:.0f}% of its tries succeed, "
        words += f"against {direct.value:.0f}% of direct ones"
        yield Check(f"direct tries that succeed, RF {limit}", direct, "%", at_most=10, words=words)
        yield Check(f"subset tries that succeed, RF {limit}", subset, "%", at_least=90, words=words)


@claim(
    TIMED,
    "fig05_evaluations",
    "Scoring selections takes most of the time",
    "Computing ϕ dominates the run time of Algorithm 2 and of exhaustive search.",
    "ϕ takes over half of the CPU time of our NumPy versions: Algorithm 2 at Fig. 2's setting, "
    "with RF 15 and with no limit, and exhaustive search at Fig. 3's size. They are timed on one "
    "drop in 50, and at most 20.",
)
def _run_time(evidence: Evidence) -> Checks:
    for name, seconds in evidence.timings.items():
        spent = ratio(seconds.objective, seconds.total).scaled(100)
        words = f"It takes {{}} of the time in our NumPy {name}"
        yield Check(f"share of ϕ in {name}", spent, "%", at_least=50, words=words)
