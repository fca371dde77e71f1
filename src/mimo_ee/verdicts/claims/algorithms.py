"""The claims about the problem, and about how well and how fast the algorithms solve it."""

import math
from itertools import product

import numpy as np

from mimo_ee.report.prose import supported
from mimo_ee.search.exhaustive import feasible_count
from mimo_ee.study.grid import point_at
from mimo_ee.study.statistics import Estimate, mean, ratio, share, shortfall_percent
from mimo_ee.study.tables import Runs
from mimo_ee.verdicts.checks import Check
from mimo_ee.verdicts.claims.registry import POSITIVE, Checks, claim
from mimo_ee.verdicts.evidence import BUDGETS, CSI, Evidence

TIMED = 21
"""The one claim whose numbers differ from run to run."""


def _largest_gap(runs: Runs, reference: str, **where: object) -> Estimate:
    """Algorithm 2's largest mean shortfall from a method's bound, over the points that match."""
    gaps = runs.gaps(reference)
    matching = gaps[(gaps[list(where)] == list(where.values())).all(axis=1)]
    return Estimate(*matching[["mean", "low", "high"]].to_numpy().max(axis=0))


@claim(
    2,
    "structure",
    "The selection problem is NP-hard",
    "The selection problem (40) is NP-hard.",
    "Exhaustive search would have to beat our sort-and-scan, which takes polynomial time and is "
    "proven exact for (40).",
)
def _hardness(evidence: Evidence) -> Checks:
    runs, misses = evidence.small, 0
    for rf, snr_db in product(runs.axis("rf_chains"), runs.axis("snr_db")):
        point = {"csi": "perfect", "rf_chains": rf, "snr_db": snr_db}
        scan, truth = (runs.get("ee", **point, method=name) for name in ("exact", "exhaustive"))
        misses += int(np.sum(scan < truth * (1 - 1e-9)))
    words = "With ZF and perfect CSI, sorting the users by gain solves it in polynomial time"
    if misses:
        words = "Exhaustive search beats sorting the users by gain in {} cells"
    yield Check("cells that sort-and-scan missed", Estimate.exactly(misses), "", 1, words=words)


@claim(
    3,
    "sec5a_algorithm1",
    "Algorithm 1 beats simulated annealing",
    "Algorithm 1 gets to the optimum before simulated annealing.",
    "Its mean EE is the higher after 500 and after 5,000 evaluations, at Fig. 2's setting.",
)
def _annealing(evidence: Evidence) -> Checks:
    for budget in BUDGETS:
        ours = evidence.rivals.get(method="algorithm1", max_iterations=budget)
        rival = evidence.rivals.get(method="annealing", max_iterations=budget)
        lead = shortfall_percent(ours, rival).scaled(-1)
        after = f"after {budget:,} evaluations"
        side = "above" if lead.value > 0 else "below"
        words = f"After {budget:,} evaluations its EE is {abs(lead.value):.0f}% {side} annealing's"
        yield Check(f"lead {after}", lead, "%", POSITIVE, words=words)


@claim(
    4,
    "sec5a_algorithm1",
    "A population cures Algorithm 1's fluctuation",
    "Algorithm 1 fluctuates, and a population removes the fault.",
    "EE drops by over 0.1% in at least 10% of its steps; Algorithm 2 at least halves that "
    "share, and stops by itself in 99% of runs.",
)
def _fluctuation(evidence: Evidence) -> Checks:
    one = 100 * evidence.rivals.get("setbacks", method="algorithm1", max_iterations=BUDGETS[-1])
    two = 100 * evidence.typical.get("setbacks", method="algorithm2")[: one.size]
    stopped = 100 * evidence.typical.get("converged", method="algorithm2")
    words = (
        f"The EE falls in {one.mean():.0f}% of Algorithm 1's iterations, "
        f"and in {two.mean():.0f}% of Algorithm 2's"
    )
    yield Check("Algorithm 1's steps that drop", mean(one), "%", at_least=10, words=words)
    label = "Algorithm 2's share minus half of Algorithm 1's"
    yield Check(label, mean(two - one / 2), " points", at_most=0, words=words)
    words += ". Algorithm 2 converges in {} of its runs"
    yield Check("Algorithm 2's runs that stop", mean(stopped), "%", at_least=99, words=words)


@claim(
    5,
    "fig04_iterations",
    "Algorithm 2 converges in about 70 iterations",
    "Algorithm 2 converges after some 70 iterations, and stops near 277.",
    "At Fig. 2's setting it is within 0.1% of its final EE after 70 ± 50% iterations on "
    "average, and stops after 277 ± 15%.",
)
def _iterations(evidence: Evidence) -> Checks:
    settle = mean(evidence.typical.get("settled_at", method="algorithm2"))
    stop = mean(evidence.typical.get("iterations", method="algorithm2"))
    words = f"With our tuning it converges in {settle.value:.0f} iterations on average, "
    words += f"and stops after {stop.value:.0f}"
    yield Check("iterations to settle", settle, "", 70 * 0.5, 70 * 1.5, words)
    yield Check("iterations to stop", stop, "", 277 * 0.85, 277 * 1.15, words)


