"""The paper's 17 claims in our words, each with our criterion. The limits are ours."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from mimo_ee.model.system import System
from mimo_ee.report.evidence import BUDGETS, CSI, RHO, Evidence
from mimo_ee.report.verdicts import Check
from mimo_ee.search.exhaustive import feasible_count
from mimo_ee.study.statistics import Estimate, mean, ratio, shortfall_percent
from mimo_ee.study.sweeps import Runs

Checks = Iterator[Check]
_Criterion = Callable[[Evidence], Checks]
_POSITIVE = 1e-9
"""The lower limit that stands for "above zero"."""


class Claim(NamedTuple):
    statement: str
    criterion: str
    notebook: str
    checks: _Criterion


CLAIMS: dict[int, Claim] = {}


def _claim(
    number: int, notebook: str, statement: str, criterion: str
) -> Callable[[_Criterion], _Criterion]:
    def register(checks: _Criterion) -> _Criterion:
        CLAIMS[number] = Claim(statement, criterion, notebook, checks)
        return checks

    return register


def threshold(runs: Runs, csi: str, snr_db: float) -> Estimate:
    """The smallest RF limit on the grid that gives 99% of the EE of the largest."""
    limits = sorted(runs.axis("rf_chains"))
    ee = [runs.get(csi=csi, snr_db=snr_db, rf_chains=limit) for limit in limits]
    shares = np.array([ratio(values, ee[-1]) for values in ee])
    shares[-1] = 1
    value, high, low = (limits[at] for at in (shares >= 0.99).argmax(axis=0))
    return Estimate(value, low, high)


def _difference(a: Estimate, b: Estimate) -> Estimate:
    return Estimate(a.value - b.value, a.low - b.high, a.high - b.low)


def _limit_cost(runs: Runs, csi: str, snr_db: float, limit: int) -> Estimate:
    limited, free = (runs.get(csi=csi, snr_db=snr_db, rf_chains=rf) for rf in (limit, 60))
    return shortfall_percent(limited, free)


def _gain(evidence: Evidence, allocation: str, csi: str, rho: float, at_least: float) -> Check:
    gain = mean(evidence.allocated(allocation, csi, rho)).scaled(
        100 / evidence.baseline(csi, rho), -100
    )
    name = "equal power" if allocation == "equal" else "power ∝ β"
    return Check(f"gain with {name}, {csi} CSI, ρ = {rho:g}", gain, "%", at_least)


@_claim(
    1,
    "sec3a_rate_bounds",
    "All eight closed forms lie below the ergodic rate.",
    "Simulation exceeds each bound for 6 users on 16 antennas at 0, 20 and 40 dB.",
)
def _bounds(evidence: Evidence) -> Checks:
    for name, ratios in evidence.bounds.items():
        tightest = mean(ratios[:, ratios.mean(axis=0).argmin()]).scaled(100, -100)
        yield Check(f"least margin of {name}", tightest, "%", at_least=0)


@_claim(
    2,
    "structure",
    "The selection problem (40) is NP-hard.",
    "Our sort-and-scan, polynomial and proven exact for (40), would have to miss enumeration.",
)
def _hardness(evidence: Evidence) -> Checks:
    runs, misses = evidence.small, 0
    for rf, snr_db in product(runs.axis("rf_chains"), runs.axis("snr_db")):
        scan, truth = (
            runs.get(csi="perfect", rf_chains=rf, snr_db=snr_db, method=method)
            for method in ("exact", "exhaustive")
        )
        misses += int(np.sum(scan < truth * (1 - 1e-9)))
    yield Check("cells that sort-and-scan missed", Estimate.exactly(misses), "", at_least=1)


@_claim(
    3,
    "sec5a_algorithm1",
    "Algorithm 1 gets to the optimum before simulated annealing.",
    "Its mean EE is the higher after 500 and after 5,000 evaluations, at Fig. 2's setting.",
)
def _annealing(evidence: Evidence) -> Checks:
    for budget in BUDGETS:
        ours, rival = (
            evidence.rivals.get(method=method, max_iterations=budget)
            for method in ("algorithm1", "annealing")
        )
        lead = shortfall_percent(ours, rival).scaled(-1)
        yield Check(f"lead after {budget:,} evaluations", lead, "%", _POSITIVE)


@_claim(
    4,
    "sec5a_algorithm1",
    "Algorithm 1 fluctuates, and a population removes the fault.",
    "EE drops by over 0.1% in at least 10% of its steps; Algorithm 2 at least halves that "
    "share, and stops by itself in 99% of runs.",
)
def _fluctuation(evidence: Evidence) -> Checks:
    one, two = (
        evidence.rivals.get("setbacks", method=method, max_iterations=BUDGETS[-1])
        for method in ("algorithm1", "algorithm2")
    )
    stopped = evidence.rivals.get("converged", method="algorithm2", max_iterations=BUDGETS[-1])
    yield Check("Algorithm 1's steps that drop", mean(100 * one), "%", at_least=10)
    yield Check(
        "Algorithm 2's share less half of that", mean(100 * two - 50 * one), " points", at_most=0
    )
    yield Check("Algorithm 2's runs that stop", mean(100 * stopped), "%", at_least=99)


@_claim(
    5,
    "fig04_iterations",
    "Algorithm 2 settles after some 70 iterations and stops near 277.",
    "At Fig. 2's setting it is within 0.1% of its final EE after 70 ± 50% iterations on "
    "average, and stops after 277 ± 15%.",
)
def _iterations(evidence: Evidence) -> Checks:
    for field, label, centre, room in (
        ("settled_at", "settle", 70, 0.5),
        ("iterations", "stop", 277, 0.15),
    ):
        counts = evidence.rivals.get(field, method="algorithm2", max_iterations=BUDGETS[-1])
        yield Check(
            f"iterations to {label}", mean(counts), "", centre * (1 - room), centre * (1 + room)
        )


@_claim(
    6,
    "fig03_exhaustive",
    "Algorithm 2 cannot be told from exhaustive search.",
    "Its mean EE is within 0.1% at every point of Fig. 3.",
)
def _exhaustive(evidence: Evidence) -> Checks:
    runs = evidence.small
    for csi, rf in product(CSI, runs.axis("rf_chains")):
        gaps = [
            shortfall_percent(
                *(
                    runs.get(csi=csi, rf_chains=rf, snr_db=snr_db, method=method)
                    for method in ("algorithm2", "exhaustive")
                )
            )
            for snr_db in runs.axis("snr_db")
        ]
        worst = Estimate(*np.max(gaps, axis=0))
        yield Check(f"largest gap, {csi} CSI, RF {rf}", worst, "%", at_most=0.1)


@_claim(
    7,
    "fig05_evaluations",
    "It needs orders of magnitude fewer evaluations.",
    "It saves at least three orders at every point of Fig. 5.",
)
def _evaluations(evidence: Evidence) -> Checks:
    for panel, runs in zip("abc", evidence.effort, strict=True):
        savings = []
        for label in runs.labels:
            system = System(antennas=label["antennas"], rf_chains=label["rf_chains"])
            value, low, high = np.log10(np.maximum(mean(runs.get("evaluations", **label)), 1))
            total = math.log10(feasible_count(system, label["users"]))
            savings.append(Estimate(total - value, total - high, total - low))
        yield Check(f"least saving in panel {panel}", min(savings), " orders", at_least=3)


@_claim(
    8,
    "fig06_snr",
    "An RF limit makes almost no difference at low SNR.",
    "At −10 and 0 dB, RF 15 costs under 2% of the plot's height, and under 5% of the EE.",
)
def _low_snr(evidence: Evidence) -> Checks:
    runs = evidence.by_snr
    for csi, snr_db in product(CSI, (-10, 0)):
        limited, free = (runs.get(csi=csi, snr_db=snr_db, rf_chains=rf) for rf in (15, 60))
        drawn = ratio(free - limited, runs.get(csi=csi, snr_db=50, rf_chains=60)).scaled(100)
        yield Check(f"cost on the plot, {csi} CSI, {snr_db:g} dB", drawn, "%", at_most=2)
        yield Check(
            f"cost in EE, {csi} CSI, {snr_db:g} dB",
            _limit_cost(runs, csi, snr_db, 15),
            "%",
            at_most=5,
        )


@_claim(
    9,
    "fig06_snr",
    "At high SNR the curves become lines, flatter under tighter limits.",
    "Each slope changes by under 10% between 30–40 and 40–50 dB, and from 30 to 50 dB it "
    "grows from RF 15 to RF 25 to no limit.",
)
def _slopes(evidence: Evidence) -> Checks:
    def rise(csi: str, rf: int, start: int, end: int) -> np.ndarray:
        low, high = (evidence.by_snr.get(csi=csi, rf_chains=rf, snr_db=snr) for snr in (start, end))
        return high - low

    for csi in CSI:
        for rf in evidence.by_snr.axis("rf_chains"):
            bend = ratio(rise(csi, rf, 40, 50), rise(csi, rf, 30, 40)).scaled(100, -100)
            yield Check(f"change of slope, {csi} CSI, RF {rf}", bend, "%", -10, 10)
        for tight, loose in pairwise((15, 25, 60)):
            loss = shortfall_percent(rise(csi, tight, 30, 50), rise(csi, loose, 30, 50))
            yield Check(f"slope lost from RF {loose} to {tight}, {csi} CSI", loss, "%", _POSITIVE)


@_claim(
    10,
    "fig06_snr",
    "EE never stops rising with SNR.",
    "Every 10 dB step from −10 to 50 dB raises every curve of Figs 6 and 7.",
)
def _rising(evidence: Evidence) -> Checks:
    runs = evidence.by_snr
    for csi, rf in product(CSI, runs.axis("rf_chains")):
        curve = [runs.get(csi=csi, rf_chains=rf, snr_db=snr_db) for snr_db in runs.axis("snr_db")]
        least = min(mean((after - before) / 1e6) for before, after in pairwise(curve))
        yield Check(f"least step, {csi} CSI, RF {rf}", least, " Mbit/J", _POSITIVE)


@_claim(
    11,
    "fig06_snr",
    "Imperfect CSI loses less than 10% of the EE.",
    "The loss is under 10% at every SNR, with RF 15 and with no limit.",
)
def _csi_loss(evidence: Evidence) -> Checks:
    runs = evidence.by_snr
    for rf, snr_db in product((15, 60), runs.axis("snr_db")):
        perfect, imperfect = (runs.get(csi=csi, rf_chains=rf, snr_db=snr_db) for csi in CSI)
        yield Check(
            f"loss at RF {rf}, {snr_db:g} dB",
            shortfall_percent(imperfect, perfect),
            "%",
            at_most=10,
        )


@_claim(
    12,
    "fig06_snr",
    "RF 45 is as good as no limit with perfect CSI, and RF 35 with imperfect CSI.",
    "Each is within 1% of no limit at every SNR.",
)
def _enough_chains(evidence: Evidence) -> Checks:
    runs = evidence.by_snr
    for (csi, rf), snr_db in product(zip(CSI, (45, 35), strict=True), runs.axis("snr_db")):
        cost = _limit_cost(runs, csi, snr_db, rf)
        yield Check(f"cost of RF {rf}, {csi} CSI, {snr_db:g} dB", cost, "%", at_most=1)


@_claim(
    13,
    "fig09_rf_chains",
    "EE levels off as chains are added, and does so later at higher SNR.",
    "RF 55 is within 1% of RF 60, and the limit that gives 99% is larger at 30 dB than at 0 dB.",
)
def _saturation(evidence: Evidence) -> Checks:
    runs = evidence.by_rf
    for csi in CSI:
        for snr_db in runs.axis("snr_db"):
            cost = _limit_cost(runs, csi, snr_db, 55)
            yield Check(f"cost of RF 55, {csi} CSI, {snr_db:g} dB", cost, "%", at_most=1)
        shift = _difference(threshold(runs, csi, 30), threshold(runs, csi, 0))
        yield Check(f"threshold at 30 dB less at 0 dB, {csi} CSI", shift, " chains", at_least=5)


@_claim(
    14,
    "fig09_rf_chains",
    "It levels off at the same limit under both kinds of CSI.",
    "The limit that gives 99% is the same, on a grid of 5, at each SNR.",
)
def _same_threshold(evidence: Evidence) -> Checks:
    for snr_db in evidence.by_rf.axis("snr_db"):
        shift = _difference(*(threshold(evidence.by_rf, csi, snr_db) for csi in CSI))
        yield Check(f"perfect less imperfect, {snr_db:g} dB", shift, " chains", 0, 0)


@_claim(
    15,
    "fig12_bjornson",
    "With equal power and perfect CSI it gains over 40% on Björnson et al.",
    "The gain is at least 40% at every ρ.",
)
def _forty_percent(evidence: Evidence) -> Checks:
    for rho in RHO:
        yield _gain(evidence, "equal", "perfect", rho, at_least=40)


@_claim(
    16,
    "fig12_bjornson",
    "Power ∝ β also beats them, and both allocations do with imperfect CSI.",
    "Each of the three gains is positive at every ρ.",
)
def _other_gains(evidence: Evidence) -> Checks:
    for case, rho in product(
        (("gain", "perfect"), ("gain", "imperfect"), ("equal", "imperfect")), RHO
    ):
        yield _gain(evidence, *case, rho, at_least=_POSITIVE)


@_claim(
    17,
    "fig12_bjornson",
    "Power ∝ 1/β and power ∝ 1/‖g‖² give one curve.",
    "They are within 1% at every ρ, under both kinds of CSI.",
)
def _overlap(evidence: Evidence) -> Checks:
    for csi, rho in product(CSI, RHO):
        gap = shortfall_percent(
            *(evidence.allocated(name, csi, rho) for name in ("inverse_norm", "inverse_gain"))
        )
        yield Check(f"gap, {csi} CSI, ρ = {rho:g}", gap, "%", -1, 1)