@claim(
    6,
    "fig03_exhaustive",
    "Algorithm 2 matches exhaustive search",
    "Algorithm 2 cannot be told from exhaustive search.",
    "Its mean EE is within 0.1% at every point of Fig. 3.",
)
def _exhaustive(evidence: Evidence) -> Checks:
    runs, large = evidence.small, _largest_gap(evidence.typical, "exact")
    words = f"Its mean gap to the optimum is {supported(*large, limits=[0.1])}% at Fig. 2's setting"
    small = words + ", and {} in Fig. 3's small cell"
    for csi, rf in product(CSI, runs.axis("rf_chains")):
        worst = _largest_gap(runs, "exhaustive", csi=csi, rf_chains=rf)
        yield Check(f"largest gap, {csi} CSI, RF {rf}", worst, "%", at_most=0.1, words=small)
    yield Check("gap at Fig. 2's setting", large, "%", at_most=0.1, words=words, added=True)


@claim(
    7,
    "fig05_evaluations",
    "Algorithm 2 needs far fewer evaluations",
    "Algorithm 2 needs orders of magnitude fewer evaluations than exhaustive search.",
    "It saves at least three orders at every point of Fig. 5.",
)
def _evaluations(evidence: Evidence) -> Checks:
    for panel, runs in zip("abc", evidence.effort, strict=True):
        savings = []
        for label in (label for label in runs.labels if label["method"] == "algorithm2"):
            point, _ = point_at(label)
            value, low, high = np.log10(np.maximum(mean(runs.get("evaluations", **label)), 1))
            total = math.log10(feasible_count(point.system, point.cell.users))
            savings.append(Estimate(total - value, total - high, total - low))
        words = "In Fig. 5 it saves at least {} of magnitude over exhaustive search"
        yield Check(f"least saving in panel {panel}", min(savings), " orders", 3, words=words)
        gap, words = _largest_gap(runs, "exact"), "It stops {} below the optimum"
        yield Check(f"largest gap in panel {panel}", gap, "%", at_most=1, words=words, added=True)


@claim(
    19,
    "sec5a_algorithm1",
    "Algorithm 1 reaches the optimum in the end",
    "Algorithm 1 reaches the optimum, given enough iterations.",
    "At Fig. 2's setting its mean EE is within 0.1% of the optimum in the kindest of three trials: "
    "α = 0.15, 0.015 and 0.0015, for up to 5,000, 50,000 and 500,000 iterations. The trials use "
    "one realization in 50, and at most 100. No finite run can refute the claim, so a miss is "
    "inconclusive.",
)
def _long_run(evidence: Evidence) -> Checks:
    gaps = {}
    for (step, budget), runs in evidence.long_runs.items():
        optimum = runs.get("upper_bound", method="exact")
        gaps[step, budget] = shortfall_percent(runs.get(method="algorithm1"), optimum)
    step, budget = min(gaps, key=lambda trial: gaps[trial].value)
    drops = evidence.long_runs[step, budget].values.shape[1]
    yield Check(
        f"least gap of the three trials, at α = {step}",
        gaps[step, budget],
        "%",
        at_most=0.1,
        words=f"After up to {budget:,} iterations its mean EE is {{}} below the optimum "
        f"({drops} realizations). A finite run can confirm the claim, but not refute it",
        refutes=False,
    )


@claim(
    20,
    "sec5b_algorithm2",
    "Subset simulation finds rare feasible samples",
    "Subset simulation supplies feasible samples where direct sampling fails.",
    "From θ = 0 at RF 15, 10 and 5, a population drawn directly holds a feasible vector in under "
    "10% of tries, and subset simulation makes a wholly feasible one in over 90%. There is one "
    "try for every five realizations, and at most 100.",
)
def _rare_events(evidence: Evidence) -> Checks:
    for limit, tries in evidence.sampling.items():
        direct, subset = share(tries.direct).scaled(100), share(tries.subset).scaled(100)
        words = f"With {limit} RF chains it succeeds in {subset.value:.0f}% of tries, "
        words += f"and direct sampling in {direct.value:.0f}%"
        yield Check(f"direct tries that succeed, RF {limit}", direct, "%", at_most=10, words=words)
        yield Check(f"subset tries that succeed, RF {limit}", subset, "%", at_least=90, words=words)


@claim(
    TIMED,
    "fig05_evaluations",
    "Evaluating the objective dominates the run time",
    "Computing the objective ϕ dominates the run time of Algorithm 2 and of exhaustive search.",
    "ϕ takes over half of the CPU time of our NumPy versions: Algorithm 2 at Fig. 2's setting, "
    "with RF 15 and with no limit, and exhaustive search at Fig. 3's size. They are timed on one "
    "realization in 50, and at most 20.",
)
def _run_time(evidence: Evidence) -> Checks:
    shares = {name: ratio(*seconds).scaled(100) for name, seconds in evidence.timings.items()}
    listed = ", ".join(f"{spent.value:.0f}% in {name}" for name, spent in shares.items())
    words = f"In our NumPy code its share of the CPU time is {listed}"
    for name, spent in shares.items():
        yield Check(f"share of ϕ in {name}", spent, "%", at_least=50, words=words)
